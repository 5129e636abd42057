/**
 * Executions per second of our fuzzer and of its peers, with the same seeds and the same time. All run in one order and
 * then in the opposite one, which cancels a steady drift of the machine.
 * Each is confined to one core: jsfuzz talks to its worker for every input, and waking another core would slow it most.
 */
import { join } from 'node:path';
import { benchCore, pinnedTo } from '../../bench/machine.js';
import { jsfuzzFolder, prepareJsfuzz } from '../../fuzz/engines/jsfuzz.js';
import { Judge } from '../../src/codec/judge.js';
import { seedsOf } from '../../src/samples/seeds.js';
import { ROOT } from '../../src/package.js';
import { runGuarded } from '../../src/target/guard.js';
import { parseTarget } from '../../src/target/target.js';
import { hammer } from '../support.js';
import { rateRow, type Row } from './row.js';

const SECONDS = 25;
const DECODER = 'scripts/peers/example-decoder.ts';
const ONE_CORE = pinnedTo(benchCore());

const judge = new Judge();
const seeds = seedsOf(judge).map(({ bytes }) => bytes);

/** Over the whole campaign, its start and its sweep included. */
async function ours(target: string, workers = 1): Promise<number> {
  const words = ['fuzz', target, '--time', `${SECONDS}s`, '--workers', String(workers)];
  const { execsPerSecond, findings } = await hammer(words, workers === 1 ? ONE_CORE : []);
  if (findings.length > 0) throw new Error(`${target} has findings`);
  return execsPerSecond;
}

/** With no oracle, and with its start left out: the mean of the rates that it prints every three seconds. */
async function jsfuzz(target: string): Promise<number> {
  const { command, bundle } = await prepareJsfuzz(parseTarget(target), judge.settings);
  const cwd = jsfuzzFolder(
    bundle,
    "const { decode } = require('./codec.js');\nexports.fuzz = (bytes) => { decode(bytes); };\n",
    seeds,
  );
  const { stdout, stderr } = await runGuarded(
    [...ONE_CORE, process.execPath, command, 'entry.js', 'corpus'],
    { cwd },
    (SECONDS + 2) * 1000,
  );
  const totals = [...stdout.matchAll(/#(\d+) PULSE/g)].map(([, total]) => Number(total));
  if (totals.length < 3) throw new Error(`jsfuzz did not run:\n${stdout}${stderr}`);
  return (totals.at(-1)! - totals[0]) / (3 * (totals.length - 1));
}

async function libFuzzer(): Promise<number> {
  const cwd = jsfuzzFolder('', '', seeds);
  await runGuarded(
    [
      'clang',
      '-O1',
      '-fsanitize=fuzzer,address,undefined',
      '-fno-sanitize-recover=all',
      join(ROOT, 'examples/codec.c'),
      '-o',
      'fuzzer',
    ],
    { cwd },
  );
  const { stderr } = await runGuarded(
    [...ONE_CORE, './fuzzer', 'corpus', `-max_total_time=${SECONDS}`, '-max_len=1025', '-print_final_stats=1'],
    { cwd },
  );
  return Number(/average_exec_per_sec: +(\d+)/.exec(stderr)![1]);
}

/** Those that are compared stand side by side. */
const CONTENDERS = {
  'jsfuzz on the core': () => jsfuzz('core'),
  'one worker on the core': () => ours('core'),
  'libFuzzer on the C example': libFuzzer,
  'one worker on the C example': () => ours('examples/codec.c'),
  'jsfuzz on the example': () => jsfuzz(DECODER),
  'one worker on the example': () => ours(DECODER),
  'two workers on the example': () => ours(DECODER, 2),
};

type Name = keyof typeof CONTENDERS;

export async function fuzzerRatios(): Promise<Row[]> {
  const names = Object.keys(CONTENDERS) as Name[];
  const rates = new Map<Name, number>();
  for (const name of [...names, ...names.toReversed()])
    rates.set(name, (rates.get(name) ?? 0) + (await CONTENDERS[name]()) / 2);
  const row = (what: Name, peer: Name): Row => rateRow(what, peer, rates.get(what)!, rates.get(peer)!);
  return [
    row('one worker on the core', 'jsfuzz on the core'),
    row('one worker on the core', 'libFuzzer on the C example'),
    row('one worker on the C example', 'libFuzzer on the C example'),
    row('one worker on the example', 'jsfuzz on the example'),
    row('two workers on the example', 'one worker on the example'),
  ];
}
