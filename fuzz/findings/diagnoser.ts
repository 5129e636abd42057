/**
 * Decides which finding a failing input belongs to. A failure with a place in the code belongs to that place. Any other
 * is minimised, and belongs to the field that is left. What has been worked out is remembered, so most inputs cost a lookup.
 */
import type { Finding } from '../../src/results/formats.js';
import type { Layout } from '../../src/spec/spec.js';
import { aspectsOf, nameOf } from './blame.js';
import { describe } from './describe.js';
import type { Lab, Trial } from './lab.js';
import { findLeak, LEAK } from '../oracles/leak.js';
import { minimise } from './minimise.js';
import { Prober } from './reach.js';

/** A cheap failure must repeat this often, or a target that fails at random would seem to have a fault in every field. */
const REPEATS = 8;

function memoKey({ symptom }: Trial, layout: Layout | undefined, name: string): string {
  return symptom!.failure?.place ? symptom!.id : `${symptom!.id}|${layout?.index}|${name}`;
}

export class Diagnoser {
  /** Milliseconds that a call may take. Once the target is known to hang, it gets less patience. */
  limit: number;
  private readonly findings = new Map<string, Finding>();
  private readonly memo = new Map<string, Finding>();

  constructor(
    private readonly lab: Lab,
    private readonly anchors: Uint8Array[],
    private readonly shouldStop: () => boolean,
  ) {
    this.limit = lab.setup.timeout;
  }

  /** A known finding that could explain the input. With `strict`, only if nothing else could. */
  recall(suspect: Trial, strict: boolean): Finding | undefined {
    if (suspect.symptom!.failure?.place) return this.memo.get(suspect.symptom!.id);
    const aspects = this.aspects(suspect);
    const ambiguous = strict && !suspect.symptom!.failure?.cost && aspects.filter(({ check }) => check).length > 1;
    for (const aspect of aspects) {
      const known =
        ambiguous && aspect.check
          ? undefined
          : this.memo.get(memoKey(suspect, suspect.explanation.layout, nameOf(aspect, suspect)));
      if (known) return known;
    }
    return undefined;
  }

  /** `recent` gives the inputs that ran just before. Nothing comes back if the target was merely slow. */
  async examine(suspect: Trial, recent: () => Uint8Array[]): Promise<Finding | undefined> {
    const { lab } = this;
    const symptom = suspect.symptom!;
    // After a hang or a leak, only a fresh process has the full patience and room.
    const again = await (symptom.failure?.cost ? lab.tryFresh(suspect.bytes) : lab.try(suspect.bytes));
    if (!again.symptom || !(await this.repeats(again))) return this.unrepeatable(suspect, recent);
    if (again.symptom.kind === 'hang') this.limit = Math.min(this.limit, Math.max(25, lab.setup.timeout / 25));
    const finding = (again.symptom.id !== symptom.id && this.recall(again, true)) || (await this.diagnose(again));
    if (again.symptom.id !== symptom.id) this.remember(suspect, finding);
    return finding;
  }

  private aspects(trial: Trial): ReturnType<typeof aspectsOf> {
    return aspectsOf(this.lab.judge.spec, this.anchors, trial);
  }

  private async repeats({ bytes, symptom }: Trial): Promise<boolean> {
    for (let i = 1; i < REPEATS && !symptom!.failure?.cost; i++)
      if ((await this.lab.try(bytes)).symptom?.id !== symptom!.id) return false;
    return true;
  }

  private async diagnose(failing: Trial): Promise<Finding> {
    const { lab, anchors } = this;
    const { id, kind, failure } = failing.symptom!;
    const limit = kind === 'hang' ? this.limit : lab.setup.timeout;
    const small = await minimise(lab, anchors, failing, limit, this.shouldStop);
    const known = this.recall(small, false);
    if (known) return known;
    const reach = failure?.place
      ? undefined
      : await new Prober(lab, anchors, small, limit).reachOf(this.aspects(small)[0]);
    const key = reach ? `${id} in ${reach.subject}` : id;
    let finding = this.findings.get(key);
    if (!finding) {
      // A costly failure was seen in a fresh process already, which will do if time is up.
      const confirmed =
        failure?.cost && (small === failing || this.shouldStop()) ? failing : await lab.tryFresh(small.bytes);
      const holds = confirmed.symptom?.id === id;
      finding = this.create(holds ? confirmed : failing, key, holds || failure?.cost ? 'confirmed' : 'flaky');
    }
    this.remember(small, finding);
    for (const { layout, name } of reach?.shownIn ?? []) this.memo.set(memoKey(small, layout, name), finding);
    return finding;
  }

  private async unrepeatable(suspect: Trial, recent: () => Uint8Array[]): Promise<Finding | undefined> {
    const { id, kind, failure } = suspect.symptom!;
    const { timeout } = this.lab.setup;
    if (kind === 'hang' && this.limit < timeout) return void (this.limit = Math.min(timeout, 2 * this.limit));
    if (kind === 'out-of-memory' && !this.findings.has(`${id}, not repeatable`)) {
      if (this.findings.has(LEAK)) return this.findings.get(LEAK);
      const leak = await findLeak(this.lab, this.anchors, recent());
      if (leak) return this.create(leak, LEAK, 'confirmed');
    }
    const key = failure?.place ? id : `${id}, not repeatable`;
    const finding = this.findings.get(key) ?? this.create(suspect, key, 'flaky');
    if (failure?.place) this.remember(suspect, finding);
    return finding;
  }

  private create(trial: Trial, key: string, status: Finding['status']): Finding {
    const finding = describe(this.lab.judge.spec, trial, this.aspects(trial)[0], key, status);
    this.findings.set(key, finding);
    return finding;
  }

  private remember(trial: Trial, finding: Finding): void {
    this.memo.set(memoKey(trial, trial.explanation.layout, nameOf(this.aspects(trial)[0], trial)), finding);
  }
}
