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
import { libFuzzer, SANITIZED, UNSANITIZED } from '../libfuzzer.js';
import { hammer } from '../support.js';
import { AGAINST, earlier, MORE_TABLES, SECONDS } from './options.js';
import { rateRow, type Row } from './row.js';

const DECODER = 'scripts/peers/example-decoder.ts';
const C_EXAMPLE = 'examples/codec.c';
const ALLOCATING = 'scripts/peers/allocating-codec.c';
const ONE_CORE = pinnedTo(benchCore());
/** jsfuzz prints its count every three seconds, and three counts are the least that will do. */
const JSFUZZ_SECONDS = Math.max(SECONDS, 10);

const judge = new Judge();
const seeds = seedsOf(judge).map(({ bytes }) => bytes);

/** Over the whole campaign, its start and its sweep included. */
async function ours(target: string, { workers = 1, more = [] as string[], checkout = ROOT } = {}): Promise<number> {
  const words = ['fuzz', target, '--time', `${SECONDS}s`, '--workers', String(workers), ...more];
  const { execsPerSecond, findings } = await hammer(words, workers === 1 ? ONE_CORE : [], checkout);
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
    (JSFUZZ_SECONDS + 2) * 1000,
  );
  const totals = [...stdout.matchAll(/#(\d+) PULSE/g)].map(([, total]) => Number(total));
  if (totals.length < 3) throw new Error(`jsfuzz did not run:\n${stdout}${stderr}`);
  return (totals.at(-1)! - totals[0]) / (3 * (totals.length - 1));
}

async function libFuzzerOn(file: string, compilerFlags: string[]): Promise<number> {
  const { crashed, execsPerSecond } = await libFuzzer(join(ROOT, file), compilerFlags, SECONDS, [], ONE_CORE);
  if (crashed) throw new Error(`${file} crashes under libFuzzer`);
  return execsPerSecond;
}

type Contender = [name: string, rate: () => Promise<number>];

/** A row for each pair. A name that comes twice runs as one contender. */
async function race(...pairs: [ours: Contender, peer: Contender][]): Promise<Row[]> {
  const contenders = [...new Map(pairs.flat())];
  const rates = new Map<string, number>();
  for (const [name, rate] of [...contenders, ...contenders.toReversed()])
    rates.set(name, (rates.get(name) ?? 0) + (await rate()) / 2);
  return pairs.map(([[what], [peer]]) => rateRow(what, peer, rates.get(what)!, rates.get(peer)!));
}

const ON_CORE: Contender = ['one worker on the core', () => ours('core')];
const ON_EXAMPLE: Contender = ['one worker on the example', () => ours(DECODER)];

export function jsfuzzRatios(): Promise<Row[]> {
  return race(
    [ON_CORE, ['jsfuzz on the core', () => jsfuzz('core')]],
    [ON_EXAMPLE, ['jsfuzz on the example', () => jsfuzz(DECODER)]],
    [['two workers on the example', () => ours(DECODER, { workers: 2 })], ON_EXAMPLE],
  );
}

export function libFuzzerRatios(): Promise<Row[]> {
  const sanitized = (name: string, file: string): [Contender, Contender] => [
    [`one worker on ${name}`, () => ours(file)],
    [`libFuzzer on ${name}`, () => libFuzzerOn(file, SANITIZED)],
  ];
  return race(
    [ON_CORE, ['libFuzzer on the C example, without sanitizers', () => libFuzzerOn(C_EXAMPLE, UNSANITIZED)]],
    sanitized('the C example', C_EXAMPLE),
    sanitized('a C codec that allocates', ALLOCATING),
  );
}

/** Each commit runs its own copy of the target. */
export async function campaignsBefore(...targets: string[]): Promise<Row[]> {
  const checkout = earlier();
  const rows = [];
  for (const target of targets)
    rows.push(
      ...(await race([
        [`one worker on ${target}`, () => ours(target)],
        [AGAINST, () => ours(target, { checkout })],
      ])),
    );
  return rows;
}

export function campaignWithTables(): Promise<Row[]> {
  const withTables = (): Promise<number> => ours('core', { more: ['--spec', MORE_TABLES] });
  return race([
    [`one worker on the core with ${MORE_TABLES}`, withTables],
    ['without', ON_CORE[1]],
  ]);
}
