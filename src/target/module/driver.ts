/** The process that hosts a JavaScript target. Arguments: its bundle, and the number of probes in it. */
import { basename } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputBuffers } from '../input-buffers.js';
import { HELLO, REPLY, REQUEST, REQUEST_SIZE } from '../protocol.js';
import { COST } from '../runner.js';
import {
  accepts,
  bytesOf,
  encodable,
  isCrash,
  isThenable,
  loadModule,
  type Report,
  type TargetModule,
} from './call.js';
import { catchExits, installRuntime, refuel, state } from './runtime.js';
import type { Stopwatch } from './stopwatch.js';
import { installTracer, recorded, startCall } from './tracer.js';
import { flush, put, putBytes, putReply, take, takeBatch } from './wire.js';

const [image, probes] = [process.argv[2], Number(process.argv[3])];
const traced = basename(image).startsWith('comparisons');
const buffers = new InputBuffers();
const exit = process.exit.bind(process);
let pending: { giveUp: (reason: unknown) => void; ticks: number } | undefined;

function die(error: unknown): never {
  console.error((error as Error | undefined)?.stack || String(error));
  return exit(1);
}

/** Waits for a promise of the target's, unless `abandon` is called first. */
function settled(promise: PromiseLike<unknown>): Promise<unknown> {
  return new Promise((resolve, giveUp) => {
    pending = { giveUp, ticks: 0 };
    promise.then(resolve, giveUp);
  });
}

function abandon(cost: number): void {
  state.report ??= { kind: 'hang', message: 'a promise never settles', stack: '', cost };
  pending?.giveUp(undefined);
  void setImmediate(); // Keeps the process alive.
}

function reportOf(codec: TargetModule, error: unknown, encoding: boolean): Report | undefined {
  if (!isCrash(codec, error))
    return encoding
      ? { kind: 'round-trip', message: `encode refuses what decode gave: ${String(error)}`, stack: '', cost: COST.none }
      : undefined;
  const message = String(error).slice(0, 300);
  return {
    kind: 'crash',
    message,
    stack: (error as Error).stack ?? '',
    cost: message.includes('call stack') ? COST.unwinding : COST.none,
  };
}

function putFeatures(letter: number): void {
  putReply(letter, Uint32Array.from(state.features));
  state.features.length = 0;
}

/** Lets what the target left running fail now, while its input is still known. */
async function drain(timersBefore: number): Promise<void> {
  await setImmediate();
  if (timersBefore < Infinity && process.getActiveResourcesInfo().length > timersBefore) await setTimeout(15);
}

async function decodeBatch(codec: TargetModule, count: number, size: number, recording: boolean): Promise<void> {
  const { bytes, offsets, roundTrips } = takeBatch(count, size);
  const { decode, encode } = codec;
  const timers = count === 1 && !traced ? process.getActiveResourcesInfo().length : Infinity;
  buffers.readFrom(bytes);
  for (let i = 0; i < count; i++) {
    let accepted = false;
    let output: Uint8Array | undefined;
    refuel();
    if (traced) startCall(recording);
    try {
      let result = decode(buffers.copy(offsets[i], offsets[i + 1]));
      if (isThenable(result)) result = await settled(result);
      accepted = accepts(result);
      if (accepted && encode && roundTrips[i]) {
        let encoded = encode(encodable(result));
        if (isThenable(encoded)) encoded = await settled(encoded);
        output = bytesOf(encoded);
        if (!output)
          state.report ??= { kind: 'round-trip', message: 'encode returned no bytes', stack: '', cost: COST.none };
      }
    } catch (error) {
      state.report ??= reportOf(codec, error, accepted);
    }
    pending = undefined;
    if (i === count - 1) await drain(timers);
    if (state.features.length > 0) putFeatures(REPLY.features);
    if (recording) putReply(REPLY.comparisons, recorded());
    const { report } = state;
    if (report) {
      state.report = undefined;
      putReply(REPLY.failed, Buffer.from(JSON.stringify(report)));
      if (report.cost > COST.none && i < count - 1)
        return drain(Infinity).then(() => putReply(REPLY.stopped, Buffer.alloc(0)));
    } else if (output && !buffers.matches(output, offsets[i], offsets[i + 1]))
      putReply(REPLY.encoded, output.subarray(0, 4096));
    else put(accepted ? REPLY.accepted : REPLY.refused);
  }
}

async function serve(codec: TargetModule): Promise<never> {
  let stopwatch: Stopwatch | undefined;
  let watchdog: NodeJS.Timeout | undefined;
  for (;;) {
    const head = take(REQUEST_SIZE);
    const [letter, a, b] = [head[0], head.readUInt32LE(1), head.readUInt32LE(5)];
    if (state.features.length > 0 && (letter === REQUEST.decode || letter === REQUEST.compare))
      putFeatures(REPLY.ground);
    if (letter === REQUEST.decode || letter === REQUEST.compare)
      await decodeBatch(codec, a, b, letter === REQUEST.compare);
    else if (letter === REQUEST.load)
      stopwatch = new (await import('./stopwatch.js')).Stopwatch(codec, takeBatch(a, b, true));
    else if (letter === REQUEST.limit) {
      state.limit = a;
      clearInterval(watchdog);
      watchdog = setInterval(() => pending && ++pending.ticks > 10 && abandon(COST.timeout), a / 10).unref();
    } else if (letter === REQUEST.weigh) {
      globalThis.gc?.();
      const { heapUsed, external } = process.memoryUsage();
      putReply(REPLY.weight, Float64Array.of(heapUsed + external));
    } else putReply(REPLY.timed, await stopwatch!.time(letter, a, b));
    flush();
  }
}

installRuntime(probes);
if (traced) installTracer(probes);
const codec = await loadModule(image).catch((error: unknown) => die(String(error).replace(/^Error: /, '')));
catchExits();
// An exit from a timer or a callback arrives here, and belongs to the call that is waiting.
process.on('uncaughtException', (error) => (state.report ? pending?.giveUp(error) : die(error)));
// With nothing left to run, a promise can no longer settle, and there is no need to wait for the limit.
process.on('beforeExit', () => abandon(COST.unwinding));
putBytes(Buffer.from(`${HELLO}\n`));
flush();
serve(codec).catch(die);
