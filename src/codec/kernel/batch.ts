/** Lays the tables out in the kernel's memory, and feeds it batches in chunks that stay in the cache. */
import { ILLEGAL, LEGAL, OPEN } from '../../spec/check.js';
import { type Field, verdictsOf } from '../../spec/field.js';
import { MAX_SIZE } from '../../spec/header.js';
import { numberAt } from '../../spec/number.js';
import type { Spec } from '../../spec/spec.js';
import { dispatchOf, FIRST_LAYOUT } from '../dispatch.js';
import { BINARY } from './binary.js';

/** Writes the verdict of each telegram to `verdicts`, and returns it. */
export type BatchValidator = (bytes: Uint8Array, offsets: Uint32Array, verdicts?: Uint8Array) => Uint8Array;

const CHUNK_TELEGRAMS = 4096;
const CHUNK_BYTES = 320 * 1024;
/** Not a power of two, or the ends of all buckets would compete for the same cache sets. */
const BUCKET_SIZE = CHUNK_TELEGRAMS * 8 + 64;
const STEP = { identifier: 1, byte: 2, nonZero: 3, count: 4, zeroWhen: 5, items: 6, twoBytes: 7, openLength: 8 };

type ValidateChunk = (...addressesAndSizes: number[]) => number;

/** Finds room in the kernel's memory for a table, or for that many bytes, and returns the address. */
type Place = (content: ArrayBufferView | number) => number;

/** Gives `verdict` to a list that has an item with that verdict. */
function itemsStep({ at, count }: Field, verdicts: Uint8Array, verdict: number): number[] {
  const others = new Uint8Array(32);
  verdicts.forEach((own, value) => {
    if (own !== verdict) others[(value & 15) + (value >> 7) * 16] |= 1 << ((value >> 4) & 7);
  });
  return [STEP.items, at, count!.max, verdict, ...new Uint32Array(others.buffer)];
}

function stepsOf(field: Field, place: Place): number[][] {
  const { at, size, coding, count } = field;
  if (field.kind === 'identifier') return [[STEP.identifier, at]];
  if (field.nonZero) return [[STEP.nonZero, at, size]];
  const verdicts = (coding ?? count) && verdictsOf(field);
  if (coding && verdicts) {
    // The kernel looks up what it loads, a byte or two in its own order.
    const loaded = new Uint8Array(2);
    const table = new Uint8Array(256 ** size).map((_, raw) => {
      [loaded[0], loaded[1]] = [raw, raw >> 8];
      return verdicts[numberAt(coding, loaded, 0)];
    });
    return [[size === 1 ? STEP.byte : STEP.twoBytes, at, place(table)]];
  }
  if (!count) return [];
  const steps = [[STEP.count, at, count.max, count.zeroIsOpen ? OPEN : LEGAL]];
  if (count.zeroWhen) steps.push([STEP.zeroWhen, at, count.zeroWhen.at, count.zeroWhen.value]);
  for (const verdict of [ILLEGAL, OPEN])
    if (verdicts?.includes(verdict)) steps.push(itemsStep(field, verdicts, verdict));
  return steps;
}

function refuseOffsets(bytes: Uint8Array, offsets: Uint32Array): never {
  const i = offsets.findIndex((offset, index) => offset > bytes.length || offset < offsets[index - 1]);
  const why =
    offsets[i] > bytes.length ? `past the end of the ${bytes.length} bytes` : `backwards from ${offsets[i - 1]}`;
  throw new RangeError(`offsets[${i}] is ${offsets[i]}, which runs ${why}`);
}

export function createBatchValidator(spec: Spec): BatchValidator {
  const tables = new Map<number, ArrayBufferView>();
  let top = 1024;
  const place: Place = (content) => {
    const address = top;
    top += ((typeof content === 'number' ? content : content.byteLength) + 63) & ~63;
    if (typeof content !== 'number') tables.set(address, content);
    return address;
  };

  const slotCount = FIRST_LAYOUT + spec.layouts.length;
  const rows = new Uint32Array(slotCount * 4);
  for (const { index, fields, size, list, openLengths, protocols } of spec.layouts) {
    const steps = fields.flatMap((field) => stepsOf(field, place));
    for (const { length } of openLengths) steps.push([STEP.openLength, 0, length, [...protocols.values()][0] | OPEN]);
    const program = new Uint32Array((steps.length + 1) * 12);
    steps.forEach((step, i) => program.set(step, i * 12));
    rows.set([size, list?.at ?? 0, list ? 0xff : 0, place(program)], (FIRST_LAYOUT + index) * 4);
  }
  const dispatch = dispatchOf(spec);
  const [pages, entries, slots] = [dispatch.pages, dispatch.entries, rows].map(place);
  const [ends, buckets, offsetsAt, verdictsAt, dataAt] = [
    slotCount * 4,
    slotCount * BUCKET_SIZE,
    CHUNK_TELEGRAMS * 4 + 4,
    CHUNK_TELEGRAMS,
    CHUNK_BYTES + 2 * MAX_SIZE,
  ].map(place);
  // Made at its full size: growing a memory detaches its buffer, after which V8 checks every typed array access in the process.
  const memory = new WebAssembly.Memory({ initial: Math.ceil(top / 0x10000) });
  const kernel = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(BINARY, 'base64')), { env: { memory } });
  const validateChunk = kernel.exports.validateChunk as ValidateChunk;
  const heap = new Uint8Array(memory.buffer);
  for (const [address, table] of tables) heap.set(new Uint8Array(table.buffer), address);
  const heapOffsets = new Uint32Array(memory.buffer, offsetsAt);

  return function validateBatch(bytes, offsets, verdicts = new Uint8Array(Math.max(0, offsets.length - 1))) {
    if (!(bytes instanceof Uint8Array && offsets instanceof Uint32Array))
      throw new TypeError('validateBatch takes a Uint8Array and a Uint32Array');
    if (offsets[0] > bytes.length) refuseOffsets(bytes, offsets);
    for (let first = 0, count; first < offsets.length - 1; first += count) {
      const start = offsets[first];
      count = Math.min(CHUNK_TELEGRAMS, offsets.length - 1 - first);
      while (count > 1 && offsets[first + count] - start > CHUNK_BYTES) count >>= 1;
      const end = offsets[first + count];
      if (end < start || end > bytes.length) refuseOffsets(bytes, offsets);
      // Only a single telegram can be longer than a chunk, and its length alone condemns it.
      heap.set(bytes.subarray(start, Math.min(end, start + CHUNK_BYTES)), dataAt);
      heapOffsets.set(offsets.subarray(first, first + count + 1));
      const wrong = validateChunk(
        count,
        offsetsAt,
        dataAt - start,
        verdictsAt,
        pages,
        entries,
        slots,
        slotCount,
        ends,
        buckets,
        BUCKET_SIZE,
      );
      if (wrong >= 0) refuseOffsets(bytes, offsets);
      verdicts.set(heap.subarray(verdictsAt, verdictsAt + count), first);
    }
    return verdicts;
  };
}
