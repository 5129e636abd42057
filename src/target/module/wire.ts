/** The driver's end of the batch protocol: blocking reads and writes on descriptor 3. */
import { readSync, writeSync } from 'node:fs';
import type { Batch } from '../../batch.js';

const CHANNEL = 3;

let inbox = Buffer.allocUnsafeSlow(1 << 20);
let taken = 0;
let filled = 0;
let isKept = false;
let outbox = Buffer.allocUnsafeSlow(1 << 16);
let written = 0;

/** The next `size` bytes, valid until the next call. Ends the process when the other side has gone. */
export function take(size: number): Buffer {
  if (taken + size > inbox.length || taken === filled) {
    const next = size > inbox.length || isKept ? Buffer.allocUnsafeSlow(Math.max(size, 1 << 20)) : inbox;
    isKept = false;
    filled = inbox.copy(next, 0, taken, filled);
    taken = 0;
    inbox = next;
  }
  while (filled < taken + size) {
    const got = readSync(CHANNEL, inbox, filled, inbox.length - filled, null);
    if (got === 0) process.kill(process.pid, 'SIGKILL');
    filled += got;
  }
  return inbox.subarray(taken, (taken += size));
}

/** With `keep`, its memory is never used again. */
export function takeBatch(count: number, size: number, keep = false): Batch & { roundTrips: Uint8Array } {
  const body = take(5 * count + 4 + size);
  isKept ||= keep;
  const offsets = new Uint32Array(count + 1);
  body.copy(new Uint8Array(offsets.buffer));
  return { offsets, roundTrips: body.subarray(4 * count + 4, 5 * count + 4), bytes: body.subarray(5 * count + 4) };
}

export function put(letter: number): void {
  if (written === outbox.length) flush();
  outbox[written++] = letter;
}

export function putBytes(bytes: Uint8Array): void {
  if (written + bytes.length > outbox.length) flush();
  if (bytes.length > outbox.length) outbox = Buffer.allocUnsafeSlow(bytes.length);
  outbox.set(bytes, written);
  written += bytes.length;
}

export function putReply(letter: number, payload: ArrayBufferView): void {
  put(letter);
  putBytes(new Uint8Array(Uint32Array.of(payload.byteLength).buffer));
  putBytes(new Uint8Array(payload.buffer, payload.byteOffset, payload.byteLength));
}

export function flush(): void {
  for (let sent = 0; sent < written; ) sent += writeSync(CHANNEL, outbox, sent, written - sent);
  written = 0;
}
