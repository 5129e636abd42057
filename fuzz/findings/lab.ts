/** Tries single inputs on a process of its own, so that examining a fault doesn't disturb the campaign's. */
import { pack } from '../../src/batch.js';
import type { Judge } from '../../src/codec/judge.js';
import type { Explanation } from '../../src/codec/reference.js';
import type { Finding } from '../../src/results/formats.js';
import { VERDICTS } from '../../src/spec/check.js';
import { openRunner } from '../../src/target/build.js';
import { ACCEPTED, type Failure, REFUSED, type Runner } from '../../src/target/runner.js';
import type { Build } from '../../src/target/target.js';

/** What the target is, and what is asked of it. */
export interface Setup {
  build: Build;
  /** Milliseconds. */
  timeout: number;
  /** A call that takes more milliseconds may be slow. Absent or infinite to turn that off. */
  slow?: number;
  crashesOnly: boolean;
}

/** What went wrong on one input. */
interface Symptom {
  kind: Finding['kind'];
  /** The kind, and the place where there is one. */
  id: string;
  failure?: Failure;
}

export interface Trial {
  bytes: Uint8Array;
  explanation: Explanation;
  answer: number;
  symptom?: Symptom;
}

export function trialOf(
  judge: Judge,
  { crashesOnly }: Setup,
  bytes: Uint8Array,
  answer: number,
  failure?: Failure,
): Trial {
  const explanation = judge.explain(bytes);
  const wrong =
    explanation.verdict === 'illegal' && answer === ACCEPTED
      ? 'accepts-illegal'
      : explanation.verdict === 'legal' && answer === REFUSED
        ? 'rejects-legal'
        : undefined;
  const kind = failure?.kind ?? wrong;
  if (!kind || (crashesOnly && (wrong || kind === 'round-trip'))) return { bytes, explanation, answer };
  const detail = failure?.place
    ? ` at ${failure.place}`
    : kind === 'crash'
      ? `: ${failure?.message.replace(/(0x[\da-f]+|(?<!code )\b\d+)/gi, 'N')}`
      : '';
  return { bytes, explanation, answer, symptom: { kind, id: kind + detail, failure } };
}

export class Lab {
  readonly runner: Runner;
  calls = 0;
  /** The sum of what its failures have cost. */
  cost = 0;
  sawCoverage = false;

  constructor(
    readonly judge: Judge,
    readonly setup: Setup,
  ) {
    this.runner = openRunner(setup.build, judge, setup.timeout);
  }

  async try(bytes: Uint8Array, limit = this.setup.timeout): Promise<Trial> {
    this.runner.limit = limit;
    const verdict = VERDICTS.indexOf(this.judge.explain(bytes).verdict);
    const { answers, failures, features } = await this.runner.run(pack([bytes]), Uint8Array.of(verdict));
    this.calls++;
    this.cost += failures.get(0)?.cost ?? 0;
    this.sawCoverage ||= features.size > 0;
    return trialOf(this.judge, this.setup, bytes, answers[0], failures.get(0));
  }

  tryFresh(bytes: Uint8Array): Promise<Trial> {
    this.runner.close();
    return this.try(bytes);
  }
}
