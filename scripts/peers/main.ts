/** npm run bench:peers [-- codecs fuzzers start] [--publish]: the ratios of docs/performance.md. Needs clang. */
import { spawnSync } from 'node:child_process';
import { finish, printTable } from '../../cli/terminal.js';
import { brief, nanoseconds } from '../../src/results/summary.js';
import { CLI, median, publish, wanted } from '../support.js';
import { codecRatios, plainLoopRatio, type Row } from './codecs.js';
import { fuzzerRatios } from './fuzzers.js';

function startRatios(): Row[] {
  const commands = [['-e', '0'], [CLI[1], '--help'], ['--input-type=module', '-e', 'import "sci-hammer"']];
  const rounds = Array.from({ length: 21 }, () => commands.map((words) => {
    const start = performance.now();
    if (spawnSync(process.execPath, words, { env: {} }).status !== 0) throw new Error(`node ${words.join(' ')} failed`);
    return performance.now() - start;
  }));
  const [theirs, ...own] = commands.map((_, i) => median(rounds.map((times) => times[i])));
  return ['sci-hammer --help', 'importing the library'].map((what, i) => ({ what, peer: 'node -e 0', unit: 'ms', ours: own[i], theirs, ratio: theirs / own[i] }));
}

const rows = [
  ...(wanted('codecs') ? [...(await codecRatios()), await plainLoopRatio()] : []),
  ...(wanted('fuzzers') ? await fuzzerRatios() : []),
  ...(wanted('start') ? startRatios() : []),
];
const shown = (value: number): string => (value < 10_000 ? nanoseconds(value) : brief(value));
printTable([['sci-hammer', 'peer', 'ours', 'theirs', 'unit', 'times as fast'], ...rows.map(({ what, peer, ours, theirs, unit, ratio }) => [what, peer, shown(ours), shown(theirs), unit, ratio.toFixed(2)])]);
publish('peers', { rows });
await finish(0);
