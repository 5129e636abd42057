/** Executions per second of our fuzzer and of its peers, one after another, each with the same seeds and the same time. */
import { join } from 'node:path';
import { jsfuzzFolder, prepareJsfuzz } from '../../fuzz/jsfuzz/engine.js';
import { Judge } from '../../src/codec/judge.js';
import { seedsOf } from '../../src/codec/seeds.js';
import { ROOT } from '../../src/package.js';
import { runGuarded } from '../../src/target/guard.js';
import { parseTarget } from '../../src/target/target.js';
import { hammer } from '../support.js';
import type { Row } from './codecs.js';

const SECONDS = 25;
const DECODER = 'scripts/peers/example-decoder.ts';

const judge = new Judge();
const seeds = seedsOf(judge).map(({ bytes }) => bytes);

/** Over the whole campaign, its start and its sweep included. */
async function ours(target: string, workers = 1): Promise<number> {
  const { execsPerSecond, findings } = await hammer(['fuzz', target, '--time', `${SECONDS}s`, '--workers', String(workers)]);
  if (findings.length > 0) throw new Error(`${target} has findings`);
  return execsPerSecond;
}

/** With no oracle, and with its start left out: the mean of the rates that it prints every three seconds. */
async function jsfuzz(target: string): Promise<number> {
  const { command, bundle } = await prepareJsfuzz(parseTarget(target), judge.settings);
  const cwd = jsfuzzFolder(bundle, "const { decode } = require('./codec.js');\nexports.fuzz = (bytes) => { decode(bytes); };\n", seeds);
  const { stdout, stderr } = await runGuarded([process.execPath, command, 'entry.js', 'corpus'], { cwd }, (SECONDS + 2) * 1000);
  const totals = [...stdout.matchAll(/#(\d+) PULSE/g)].map(([, total]) => Number(total));
  if (totals.length < 3) throw new Error(`jsfuzz did not run:\n${stdout}${stderr}`);
  return (totals.at(-1)! - totals[0]) / (3 * (totals.length - 1));
}

async function libFuzzer(): Promise<number> {
  const cwd = jsfuzzFolder('', '', seeds);
  await runGuarded(['clang', '-O1', '-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all', join(ROOT, 'examples/codec.c'), '-o', 'fuzzer'], { cwd });
  const { stderr } = await runGuarded(['./fuzzer', 'corpus', `-max_total_time=${SECONDS}`, '-max_len=1025', '-print_final_stats=1'], { cwd });
  return Number(/average_exec_per_sec: +(\d+)/.exec(stderr)![1]);
}

export async function fuzzerRatios(): Promise<Row[]> {
  const row = (what: string, peer: string, own: number, theirs: number): Row => ({ what, peer, unit: 'executions/s', ours: own, theirs, ratio: own / theirs });
  const [core, coreJsfuzz] = [await ours('core'), await jsfuzz('core')];
  const [c, cLibFuzzer] = [await ours('examples/codec.c'), await libFuzzer()];
  const [exampleJsfuzz, example, exampleTwice] = [await jsfuzz(DECODER), await ours(DECODER), await ours(DECODER, 2)];
  return [
    row('one worker on the core', 'jsfuzz on the core', core, coreJsfuzz),
    row('one worker on the core', 'libFuzzer on the C example', core, cLibFuzzer),
    row('one worker on the C example', 'libFuzzer on the C example', c, cLibFuzzer),
    row('one worker on the example', 'jsfuzz on the example', example, exampleJsfuzz),
    row('two workers on the example', 'one worker', exampleTwice, example),
  ];
}
