/** npm run bench:peers [-- codecs fuzzers start capture fleet] [--publish]: the ratios of docs/performance.md. Needs clang. */
import { spawnSync } from 'node:child_process';
import { finish, print, printTable } from '../../cli/terminal.js';
import { brief, nanoseconds } from '../../src/results/summary.js';
import { CLI, median, publish, wanted } from '../support.js';
import { captureRatios } from './capture.js';
import { codecRatios, plainLoopRatio } from './codecs.js';
import { fleetFigures } from './fleet.js';
import { fuzzerRatios } from './fuzzers.js';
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
  fuzzers: async () => ({ rows: await fuzzerRatios() }),
  start: async () => ({ rows: startRatios() }),
  capture: async () => ({ rows: await captureRatios() }),
  fleet: fleetFigures,
};

for (const [name, measure] of Object.entries(PARTS)) {
  // The last two take minutes more, and need tshark and Redis.
  if (name === 'capture' || name === 'fleet' ? !process.argv.includes(name) : !wanted(name)) continue;
  const figures = await measure();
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
  publish(name, figures);
}
await finish(0);
