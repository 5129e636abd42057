/** Checks a target's verdicts beside its speed, so that it can't win by checking nothing. */
import { type Batch, part, sizeOf } from '../src/batch.js';
import { ILLEGAL, LEGAL } from '../src/spec/check.js';
import { ACCEPTED, type Failure, REFUSED, type Runner } from '../src/target/runner.js';

type Mistake = 'accepts-illegal' | 'rejects-legal' | Failure['kind'];

export interface Audit {
  /** By index in the batch. */
  mistakes: Map<number, Mistake>;
  /** The first crash or hang. */
  failure?: Failure;
  /** Whether a failure that is slow to recover from ended the audit early. */
  aborted: boolean;
}

export async function audit(runner: Runner, batch: Batch, verdicts: Uint8Array): Promise<Audit> {
  const result: Audit = { mistakes: new Map(), aborted: false };
  for (let at = 0; at < sizeOf(batch) && !result.aborted;) {
    const { count, answers, failures } = await runner.run(
      part(batch, at, Math.min(sizeOf(batch), at + runner.capacity)),
      verdicts.subarray(at),
    );
    for (let i = 0; i < count; i++) {
      if (answers[i] === ACCEPTED && verdicts[at + i] === ILLEGAL) result.mistakes.set(at + i, 'accepts-illegal');
      if (answers[i] === REFUSED && verdicts[at + i] === LEGAL) result.mistakes.set(at + i, 'rejects-legal');
    }
    for (const [i, failure] of failures) {
      result.mistakes.set(at + i, failure.kind);
      if (failure.cost > 0 || (!result.failure && failure.kind !== 'round-trip')) result.failure = failure;
      result.aborted ||= failure.cost > 0;
    }
    at += count;
  }
  return result;
}

export function describeFailure({ kind, message, stack }: Failure): string {
  return `${kind}: ${message}${stack.length > 0 ? `, at ${stack[0]}` : ''}`;
}
