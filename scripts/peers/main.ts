/**
 * npm run bench:peers [-- PART...] [--seconds 25] [--rounds 8] [--gigabytes 1] [--against COMMIT|FOLDER] [--publish]
 * The ratios of docs/performance.md. Needs clang.
 */
import { spawnSync } from 'node:child_process';
import { finish, print, printTable } from '../../cli/terminal.js';
import { brief, nanoseconds } from '../../src/results/summary.js';
import { chosen, CLI, median, publish } from '../support.js';
import { captureBefore, captureRatios } from './capture.js';
import { codecRatios, codecsBefore, plainLoopRatio, validateWithTables } from './codecs.js';
import { fleetFigures } from './fleet.js';
import { campaignsBefore, campaignWithTables, jsfuzzRatios, libFuzzerRatios } from './fuzzers.js';
import { NAMED, SECONDS } from './options.js';
import { costRow, type Row } from './row.js';

function startRatios(): Row[] {
  const commands = [
    ['-e', '0'],
    [CLI[1], '--help'],
    ['--input-type=module', '-e', 'import "sci-hammer"'],
  ];
  const rounds = Array.from({ length: 21 }, () =>
    commands.map((words) => {
      const start = performance.now();
      if (spawnSync(process.execPath, words, { env: {} }).status !== 0)
        throw new Error(`node ${words.join(' ')} failed`);
      return performance.now() - start;
    }),
  );
  const [theirs, ...own] = commands.map((_, i) => median(rounds.map((times) => times[i])));
  return ['sci-hammer --help', 'importing the library'].map((what, i) =>
    costRow(what, 'node -e 0', 'ms', own[i], theirs),
  );
}

const shown = (value: number): string => (value < 10_000 ? nanoseconds(value) : brief(value));

const PARTS: Record<string, () => Promise<{ rows: Row[]; perWorkerSecond?: object }>> = {
  codecs: async () => ({ rows: [...(await codecRatios()), await plainLoopRatio()] }),
  'codecs-before': async () => ({ rows: await codecsBefore() }),
  jsfuzz: async () => ({ rows: await jsfuzzRatios() }),
  libfuzzer: async () => ({ rows: await libFuzzerRatios() }),
  'core-before': async () => ({ rows: await campaignsBefore('core') }),
  'examples-before': async () => ({
    rows: await campaignsBefore('examples/codec.ts', 'examples/codec.c', 'exec:python3 examples/codec.py'),
  }),
  tables: async () => ({ rows: [...(await validateWithTables()), ...(await campaignWithTables())] }),
  start: async () => ({ rows: startRatios() }),
  'capture-before': async () => ({ rows: await captureBefore() }),
  capture: async () => ({ rows: await captureRatios() }),
  fleet: fleetFigures,
};

for (const name of chosen(NAMED, Object.keys(PARTS))[0]) {
  // The last two take minutes more, and need tshark and Redis.
  if (NAMED.length === 0 && (name === 'capture' || name === 'fleet')) continue;
  const figures = await PARTS[name]();
  printTable([
    [name, 'peer', 'ours', 'theirs', 'unit', 'times as good'],
    ...figures.rows.map(({ what, peer, ours, theirs, unit, ratio }) => [
      what,
      peer,
      shown(ours),
      shown(theirs),
      unit,
      ratio.toFixed(2),
    ]),
  ]);
  print(figures.perWorkerSecond ? `For each worker and second: ${JSON.stringify(figures.perWorkerSecond)}` : '');
  publish(name, { seconds: SECONDS, ...figures });
}
await finish(0);
