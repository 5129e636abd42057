/** The core against its peers on the mixed workload, under the gate's own harness. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchCore, pinnedTo } from '../../bench/machine.js';
import { type Match, measureRound, type Timing } from '../../bench/measure.js';
import { estimate } from '../../bench/statistics.js';
import { workloadsOf } from '../../bench/workloads.js';
import { Judge } from '../../src/codec/judge.js';
import { ROOT } from '../../src/package.js';
import { buildTarget } from '../../src/target/build.js';
import { runGuarded, scratch } from '../../src/target/guard.js';
import type { Operation } from '../../src/target/protocol.js';
import { type Launch, parseTarget } from '../../src/target/target.js';
import { median } from '../support.js';
import { costRow, type Row } from './row.js';

const ROUNDS = 8;

const workloads = workloadsOf(new Judge(), ['mixed']);

function matchOf(launches: Launch[], operation: Operation, cycles: number): Match {
  const cases = [{ name: operation, operation, workload: workloads.list[0] }];
  return { launches, core: benchCore(), workloads, cases, cycles, unrelated: true };
}

async function launchOf(name: string): Promise<Launch> {
  return (await buildTarget(parseTarget(name), 'time', {})).launch!;
}

export async function codecRatios(): Promise<Row[]> {
  const core = await launchOf('core');
  const contests: [Operation, string][] = [
    ['decode', 'binary-parser'],
    ['decode', 'binary-parser-tuned'],
    ['validate', 'bytewise'],
    ['validateBatch', 'bytewise'],
  ];
  const rows = [];
  for (const [operation, peer] of contests) {
    // As a core, it is asked for more than decode.
    const launch: Launch = { ...(await launchOf(`scripts/peers/${peer}.ts`)), kind: 'core' };
    const rounds: (Timing | undefined)[][] = [];
    for (let round = 0; round < ROUNDS; round++)
      rounds.push((await measureRound(matchOf([core, launch], operation, 64), round))[0]);
    if (rounds.flat().some((timing) => timing!.wrong)) throw new Error(`${operation} gave wrong verdicts`);
    const [ours, theirs] = [0, 1].map(
      (side) =>
        estimate(
          rounds.map((timings) => timings[side]!.ns),
          0.05,
        ).value,
    );
    rows.push(costRow(operation, peer, 'ns/telegram', ours, theirs));
  }
  return rows;
}

/** Whether our harness times the C example as a plain loop in C does. The ratio should be near 1. */
export async function plainLoopRatio(): Promise<Row> {
  const { bytes, offsets } = workloads.batch;
  const cwd = scratch();
  writeFileSync(
    join(cwd, 'workload'),
    Buffer.concat([new Uint8Array(offsets.slice().buffer), bytes.subarray(0, offsets.at(-1))]),
  );
  await runGuarded(
    [
      'clang',
      '-O2',
      `-DCOUNT=${offsets.length - 1}`,
      join(ROOT, 'scripts/peers/plain-loop.c'),
      join(ROOT, 'examples/codec.c'),
      '-o',
      'loop',
    ],
    { cwd },
  );
  const launch = await launchOf('examples/codec.c');
  const [ours, theirs]: number[][] = [[], []];
  for (let round = 0; round < 2 * ROUNDS + 1; round++) {
    ours.push((await measureRound(matchOf([launch], 'decode', 24), round))[0][0]!.ns);
    theirs.push(Number((await runGuarded([...pinnedTo(benchCore()), './loop'], { cwd })).stdout));
  }
  return costRow('C example under compare', 'a plain C loop', 'ns/telegram', median(ours), median(theirs));
}
