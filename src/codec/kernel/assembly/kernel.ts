/**
 * The SIMD kernel behind validateBatch, in AssemblyScript. It knows no telegram: ../batch.ts lays the tables out
 * in its memory, and owns all of that memory from address 1024 up.
 *
 * The first pass judges every header and sorts the telegrams into one bucket per layout. The second runs each step
 * of a layout's program down its bucket, so that no branch depends on the order of the telegrams.
 * Verdicts are bits that accumulate. Only an open length, in a program's last steps, takes them back.
 */
const ILLEGAL: u32 = 1;
const OPEN: u32 = 2;
const HEADER_SIZE: u32 = 43;
const MAX_SIZE: u32 = 1024;
const NO_TABLES: u32 = 2;
const FIRST_LAYOUT: u32 = 3;
const SPACE: u32 = 0x20;

/** A step is four u32 (kind, offset, two operands) and a set of 256 bits. */
const STEP_SIZE: u32 = 48;
const IDENTIFIER: u32 = 1;
const BYTE: u32 = 2;
const NON_ZERO: u32 = 3;
const COUNT: u32 = 4;
const ZERO_WHEN: u32 = 5;
const TWO_BYTES: u32 = 7;
const OPEN_LENGTH: u32 = 8;

function unprintable(text: v128): v128 {
  return v128.or(i8x16.eq(v128.and(text, i8x16.splat(0x60)), i8x16.splat(0)), i8x16.eq(text, i8x16.splat(0x7f)));
}

/** The length of a well-formed identifier's text, else -1. Two overlapping loads cover its 20 bytes. */
function textLength(at: usize): i32 {
  const head = v128.load(at),
    tail = v128.load(at, 4),
    zero = i8x16.splat(0);
  const nuls = i8x16.bitmask(i8x16.eq(head, zero)) | (i8x16.bitmask(i8x16.eq(tail, zero)) << 4);
  const others =
    i8x16.bitmask(inline.always(unprintable(head))) | (i8x16.bitmask(inline.always(unprintable(tail))) << 4);
  const length = ctz(others | (1 << 20));
  return select<i32>(length, -1, nuls + (1 << length) == 1 << 20);
}

function judgeIdentifier(at: usize): u32 {
  const length = inline.always(textLength(at));
  const spaced = u32(load<u8>(at) == SPACE) | (u32(load<u8>(at + length - 1) == SPACE) & u32(length != 0));
  return u32(length < 0) | spaced | (u32(length == 0) << 1);
}

