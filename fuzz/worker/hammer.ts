/**
 * One worker's share of a campaign. It keeps its place between slices, so with one worker and one seed the same inputs
 * run in the same order, wherever the clock cuts.
 */
import { type Batch, BatchBuilder, pack, sizeOf } from '../../src/batch.js';
import { Judge } from '../../src/codec/judge.js';
import { isLastStage, sweepUnit } from '../../src/samples/sweep.js';
import { Random } from '../../src/random.js';
import { ProcessRunner } from '../../src/target/process-runner.js';
import { fromHex, toHex } from '../../src/text.js';
import { Executor } from './executor.js';
import { findAnchors } from '../findings/anchors.js';
import { Lab } from '../findings/lab.js';
import { Explorer } from '../inputs/explorer.js';
import { JsfuzzEngine } from '../engines/jsfuzz.js';
import { type Plan, PROGRESS, type Slice, type SliceResult } from '../campaign/slice.js';
import { TriedCounter } from './tried.js';

const TRACE_PATIENCE = 250;

interface Cursor {
  batch: Batch;
  at: number;
}

export class Hammer {
  private readonly executor: Executor;
  private readonly explorer: Explorer;
  private readonly jsfuzz?: JsfuzzEngine;
  private readonly tried: TriedCounter;
  private readonly sweepOut = new BatchBuilder();
  private readonly corpus = new Set<string>();
  private readonly features = new Set<number>();
  private discoveries: SliceResult['discoveries'] = [];
  /** Batches that were begun or are waiting. They come before anything else. */
  private readonly backlog: Cursor[] = [];
  /** Calls made for tracing, or by jsfuzz. */
  private otherCalls = 0;
  private reportedCalls = 0;
  private lastCall = 0;
  private deadline = 0;

  private constructor(
    plan: Plan,
    index: number,
    private readonly lab: Lab,
    private readonly anchors: Uint8Array[],
    private readonly isStopped: () => boolean,
  ) {
    const { judge } = lab;
    const { traced } = plan.build;
    const executor = (this.executor = new Executor(
      lab,
      anchors,
      (features, bytes) => this.discover(features, bytes),
      isStopped,
    ));
    this.tried = new TriedCounter(judge);
    this.jsfuzz = plan.jsfuzz && new JsfuzzEngine(plan, this.corpus);
    this.explorer = new Explorer(
      judge,
      new Random(plan.seed, plan.starts * 1024 + index),
      traced && {
        runner: new ProcessRunner(traced, Math.min(plan.timeout, TRACE_PATIENCE)),
        isRisky: (bytes) => executor.quarantine.holds(bytes, 0),
        spend: (calls) => {
          this.otherCalls += calls;
          return this.isStopped() ? 0 : this.lastCall - this.calls;
        },
        onProgress: (bytes, features) =>
          this.discover(
            features.map((feature) => feature + PROGRESS),
            bytes,
          ),
      },
    );
  }

  static async start(plan: Plan, index: number, isStopped: () => boolean): Promise<Hammer> {
    const lab = new Lab(new Judge(plan.settings), plan);
    return new Hammer(plan, index, lab, await findAnchors(lab), isStopped);
  }

  /** `entries` are the campaign's corpus, or at least what this worker hasn't seen of it. */
  async run(slice: Slice, entries: string[]): Promise<SliceResult> {
    this.deadline = performance.now() + slice.milliseconds;
    this.lastCall = this.reportedCalls + slice.runs;
    const fresh = entries.filter((hex) => this.adopt(hex)).map(fromHex);
    await (this.jsfuzz ? this.followJsfuzz(this.jsfuzz) : this.explore(slice, fresh));
    const sweep = slice.sweep && (await this.sweep(slice.sweep.unit, slice.sweep.from));
    const result = {
      executions: this.calls - this.reportedCalls,
      sweep,
      findings: this.executor.takeFindings(),
      discoveries: this.discoveries,
    };
    this.reportedCalls = this.calls;
    this.discoveries = [];
    return result;
  }

  private get calls(): number {
    return this.executor.calls + this.lab.calls + this.otherCalls;
  }

  private hasTime(): boolean {
    return this.calls < this.lastCall && performance.now() < this.deadline && !this.isStopped();
  }

  /** Runs the fresh entries, and then, unless the slice is for the sweep, what the explorer proposes. */
  private async explore({ sweep }: Slice, fresh: Uint8Array[]): Promise<void> {
    if (fresh.length > 0) this.backlog.push({ batch: pack(fresh), at: 0 });
    await this.clearBacklog();
    // Solving comparisons is brief and finds much, so it needn't wait for the last and longest stage of the sweep.
    const solvesFirst = sweep?.from === 0 && isLastStage(this.lab.judge, sweep.unit);
    while ((!sweep || (solvesFirst && this.explorer.hasLeads)) && this.hasTime()) {
      this.backlog.push({ batch: await this.explorer.next(solvesFirst), at: 0 });
      await this.clearBacklog();
    }
  }

  private async clearBacklog(): Promise<void> {
    const { backlog } = this;
    while (backlog.length > 0 && this.hasTime()) {
      const [cursor] = backlog;
      cursor.at = await this.executor.step(cursor.batch, cursor.at, this.lastCall - this.calls);
      if (cursor.at === sizeOf(cursor.batch)) backlog.shift();
    }
  }

  /** What jsfuzz suspects is examined even when its runs are used up. */
  private async followJsfuzz(jsfuzz: JsfuzzEngine): Promise<void> {
    while (this.hasTime()) {
      const { calls, suspects } = await jsfuzz.poll(this.lastCall - this.calls);
      const batch = pack(suspects);
      this.otherCalls += calls;
      for (let at = 0; at < sizeOf(batch) && !this.isStopped();) at = await this.executor.step(batch, at, Infinity);
    }
  }

  private async sweep(unit: number, from: number): Promise<SliceResult['sweep']> {
    const { executor } = this;
    const batch = sweepUnit(this.lab.judge, this.anchors, unit, this.sweepOut);
    const setAsideBefore = executor.setAside;
    let at = Math.min(from, sizeOf(batch));
    while (at < sizeOf(batch) && this.hasTime())
      at = await executor.step(batch, at, this.lastCall - this.calls, this.tried);
    const tried = this.tried.take();
    return {
      next: at < sizeOf(batch) ? at : undefined,
      inputs: tried.reduce((sum, row) => sum + row[2], 0),
      setAside: executor.setAside - setAsideBefore,
      tried,
    };
  }

  private adopt(hex: string): boolean {
    if (this.corpus.has(hex)) return false;
    this.corpus.add(hex);
    this.explorer.add(fromHex(hex));
    return true;
  }

  private discover(reached: number[], bytes?: Uint8Array): void {
    const features = reached.filter((feature) => !this.features.has(feature));
    if (features.length === 0) return;
    const hex = bytes && toHex(bytes);
    this.discoveries.push({ hex, features });
    // Code that only a failing input has reached is still news when a sound one gets there.
    if (hex === undefined) return;
    for (const feature of features) this.features.add(feature);
    this.adopt(hex);
    if (features[0] >= PROGRESS)
      this.explorer.followProgress(
        fromHex(hex),
        features.map((feature) => feature - PROGRESS),
      );
    else this.explorer.followCoverage(fromHex(hex));
  }
}
