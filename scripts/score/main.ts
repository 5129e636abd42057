/** npm run fuzz:score [-- hammer jsfuzz] [--publish]: how many planted faults each engine finds, with one worker, in ten seconds. */
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { finish, print, printTable, say } from '../../cli/terminal.js';
import { openLab, replay } from '../../fuzz/findings/replay.js';
import { scratch } from '../../src/target/guard.js';
import { hammer, publish, wanted } from '../support.js';
import { type Fault, FAULTS, planted } from './faults.js';

const SECONDS = 10;
const engines = ['hammer', 'jsfuzz'].filter(wanted);
const settings = { profile: {}, scope: {} };

/** A fault counts only if its witness passes the example, and fails the faulty copy as the fault says. */
async function checkWitness({ name, kind, witness }: Fault, file: string): Promise<void> {
  const [shown, before] = await Promise.all(
    [file, 'examples/codec.ts'].map(async (target) => {
      const lab = await openLab(target, settings, 1000);
      return replay(lab, witness, kind).finally(() => lab.runner.close());
    }),
  );
  if (shown?.kind !== kind || before)
    throw new Error(`the witness of "${name}" shows ${shown?.kind ?? 'nothing'}, not ${kind}`);
}

/** For each engine, the seconds to the first finding, or null. */
const rows: { name: string; family: string; kind: string; seconds: Record<string, number | null> }[] = [];
async function score(fault: Fault): Promise<void> {
  const { name, family, kind } = fault;
  const file = join(scratch(), 'codec.ts');
  writeFileSync(file, planted(fault));
  await checkWitness(fault, file);
  const seconds: Record<string, number | null> = {};
  for (const engine of engines) {
    const run = await hammer([
      'fuzz',
      file,
      '--engine',
      engine,
      '--workers',
      '1',
      '--time',
      `${SECONDS}s`,
      '--fail-fast',
    ]);
    seconds[engine] = run.findings.length > 0 ? run.seconds : null;
  }
  say(`${name}: ${engines.map((engine) => `${engine} ${seconds[engine]?.toFixed(1) ?? 'missed'}`).join(', ')}`);
  rows[FAULTS.indexOf(fault)] = { name, family, kind, seconds };
}

// Either engine keeps one core busy, so there is one campaign for each core.
const waiting = FAULTS.values();
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const fault of waiting) await score(fault);
  }),
);

const line = (label: string, some: typeof rows): string[] => [
  label,
  String(some.length),
  ...engines.map((engine) => String(some.filter(({ seconds }) => seconds[engine] !== null).length)),
];
const families = [...new Set(rows.map(({ family }) => family))];
printTable([
  ['faults', 'planted', ...engines],
  ...families.map((family) =>
    line(
      family,
      rows.filter((row) => row.family === family),
    ),
  ),
  line('all', rows),
]);
if (wanted('hammer'))
  print(`The slowest took hammer ${Math.max(...rows.map(({ seconds }) => seconds.hammer ?? 0)).toFixed(1)} s.`);
publish('score', { seconds: SECONDS, faults: rows });
await finish(Number(rows.some(({ seconds }) => seconds.hammer === null)));
