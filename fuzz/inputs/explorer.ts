/**
 * Decides what to try after the sweep. An input that reached new code is followed up twice, newest first: by solving
 * the comparisons that it made, and with each value of each of its bytes. Random mutation fills the time between.
 */
import { type Batch, BatchBuilder, pack, part, sizeOf, telegramAt } from '../../src/batch.js';
import type { Judge } from '../../src/codec/judge.js';
import { fieldsOf } from '../../src/codec/reference.js';
import { patched } from '../../src/samples/samples.js';
import { eachValue } from '../../src/samples/sweep.js';
import type { Random } from '../../src/random.js';
import { MAX_SIZE } from '../../src/spec/header.js';
import { layoutOf } from '../../src/spec/spec.js';
import type { ProcessRunner } from '../../src/target/process-runner.js';
import { MAX_PROGRESS, REQUEST } from '../../src/target/protocol.js';
import { MAX_RUN } from '../../src/target/runner.js';
import { Draft, type Parent, ROOM, type Shape, shapeOf } from './draft.js';
import { findHints } from './hints.js';
import { URN } from './mutators.js';

const FAMILIES = 8;
const SIBLINGS = 16;
const MAX_SCANNED_BYTES = 128;
const MAX_CANDIDATES = 8192;
const MAX_HINTS = 200_000;
/** No input makes the round trip in the traced copy. */
const NO_ROUND_TRIPS = new Uint8Array(MAX_RUN).fill(1);

/** What the explorer needs in order to run the traced copy of the target. */
export interface Tracing {
  runner: ProcessRunner;
  /** Whether an input is like those that were costly before. */
  isRisky(bytes: Uint8Array): boolean;
  /** Counts calls of the target, and returns how many more there may be. */
  spend(calls: number): number;
  /** An input that brought a comparison closer to equality than any before it. */
  onProgress(bytes: Uint8Array, features: number[]): void;
}

/** An input to trace, and the sites at which it got further than any before it. */
interface Lead {
  bytes: Uint8Array;
  sites: number[];
}

export class Explorer {
  private readonly parents: Parent[] = [];
  private readonly shapes: Shape[];
  private readonly draft: Draft;
  private readonly out = new BatchBuilder();
  private readonly toTrace: Lead[] = [];
  private readonly toScan: Uint8Array[] = [];
  private readonly hints = new Set<string>();
  /** Candidates of a kind not tried before, which the traced copy sees once the real one has. */
  private toMeasure: Uint8Array[] = [];
  /** How many inputs random mutation is behind. It gets a third of them while there is something to follow up. */
  private debt = 0;

  constructor(
    private readonly judge: Judge,
    private readonly random: Random,
    private readonly tracing?: Tracing,
  ) {
    this.shapes = [undefined, ...judge.spec.layouts].map(shapeOf);
    this.draft = new Draft(random, this.parents);
  }

  /** Makes it a parent of random mutations. */
  add(input: Uint8Array): void {
    const bytes = Uint8Array.from(input.subarray(0, MAX_SIZE + 1));
    this.parents.push({ bytes, shape: this.shapes[(layoutOf(this.judge.spec, bytes)?.index ?? -1) + 1] });
  }

  followCoverage(bytes: Uint8Array): void {
    if (this.tracing) this.toTrace.push({ bytes: this.filled(bytes), sites: [] }, { bytes, sites: [] });
    this.toScan.push(bytes);
  }

  followProgress(bytes: Uint8Array, features: number[]): void {
    const sites = features.map((feature) => Math.floor(feature / MAX_PROGRESS));
    this.toTrace.push({ bytes: this.filled(bytes), sites }, { bytes, sites });
  }

  get hasLeads(): boolean {
    return this.toTrace.length > 0 || this.toMeasure.length > 0;
  }

