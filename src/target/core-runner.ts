/** Runs the library's own fast codec in this thread, with no process in between. */
import { type Batch, sizeOf } from '../batch.js';
import { createWriter, type Writer } from '../codec/encode.js';
import type { Judge } from '../codec/judge.js';
import { messageOf } from '../errors.js';
import { LEGAL } from '../spec/check.js';
import { toHex } from '../text.js';
import { Clock } from './clock.js';
import { InputBuffers } from './input-buffers.js';
import { REQUEST } from './protocol.js';
import {
  ACCEPTED,
  COST,
  FAILED,
  type Failure,
  MAX_RUN,
  REFUSED,
  roundTripFailure,
  type Run,
  type Runner,
} from './runner.js';

function failureOf(error: unknown): Failure {
  const message = messageOf(error);
  if (message.startsWith('cannot encode')) return { kind: 'round-trip', message, stack: [], cost: COST.none };
  const stack = [...((error as Error | undefined)?.stack ?? '').matchAll(/^\s+at (.*)/gm)]
    .map((match) => match[1])
    .slice(0, 3);
  return { kind: 'crash', message: String(error), place: stack[0]?.replace(/.*\/|\)$/g, ''), stack, cost: COST.none };
}

export class CoreRunner implements Runner {
  readonly capacity = MAX_RUN;
  readonly ground = [];
  readonly isFresh = true;
  readonly encodes = true;
  limit = Infinity;
  brief = Infinity;
  private readonly clock = new Clock();
  private readonly answers = new Uint8Array(MAX_RUN);
  private readonly buffers = new InputBuffers();
  private readonly write: Writer;

  constructor(private readonly judge: Judge) {
    this.write = createWriter(judge.spec, judge.fast);
  }

  run(batch: Batch, verdicts: Uint8Array, letter?: number): Promise<Run> {
    const { answers, buffers, write } = this;
    const { decode } = this.judge.fast;
    const { offsets } = batch;
    const count = sizeOf(batch);
    const failures = new Map<number, Failure>();
    const elapsed = this.clock.start();
    buffers.readFrom(batch.bytes, letter === REQUEST.inspect);
    for (let i = 0; i < count; i++) {
      try {
        const result = decode(buffers.copy(offsets[i], offsets[i + 1]));
        answers[i] = result.ok ? ACCEPTED : REFUSED;
        if (!result.ok || verdicts[i] !== LEGAL) continue;
        const output = write(result.telegram);
        if (buffers.matches(output, offsets[i], offsets[i + 1])) continue;
        failures.set(i, roundTripFailure(toHex(output)));
      } catch (error) {
        failures.set(i, failureOf(error));
      }
      answers[i] = FAILED;
    }
    return Promise.resolve({ count, answers, failures, features: new Map(), strays: [], milliseconds: elapsed() });
  }

  weigh(): Promise<number> {
    return Promise.resolve(process.memoryUsage().heapUsed);
  }

  close(): void {
    // The codec keeps no state, so there is nothing to make fresh.
  }
}
