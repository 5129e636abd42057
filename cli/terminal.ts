/** Results go to standard output, and progress to standard error. A reader that goes away loses only the output. */
import { printable } from '../src/text.js';

let closed = false;
process.stdout.on('error', () => (closed = true));
process.stderr.on('error', () => {});

export const isOutputClosed = (): boolean => closed;

export function print(text: string): void {
  if (!closed) process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function flushed(stream: NodeJS.WriteStream = process.stdout): Promise<unknown> {
  return new Promise((resolve) => stream.write('', resolve));
}

export async function finish(code: number): Promise<never> {
  await Promise.all([flushed(), flushed(process.stderr)]);
  process.exit(code);
}

/** Hides the password of a Redis URL that an error message quotes. */
export function redacted(text: string): string {
  return text.replace(/(rediss?:\/*)\S*@/gi, '$1***@');
}

export function coloured(text: string, isGood: boolean): string {
  return process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb' ? `\x1b[1;${isGood ? 32 : 31}m${text}\x1b[0m` : text;
}

/** In a terminal too narrow for a row, its first cell gets a line of its own. */
export function printTable(table: string[][]): void {
  const rows = table.map((row) => row.map(printable));
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const fits = widths.reduce((sum, width) => sum + width + 2, -2) <= (process.stdout.columns || Infinity);
  for (const [name, ...cells] of rows) print(`${fits ? name.padEnd(widths[0]) : `${name}\n`}  ${cells.map((cell, i) => cell.padStart(widths[i + 1])).join('  ')}`);
}

export function printFacts(facts: Record<string, string | false | undefined>): void {
  for (const [name, text] of Object.entries(facts)) if (text) print(`${name.padEnd(12)}${printable(text)}`);
}

/** Aborts at the first Ctrl-C or SIGTERM. npm passes a Ctrl-C on as well, so only a later one ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = 0;
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      if (controller.signal.aborted && performance.now() - firstAt > 1000) process.exit(2);
      firstAt ||= performance.now();
      controller.abort();
    });
  }
  return controller.signal;
}
