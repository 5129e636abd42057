/**
 * One round of measurement: a fresh process for each side, all on one core, taking turns of about two milliseconds in
 * the order A B B A. Whatever slows the machine then slows every side alike.
 */
import { UsageError } from '../src/errors.js';
import { Coroner } from '../src/target/coroner.js';
import { batchRequest, type Operation, REPLY, REQUEST, request, TIME } from '../src/target/protocol.js';
import type { Failure } from '../src/target/runner.js';
import { Session } from '../src/target/session.js';
import type { Launch } from '../src/target/target.js';
import { midMean } from './statistics.js';
import type { Workload, Workloads } from './workloads.js';

const TURN = 2e6;
const PATIENCE = 10_000;
/** The first case of an operation waits until one of these is reached. */
const COMPILING = { telegrams: 160_000, milliseconds: 600 };

export interface Case {
  name: string;
  operation: Operation;
  workload: Workload;
}

export interface Timing {
  ns: number;
  /** Its time over that of the first side that has the case. */
  ratio: number;
  /** Whether it accepted or refused what it must not while it was being timed. */
  wrong: boolean;
}

/** A side died, or stopped answering. */
export class SideFailed extends Error {
  constructor(readonly side: number, readonly failure: Failure) {
    super(failure.message);
  }
}

class Side {
  wrong = false;
  private readonly warmed = new Set<Operation>();

  constructor(private readonly index: number, private readonly launch: Launch, readonly session: Session, private unsent: Uint8Array[]) {}

  /** Nanoseconds for each telegram of a stretch. 0 if the target lacks the operation. */
  async time({ operation, workload }: Case, place: number, count: number): Promise<number> {
    if (operation !== 'decode' && this.launch.kind !== 'core' && (this.launch.kind !== 'module' || operation !== 'encode')) return 0;
    const first = workload.first + (place % (workload.count - count + 1));
    let reply = Buffer.alloc(0);
    const parts = [...this.unsent, request(TIME[operation], first, count)];
    this.unsent = [];
    const ending = await this.session.exchange(parts, PATIENCE, (letter, payload) => {
      if (letter === REPLY.timed) reply = Buffer.from(payload);
      return true;
    });
    if (ending) throw new SideFailed(this.index, Coroner.of(this.launch).ofEnding(ending));
    if (reply.length !== 12) throw new UsageError(`${this.launch.name} answers out of protocol: expected T and 12 bytes`);
    const ns = Number(reply.readBigUInt64LE(0));
    if (ns === 0 && operation !== 'decode') return 0;
    this.wrong ||= workload.accepted !== undefined && reply.readUInt32LE(8) !== (workload.accepted ? count : 0);
    return Math.max(ns, 1) / count;
  }

  /** Returns how many telegrams make a turn, or 0 if the target lacks the operation. */
  async warmUp(one: Case, workloads: Workload[]): Promise<number> {
    let count = 4;
    for (let turn = 0; turn < 5; turn++) {
      const ns = await this.time(one, turn * 4099, Math.min(count, one.workload.count));
      if (ns === 0) return 0;
      if (turn === 1 && !this.warmed.has(one.operation)) await this.compile(one, workloads, ns);
      count = Math.min(one.workload.count, 16 * count, Math.ceil(TURN / ns));
    }
    return count;
  }

  /** Shows the compiler every workload, and gives even the code for one rare telegram the calls that get it optimised. */
  private async compile(one: Case, workloads: Workload[], coldNs: number): Promise<void> {
    const end = performance.now() + COMPILING.milliseconds;
    const turn = Math.min(4096, Math.ceil((10 * TURN) / coldNs));
    const { wrong } = this;
    this.warmed.add(one.operation);
    for (let done = 0; done < COMPILING.telegrams && performance.now() < end && this.launch.kind !== 'native'; done += turn) {
      for (const workload of workloads) await this.time({ ...one, workload }, done, Math.min(workload.count, workload.name === 'mixed' ? turn : Math.ceil(turn / 32)));
    }
    this.wrong = wrong;
  }
}

async function measureCase(sides: Side[], one: Case, workloads: Workload[], round: number, cycles: number): Promise<(Timing | undefined)[]> {
  const counts: number[] = [];
  for (const side of sides) counts.push(await side.warmUp(one, workloads));
  const present = [...sides.keys()].filter((i) => counts[i] > 0);
  // Sides of similar speed get the very same stretches.
  const least = Math.min(...present.map((i) => counts[i]));
  const times = sides.map((): number[] => []);
  for (let cycle = 0; cycle < cycles; cycle++) {
    const order = present.map((_, i) => present[(i + round + cycle) % present.length]);
    for (const [half, turns] of [order, order.toReversed()].entries()) {
      for (const i of turns) {
        const count = counts[i] < 2 * least ? least : counts[i];
        times[i][cycle] = (times[i][cycle] ?? 0) + (await sides[i].time(one, (round * 2 * cycles + 2 * cycle + half) * count, count)) / 2;
      }
    }
  }
  return sides.map((side, i) => {
    const { wrong } = side;
    side.wrong = false;
    if (counts[i] === 0) return undefined;
    return { ns: midMean(times[i]), ratio: Math.exp(midMean(times[i].map((ns, cycle) => Math.log(ns / times[present[0]][cycle])))), wrong };
  });
}

/** For each case, a timing for each side that has it. */
export async function measureRound(launches: Launch[], pin: string[], { batch, list }: Workloads, cases: Case[], round: number, cycles = 8): Promise<(Timing | undefined)[][]> {
  const load = batchRequest(REQUEST.load, batch);
  const sides: Side[] = [];
  try {
    for (const [i, launch] of launches.entries()) sides.push(new Side(i, launch, await Session.start({ ...launch, command: [...pin, ...launch.command] }), load));
    const timings = [];
    for (const one of cases) timings.push(await measureCase(sides, one, list, round, cycles));
    return timings;
  } finally {
    for (const { session } of sides) session.close();
  }
}
