/** What the measuring scripts share. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeMachine } from '../bench/machine.js';
import { compiled, ROOT } from '../src/package.js';
import { FORMAT_VERSION } from '../src/results/formats.js';
import { runGuarded, scratch } from '../src/target/guard.js';

export const CLI = [process.execPath, compiled('cli/main.js')];

export interface FuzzJson {
  executions: number;
  seconds: number;
  execsPerSecond: number;
  findings: { kind: string; rule: string | null; message: string }[];
}

/** Runs a command of ours into a scratch folder, and returns its JSON. `prefix` is a command that starts it. */
export async function hammer<T = FuzzJson>(words: string[], prefix: string[] = []): Promise<T> {
  const { code, stdout, stderr } = await runGuarded([...prefix, ...CLI, ...words, '--json', '--out', scratch()], {
    cwd: ROOT,
  });
  if (code !== 0 && code !== 1) throw new Error(`sci-hammer ${words.join(' ')} failed:\n${stderr}`);
  return JSON.parse(stdout) as T;
}

/** The parts named on the command line, or all. */
export function wanted(part: string): boolean {
  const named = process.argv.slice(2).filter((word) => !word.startsWith('--'));
  return named.length === 0 || named.includes(part);
}

/** With --publish, saves the figures that the docs quote. */
export function publish(name: string, figures: object): void {
  if (!process.argv.includes('--publish')) return;
  const record = {
    formatVersion: FORMAT_VERSION,
    date: new Date().toISOString(),
    machine: describeMachine(),
    ...figures,
  };
  writeFileSync(
    join(ROOT, 'results/published', `${name}.json`),
    `${JSON.stringify(record, (_, value: unknown) => (typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value), 1)}\n`,
  );
}

/** At Linux's 100 ticks a second. */
export function processorSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ');
  return (Number(fields[11]) + Number(fields[12])) / 100;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