function judgePartners(at: usize): u32 {
  const a = v128.load(at, 3),
    b = v128.load(at, 19),
    c = v128.load(at, 27);
  // The first and the last character of each, against a space and an underscore.
  const edges = i8x16.shuffle(a, b, 0, 0, 19, 20, 20, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  const doubtful = i8x16.eq(edges, i8x16(32, 95, 32, 32, 95, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32, 32));
  const odd = v128.or(
    v128.or(inline.always(unprintable(a)), inline.always(unprintable(b))),
    inline.always(unprintable(c)),
  );
  if (!v128.any_true(v128.or(odd, doubtful)) && load<u8>(at, 42) != SPACE) return 0;
  return OPEN | u32((inline.always(textLength(at + 3)) | inline.always(textLength(at + 23))) < 0);
}

function judgeNonZero(at: usize, length: u32): u32 {
  let zeros: u32 = 0;
  for (let i: u32 = 0; i < length; i++) zeros += u32(load<u8>(at + i) == 0);
  return u32(zeros == length) | (u32(zeros != 0) << 1);
}

/** A value's low half picks a row of the set, its high half a bit. Reads `max` items, and ignores those past the count. */
function judgeItems(at: usize, max: u32, low: v128, high: v128): u32 {
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  let left = i8x16.sub_sat_u(v128.load8_splat(at), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  let wrong = i8x16.splat(0);
  for (let i: u32 = 0; i < max; i += 16) {
    const items = v128.load(at + i, 1);
    const index = v128.and(items, i8x16.splat(-113));
    const row = v128.or(i8x16.swizzle(low, index), i8x16.swizzle(high, v128.xor(index, i8x16.splat(-128))));
    const absent = i8x16.eq(v128.and(row, i8x16.swizzle(bits, i8x16.shr_u(items, 4))), i8x16.splat(0));
    wrong = v128.or(wrong, v128.and(absent, left));
    left = i8x16.sub_sat_u(left, i8x16.splat(16));
  }
  return u32(v128.any_true(wrong));
}

/** A bucket entry is the address of a telegram, then the address of its verdict. */
function mark(entry: usize, verdict: u32): void {
  const address = load<u32>(entry, 4);
  store<u8>(address, load<u8>(address) | verdict);
}

function runStep(step: usize, from: usize, to: usize, offsets: usize, verdicts: usize): void {
  const kind = load<u32>(step),
    at = load<u32>(step, 4),
    a = load<u32>(step, 8),
    b = load<u32>(step, 12);
  if (kind == IDENTIFIER) {
    for (let e = from; e < to; e += 8) inline.always(mark(e, inline.always(judgeIdentifier(load<u32>(e) + at))));
  } else if (kind == BYTE) {
    for (let e = from; e < to; e += 8) inline.always(mark(e, load<u8>(a + load<u8>(load<u32>(e) + at))));
  } else if (kind == TWO_BYTES) {
    for (let e = from; e < to; e += 8) inline.always(mark(e, load<u8>(a + load<u16>(load<u32>(e) + at))));
  } else if (kind == OPEN_LENGTH) {
    for (let e = from; e < to; e += 8) {
      const verdict: usize = load<u32>(e, 4),
        offset = offsets + (verdict - verdicts) * 4;
      if (load<u32>(offset, 4) - load<u32>(offset) == a) store<u8>(verdict, b | judgePartners(load<u32>(e)));
    }
  } else if (kind == NON_ZERO) {
    for (let e = from; e < to; e += 8) inline.always(mark(e, inline.always(judgeNonZero(load<u32>(e) + at, a))));
  } else if (kind == COUNT) {
    for (let e = from; e < to; e += 8) {
      const count: u32 = load<u8>(load<u32>(e) + at);
      inline.always(mark(e, u32(count > a) | select<u32>(b, 0, count == 0)));
    }
  } else if (kind == ZERO_WHEN) {
    for (let e = from; e < to; e += 8)
      inline.always(mark(e, u32(load<u8>(load<u32>(e) + a) == b) & u32(load<u8>(load<u32>(e) + at) != 0)));
  } else {
    const low = v128.load(step, 16),
      high = v128.load(step, 32);
    for (let e = from; e < to; e += 8)
      inline.always(mark(e, b * inline.always(judgeItems(load<u32>(e) + at, a, low, high))));
  }
}

/**
 * `data` is the address that offset 0 would have. A row of `slots` is four u32: the layout's size, the offset and
 * the mask of its count byte, and its program. Returns -1, or the index of a telegram whose offsets are wrong.
 */
export function validateChunk(
  count: u32,
  offsets: usize,
  data: usize,
  verdicts: usize,
  pages: usize,
  entries: usize,
  slots: usize,
  slotCount: u32,
  ends: usize,
  buckets: usize,
  bucketSize: u32,
): i32 {
  for (let slot: u32 = 0; slot < slotCount; slot++) store<u32>(ends + slot * 4, buckets + slot * bucketSize);
  const last = load<u32>(offsets + count * 4);
  let start = load<u32>(offsets);
  for (let i: u32 = 0; i < count; i++) {
    const end = load<u32>(offsets + i * 4, 4);
    if (end < start || end > last) return i;
    const at = data + start,
      length = end - start;
    start = end;
    const page: u32 = load<u16>(pages + (u32(load<u8>(at)) << 9) + (u32(load<u8>(at, 2)) << 1));
    const found: u32 = load<u16>(entries + (page << 9) + (u32(load<u8>(at, 1)) << 1));
    const slot = found >> 2,
      row = slots + slot * 16;
    const size = load<u32>(row) + (load<u8>(at + load<u32>(row, 4)) & load<u32>(row, 8));
    const misfit = u32(length - HEADER_SIZE > MAX_SIZE - HEADER_SIZE) | (u32(length != size) & u32(slot != NO_TABLES));
    store<u8>(verdicts + i, (found & 3) | misfit | inline.always(judgePartners(at)));
    const entry = load<u32>(ends + slot * 4);
    store<u32>(entry, at);
    store<u32>(entry, verdicts + i, 4);
    store<u32>(ends + slot * 4, entry + 8);
  }
  for (let slot = FIRST_LAYOUT; slot < slotCount; slot++) {
    const from = buckets + slot * bucketSize,
      to = load<u32>(ends + slot * 4);
    for (let step = load<u32>(slots + slot * 16, 12); load<u32>(step) != 0; step += STEP_SIZE)
      runStep(step, from, to, offsets, verdicts);
  }
  const settled = i8x16(0, i8(ILLEGAL), i8(OPEN), i8(ILLEGAL), 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let i: u32 = 0; i < count; i += 16) v128.store(verdicts + i, i8x16.swizzle(settled, v128.load(verdicts + i)));
  return -1;
}