  /** Valid until the next call. With `leadsOnly`, it does nothing but solve comparisons. */
  async next(leadsOnly = false): Promise<Batch> {
    const out = this.out.clear();
    if (this.tracing) await this.measureProgress(this.tracing);
    if ((leadsOnly || this.debt <= 0) && this.toTrace.length > 0) await this.solve(this.toTrace.pop()!, this.tracing!);
    else if (leadsOnly) return out.batch;
    else if (this.debt <= 0 && this.toScan.length > 0) {
      const bytes = this.toScan.pop()!;
      eachValue(out, bytes, 0, Math.min(bytes.length, bytes.length > 300 ? 48 : MAX_SCANNED_BYTES));
    } else {
      this.mutate();
      this.debt = Math.max(-MAX_RUN, this.debt - out.count);
      return out.batch;
    }
    this.debt += out.count >> 1;
    return out.batch;
  }

  /** Neighbours share a parent and a first mutator. They take the same branches, which makes the whole loop far faster. */
  private mutate(): void {
    const { out, draft, random, parents } = this;
    while (out.count < MAX_RUN) {
      // One time in four, one of the latest discoveries.
      const parent =
        parents[
          parents.length -
            1 -
            random.below(this.tracing && random.below(4) === 0 ? Math.min(32, parents.length) : parents.length)
        ];
      for (let family = 0; family < FAMILIES; family++) {
        const mutator = URN[random.below(URN.length)];
        const more = random.below(4) === 0 ? 1 + random.below(4) : 0;
        for (let i = 0; i < SIBLINGS; i++) {
          const start = out.reserve(ROOM);
          draft.begin(out.bytes, start, parent);
          mutator(draft);
          for (let change = 0; change < more; change++) URN[random.below(URN.length)](draft);
          out.commit(draft.length);
        }
      }
    }
  }

  /** With letters for padding, a value is easier to find in the input, and writing there leaves the text whole. */
  private filled(input: Uint8Array): Uint8Array {
    const { spec, partners } = this.judge;
    const bytes = Uint8Array.from(input);
    fieldsOf(spec, layoutOf(spec, bytes), bytes).forEach(({ padding, at, size }, index) => {
      for (let i = at; padding && !partners[index] && i < at + size; i++)
        if (bytes[i] === 0 || bytes[i] === 0x5f) bytes[i] = 0x61 + this.random.below(26);
    });
    return bytes;
  }

  private async solve({ bytes, sites }: Lead, tracing: Tracing): Promise<void> {
    if (tracing.isRisky(bytes) || tracing.spend(0) <= 0) return;
    const { runner } = tracing;
    const { spec } = this.judge;
    const { failures } = await runner.run(pack([bytes]), NO_ROUND_TRIPS, REQUEST.compare);
    tracing.spend(1);
    if (failures.size > 0) return;
    if (this.hints.size > MAX_HINTS) this.hints.clear();
    const identifiers = fieldsOf(spec, layoutOf(spec, bytes), bytes).filter(({ padding }) => padding);
    const made = new Map<string, Uint8Array>();
    const toMeasure = new Set<Uint8Array>();
    findHints(bytes, identifiers, runner.comparisons, (site, at, content) => {
      const change = `${at} ${content}`;
      const isNew = this.hints.size < this.hints.add(`${site} ${change}`).size || sites.includes(site);
      // Most hints are single bytes. Those that we had before are left to the scan, if the input gets one.
      if ((!isNew && content.length === 1 && sites.length === 0) || made.size === MAX_CANDIDATES) return;
      if (!made.has(change)) made.set(change, patched(bytes, at, Buffer.from(content, 'latin1')));
      if (isNew) toMeasure.add(made.get(change)!);
    });
    for (const candidate of made.values()) this.out.add(candidate);
    this.toMeasure = [...toMeasure];
  }

  private async measureProgress(tracing: Tracing): Promise<void> {
    if (this.toMeasure.length === 0) return;
    const { runner } = tracing;
    const batch = pack(this.toMeasure.filter((bytes) => !tracing.isRisky(bytes)));
    this.toMeasure = [];
    for (let at = 0; at < sizeOf(batch) && tracing.spend(0) > 0;) {
      const piece = part(batch, at, Math.min(sizeOf(batch), at + Math.min(runner.capacity, tracing.spend(0))));
      const { count, features, failures } = await runner.run(piece, NO_ROUND_TRIPS);
      tracing.spend(count);
      for (const [i, reached] of features) if (!failures.has(i)) tracing.onProgress(telegramAt(piece, i), reached);
      if ([...failures.values()].some(({ cost }) => cost > 0)) return;
      at += count;
    }
  }
}
