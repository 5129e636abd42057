/**
 * The inner loop: the kernel judges a batch, the target answers it, and the two are compared. Whether an input is
 * worth keeping and whether it shows a fault are separate decisions.
 */
import { type Batch, BatchBuilder, part, sizeOf, telegramAt, unpack } from '../../src/batch.js';
import type { Judge } from '../../src/codec/judge.js';
import type { Finding } from '../../src/results/formats.js';
import { VERDICTS } from '../../src/spec/check.js';
import { openRunner } from '../../src/target/build.js';
import { FAILED, MAX_RUN, type Run, type Runner } from '../../src/target/runner.js';
import { toHex } from '../../src/text.js';
import { anchorOf } from '../findings/blame.js';
import { cellOf } from '../findings/describe.js';
import { Diagnoser } from '../findings/diagnoser.js';
import { type Lab, trialOf } from '../findings/lab.js';
import { LEAK } from '../oracles/leak.js';
import { Quarantine } from './quarantine.js';
import type { TriedCounter } from './tried.js';

/** Hears of coverage that is new to the target's process. `bytes` are absent if the input failed, or if it was reached while loading. */
export type OnCoverage = (features: number[], bytes?: Uint8Array) => void;

export class Executor {
  readonly quarantine: Quarantine;
  readonly diagnoser: Diagnoser;
  calls = 0;
  setAside = 0;
  private readonly judge: Judge;
  private readonly runner: Runner;
  private readonly verdicts = new Uint8Array(MAX_RUN);
  private readonly sifted = new BatchBuilder();
  /** Where each sifted input stood in its batch. */
  private readonly origins = new Uint32Array(MAX_RUN);
  private sightings = new Map<Finding, { count: number; cells: Map<string, [string, string]> }>();
  /** Set when the process may have been spoilt by an earlier input. */
  private suspectState = false;

  constructor(
    private readonly lab: Lab,
    private readonly anchors: Uint8Array[],
    private readonly onCoverage: OnCoverage,
    private readonly shouldStop: () => boolean,
  ) {
    this.judge = lab.judge;
    this.runner = openRunner(lab.setup.build, lab.judge, lab.setup.timeout);
    this.quarantine = new Quarantine(lab.judge);
    this.diagnoser = new Diagnoser(lab, anchors, shouldStop);
  }

  /** Runs at most `most` inputs, starting at `from`, for a brief while. Returns where to go on. */
  async step(batch: Batch, from: number, most: number, tried?: TriedCounter): Promise<number> {
    const { runner, quarantine } = this;
    const to = Math.min(sizeOf(batch), from + Math.min(runner.capacity, most));
    const sifting = !quarantine.isIdle;
    const piece = sifting ? this.sift(batch, from, to) : part(batch, from, to);
    const verdicts = this.judge.judgeBatch(piece, this.verdicts);
    runner.limit = this.diagnoser.limit;
    const run = sizeOf(piece) > 0 ? await runner.run(piece, verdicts) : undefined;
    const count = run ? await this.review(piece, run) : 0;
    const reached = count === sizeOf(piece) ? to : sifting ? this.origins[count] : from + count;
    tried?.count(piece, verdicts, count);
    this.calls += run?.count ?? 0;
    this.setAside += reached - from - count;
    quarantine.clock += reached - from;
    return reached;
  }

  /** The findings seen since the last call, each with its count in that time. */
  takeFindings(): Finding[] {
    const findings = [...this.sightings].map(([finding, { count, cells }]) => ({
      ...finding,
      count,
      cells: [...cells.values()],
    }));
    this.sightings = new Map();
    if (this.suspectState) this.runner.close();
    this.suspectState = false;
    return findings;
  }

  private sift(batch: Batch, from: number, to: number): Batch {
    const out = this.sifted.clear();
    for (let i = from; i < to; i++) {
      const bytes = telegramAt(batch, i);
      if (this.quarantine.holds(bytes)) continue;
      this.origins[out.count] = i;
      out.add(bytes);
    }
    return out.batch;
  }

  /** The first input from `i` on whose answer needs a look. LEGAL equals REFUSED and ILLEGAL equals ACCEPTED, as numbers. */
  private nextSuspect({ answers, count }: Run, i: number): number {
    const { verdicts } = this;
    if (this.lab.setup.crashesOnly) while (i < count && answers[i] !== FAILED) i++;
    else while (i < count && answers[i] !== FAILED && answers[i] !== verdicts[i]) i++;
    return i;
  }

  /** Returns how many inputs it has dealt with: all, unless the campaign is stopped. */
  private async review(piece: Batch, run: Run): Promise<number> {
    const { judge, diagnoser } = this;
    if (run.features.size > 0) this.onCoverage(this.runner.ground);
    for (const [i, features] of run.features)
      this.onCoverage(features, run.failures.has(i) ? undefined : telegramAt(piece, i));
    for (let i = this.nextSuspect(run, 0); i < run.count; i = this.nextSuspect(run, i + 1)) {
      const failure = run.failures.get(i);
      const suspect = trialOf(judge, this.lab.setup, telegramAt(piece, i), run.answers[i], failure);
      const { verdict } = suspect.explanation;
      if (verdict !== VERDICTS[this.verdicts[i]]) {
        throw new Error(
          `the kernel calls ${toHex(suspect.bytes)} ${VERDICTS[this.verdicts[i]]}, but the reference codec calls it ${verdict}`,
        );
      }
      if (!suspect.symptom) continue;
      // An input that reached new code may show a new fault, even if a known one could explain it.
      let finding = diagnoser.recall(suspect, run.features.has(i));
      if (!finding && this.shouldStop() && this.sightings.size > 0) return i;
      finding ??= await diagnoser.examine({ ...suspect, bytes: Uint8Array.from(suspect.bytes) }, () => unpack(piece));
      if (!finding) continue;
      const sighting = this.sightings.get(finding) ?? { count: 0, cells: new Map() };
      this.sightings.set(finding, sighting);
      sighting.count++;
      const cell = cellOf(suspect);
      sighting.cells.set(cell.join(), cell);
      this.suspectState ||= finding.status === 'flaky';
      const isCulprit = finding.key !== LEAK && finding.status !== 'flaky';
      if (failure?.cost && isCulprit)
        this.quarantine.learn(finding, suspect.bytes, anchorOf(this.anchors, suspect), failure.cost);
    }
    return run.count;
  }
}
