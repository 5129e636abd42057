/**
 * Runs inputs in a child process, and ties its death to one of them.
 * A program need only flush after each request, so after a death we go carefully: one input a request, many in flight.
 */
import { type Batch, part, sameBytes, sizeOf, telegramAt } from '../batch.js';
import { LEGAL } from '../spec/check.js';
import { toHex } from '../text.js';
import { Coroner } from './coroner.js';
import { batchRequest, REPLY, REQUEST, request } from './protocol.js';
import { ACCEPTED, FAILED, MAX_RUN, REFUSED, roundTripFailure, type Run, type Runner } from './runner.js';
import { type Ending, Session } from './session.js';
import type { Launch } from './target.js';

const BRIEF = 50;
const CAREFUL_RUN = 256;

export class ProcessRunner implements Runner {
  ground: number[] = [];
  /** The reply to the last `compare` request. */
  comparisons: Buffer = Buffer.alloc(0);
  private readonly answers = new Uint8Array(MAX_RUN);
  private readonly coroner: Coroner;
  private session?: Session;
  private toldLimit = 0;
  private size = 16;
  private carefulRuns = 0;

  constructor(
    private readonly launch: Launch,
    public limit: number,
  ) {
    this.coroner = Coroner.of(launch);
  }

  get capacity(): number {
    return this.carefulRuns > 0 ? Math.min(this.size, CAREFUL_RUN) : this.size;
  }

  async run(batch: Batch, verdicts: Uint8Array, letter = REQUEST.decode): Promise<Run> {
    const count = sizeOf(batch);
    const careful = this.carefulRuns-- > 0 || count === 1;
    let { run, ending } = await this.attempt(batch, verdicts, letter, careful);
    if (ending && !careful) {
      const first = ending;
      ({ run, ending } = await this.attempt(batch, verdicts, letter, true));
      // A batch that timed out, but none of whose inputs does, was merely slow.
      if (!ending && first.cause !== 'timeout') ending = first;
    }
    if (!ending && count > 1 && this.session?.isBloated()) ending = { cause: 'memory', how: '', stderr: '' };
    if (!ending) return run;
    // It died on the input that has no answer. If all have one, it was a matter of state, and we name the last.
    const index = Math.min(run.count, count - 1);
    this.close();
    this.carefulRuns = 4;
    this.answers[index] = FAILED;
    run.failures.set(index, this.coroner.ofEnding(ending));
    return { ...run, count: index + 1 };
  }

  async weigh(): Promise<number> {
    if (!this.session || this.launch.kind === 'program') return this.session?.resident() ?? 0;
    let weight = 0;
    await this.session.exchange([request(REQUEST.weigh)], 10_000, (_, payload) => {
      weight = payload.readDoubleLE(0);
      return true;
    });
    return weight;
  }

  close(): void {
    this.session?.close();
    this.session = undefined;
    this.toldLimit = 0;
  }

  private async attempt(
    batch: Batch,
    verdicts: Uint8Array,
    letter: number,
    careful: boolean,
  ): Promise<{ run: Run; ending?: Ending }> {
    const session = (this.session ??= await Session.start(this.launch));
    const { answers } = this;
    const count = sizeOf(batch);
    const parts: Uint8Array[] = careful
      ? [
          Buffer.concat(
            Array.from({ length: count }, (_, i) =>
              batchRequest(letter, part(batch, i, i + 1), verdicts.subarray(i)),
            ).flat(),
          ),
        ]
      : batchRequest(letter, batch, verdicts);
    // Our JavaScript driver notices most hangs itself and survives them, so it gets the first chance.
    const watchesItself = this.launch.kind === 'module' || this.launch.kind === 'core';
    if (watchesItself && this.toldLimit !== this.limit)
      parts.unshift(request(REQUEST.limit, Math.ceil((this.toldLimit = this.limit))));
    const run: Run = { count: 0, answers, failures: new Map(), features: new Map() };
    const started = performance.now();
    const ending = await session.exchange(
      parts,
      watchesItself ? this.limit * 1.2 + 100 : this.limit,
      (reply, payload) => {
        if (reply === REPLY.refused) answers[run.count++] = REFUSED;
        else if (reply === REPLY.accepted) answers[run.count++] = ACCEPTED;
        else if (reply === REPLY.stopped) return true;
        else this.takeReply(run, reply, payload, batch, verdicts);
        return run.count === count;
      },
    );
    const elapsed = performance.now() - started;
    // A whole batch must fit well within the limit of a single call.
    const brief = Math.min(BRIEF, this.limit / 4);
    if (ending) this.close();
    else if (elapsed > 2 * brief) this.size = Math.ceil((run.count * brief) / elapsed);
    else if (elapsed < brief && count >= this.size) this.size = Math.min(MAX_RUN, this.size * 2);
    return { run, ending };
  }

  private takeReply(run: Run, reply: number, payload: Buffer, batch: Batch, verdicts: Uint8Array): void {
    const numbers = (): number[] => Array.from({ length: payload.length / 4 }, (_, i) => payload.readUInt32LE(4 * i));
    if (reply === REPLY.features) run.features.set(run.count, numbers());
    else if (reply === REPLY.ground) this.ground = numbers();
    else if (reply === REPLY.comparisons) this.comparisons = Buffer.from(payload);
    else {
      const fine =
        reply !== REPLY.failed && (verdicts[run.count] !== LEGAL || sameBytes(payload, telegramAt(batch, run.count)));
      if (!fine)
        run.failures.set(
          run.count,
          reply === REPLY.failed ? this.coroner.ofReport(payload.toString()) : roundTripFailure(toHex(payload)),
        );
      run.answers[run.count++] = fine ? ACCEPTED : FAILED;
    }
  }
}
