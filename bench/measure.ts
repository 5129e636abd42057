/**
 * One round of measurement: a fresh process for each side, all on one core, taking turns of about a millisecond in
 * the order A B B A. Whatever slows the machine then slows every side alike.
 */
import { batchRequest, REQUEST } from '../src/target/protocol.js';
import type { Launch } from '../src/target/target.js';
import { type Case, Side } from './side.js';
import { midMean } from './statistics.js';
import type { Workload, Workloads } from './workloads.js';

const TURN = 1e6;
/** The compiler gets this many mixed telegrams, so that even the code for a rare one is optimised. */
const WARM_UP = 240_000;
/** The other workloads join the turns up to this size. A branch that is first taken later would undo the compiler's work. */
const LAST_SHARED_TURN = 2048;
/** The milliseconds after which a warm-up ends anyway. The gate on a user's codec must be brief. */
const PATIENCE = { brief: 300, full: 1500 };

/** What is the same in every round. */
export interface Match {
  launches: Launch[];
  /** Where to pin them, if that is possible. */
  core?: string;
  workloads: Workloads;
  cases: Case[];
  /** How often each side has its two turns on a case. */
  cycles: number;
  /** Unrelated targets warm up apart, or the slowest would leave the others uncompiled. */
  unrelated?: boolean;
}

export interface Timing {
  ns: number;
  /** Its time over that of the first side that has the case. */
  ratio: number;
  /** Whether it accepted or refused what it must not while it was being timed. */
  wrong: boolean;
}

/** All sides get the same telegrams at the same time. Nothing is pinned yet, so that is quick. */
async function warmUp(sides: Side[], one: Case, workloads: Workload[], milliseconds: number): Promise<void> {
  const end = performance.now() + milliseconds;
  for (
    let done = 0, turn = 32;
    done < WARM_UP && performance.now() < end;
    done += turn, turn = Math.min(2 * turn, 16_384)
  ) {
    const due = workloads.filter(({ name }) => name === 'mixed' || turn <= LAST_SHARED_TURN);
    await Promise.all(
      sides.map(async (side) => {
        for (const workload of due)
          await side.time({ ...one, workload }, done, workload.accepted === undefined ? turn / 16 : turn);
      }),
    );
  }
}

/** How many telegrams make a turn, or 0 if the side lacks the operation. */
async function turnOf(side: Side, one: Case): Promise<number> {
  let [count, least] = [16, Infinity];
  for (let turn = 0; turn < 4 && least > 0; turn++) {
    least = Math.min(least, await side.time(one, turn * 4099, count));
    count = Math.min(one.workload.count, 16 * count, Math.ceil(TURN / least));
  }
  side.wrong = false;
  return least > 0 ? count : 0;
}

async function measureCase(sides: Side[], one: Case, round: number, cycles: number): Promise<(Timing | undefined)[]> {
  const counts: number[] = [];
  for (const side of sides) counts.push(await turnOf(side, one));
  const present = [...sides.keys()].filter((i) => counts[i] > 0);
  // Sides of similar speed get the very same stretches.
  const least = Math.min(...present.map((i) => counts[i]));
  const times = sides.map((): number[] => []);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const order = present.map((_, i) => present[(i + round + cycle) % present.length]);
    for (const [half, turns] of [order, order.toReversed()].entries()) {
      for (const i of turns) {
        const count = counts[i] < 3 * least ? least : counts[i];
        times[i][cycle] =
          (times[i][cycle] ?? 0) +
          (await sides[i].time(one, (round * 2 * cycles + 2 * cycle + half) * count, count)) / 2;
      }
    }
  }
  const ratioOf = (i: number): number =>
    Math.exp(midMean(times[i].map((ns, cycle) => Math.log(ns / times[present[0]][cycle]))));
  return sides.map(({ wrong }, i) =>
    times[i].every((ns) => ns > 0) && counts[i] > 0 ? { ns: midMean(times[i]), ratio: ratioOf(i), wrong } : undefined,
  );
}

/** For each case, a timing for each side that has it. */
export async function measureRound(match: Match, round: number): Promise<(Timing | undefined)[][]> {
  const {
    launches,
    core,
    workloads: { batch, list },
    cases,
    cycles,
    unrelated,
  } = match;
  const load = batchRequest(REQUEST.load, batch);
  const starts = launches.map((launch, i) => Side.start(i, launch, load, core));
  try {
    const sides = await Promise.all(starts);
    await Promise.all(sides.map((side) => side.time(cases[0], 0, 1)));
    const patience = PATIENCE[unrelated || launches.some(({ kind }) => kind === 'core') ? 'full' : 'brief'];
    for (const one of new Map(cases.map((each) => [each.operation, each])).values()) {
      await Promise.all(
        (unrelated ? sides.map((side) => [side]) : [sides]).map((group) => warmUp(group, one, list, patience)),
      );
    }
    for (const side of sides) side.pin();
    const timings = [];
    for (const one of cases) timings.push(await measureCase(sides, one, round, cycles));
    return timings;
  } finally {
    for (const start of await Promise.allSettled(starts)) if (start.status === 'fulfilled') start.value.close();
  }
}
