/** Verdicts on single fields, without a branch. Callers inline them, since a call would cost as much as they do. */
import { ANY_IDENTIFIER, CONSTANTS } from '../memory';

export const ILLEGAL: u32 = 1;
export const OPEN: u32 = 2;
const SPACE: u8 = 0x20;
const UNDERSCORE: u8 = 0x5f;
const DELETE: u8 = 0x7f;

/** V8 builds a constant vector anew wherever it is used, and loading one is cheaper. */
const ONES = CONSTANTS;
const SPACES = ONES + 16;
const DELETES = SPACES + 16;
/** How many characters are not graphic, from 0x01 and from 0x7F. */
const LOW_CONTROLS = DELETES + 16;
const HIGH_CONTROLS = LOW_CONTROLS + 16;
const ALL_BUT_LAST = HIGH_CONTROLS + 16;
/** For the three loads that cover both partners, the least plain character in each place. */
const FLOORS = ALL_BUT_LAST + 16;
/** For the first two, an underscore in the first place of a partner. */
const UNDERSCORES = FLOORS + 48;
/** The verdicts on the first character of an element ID, and on the first and the last of a partner. */
const ID_START = UNDERSCORES + 32;
const PARTNER_START = ID_START + 256;
const PARTNER_END = PARTNER_START + 256;

export function writeConstants(): void {
  memory.fill(ONES, 1, 16);
  memory.fill(SPACES, SPACE, 16);
  memory.fill(DELETES, DELETE, 16);
  memory.fill(LOW_CONTROLS, 0x1f, 16);
  memory.fill(HIGH_CONTROLS, 0x21, 16);
  memory.fill(ALL_BUT_LAST, 0xff, 15);
  memory.fill(FLOORS, SPACE, 48);
  // No space in the first or last place of the sender, or of the receiver.
  store<u8>(FLOORS, SPACE + 1);
  store<u8>(FLOORS + 19, SPACE + 1);
  store<u8>(FLOORS + 20, SPACE + 1);
  store<u8>(FLOORS + 47, SPACE + 1);
  store<u8>(UNDERSCORES, UNDERSCORE);
  store<u8>(UNDERSCORES + 20, UNDERSCORE);
  store<u8>(ID_START, OPEN);
  store<u8>(ID_START + SPACE, ILLEGAL);
  store<u8>(PARTNER_START + SPACE, OPEN);
  store<u8>(PARTNER_START + UNDERSCORE, OPEN);
  store<u8>(PARTNER_END, OPEN);
  store<u8>(PARTNER_END + SPACE, OPEN);
  memory.fill(ANY_IDENTIFIER, UNDERSCORE, 20);
}

/** Not zero where `a` or `b` is one of `count` values from `first` up. */
function eitherWithin(a: v128, b: v128, first: v128, count: v128): v128 {
  return i8x16.sub_sat_u(count, i8x16.min_u(i8x16.sub(a, first), i8x16.sub(b, first)));
}

/** Before a NUL, `badEnd` is wrong. Before anything else, a NUL is. */
function wrongBefore(text: v128, next: v128, badEnd: v128): v128 {
  return i8x16.eq(text, v128.and(i8x16.eq(next, i8x16.splat(0)), badEnd));
}

/** Whether it is anything but graphic characters, not ending in `badEnd`, and then NULs. Two overlapping loads cover its 20 bytes. */
function isMalformed(at: usize, badEnd: v128): bool {
  const head = v128.load(at),
    tail = v128.load(at, 4);
  const controls = v128.or(
    inline.always(eitherWithin(head, tail, v128.load(0, ONES), v128.load(0, LOW_CONTROLS))),
    inline.always(eitherWithin(head, tail, v128.load(0, DELETES), v128.load(0, HIGH_CONTROLS))),
  );
  const disorder = v128.or(
    inline.always(wrongBefore(head, v128.load(at, 1), badEnd)),
    inline.always(wrongBefore(tail, v128.and(v128.load(at, 5), v128.load(0, ALL_BUT_LAST)), badEnd)),
  );
  return v128.any_true(v128.or(controls, disorder));
}

export function judgeIdentifier(at: usize): u32 {
  return u32(inline.always(isMalformed(at, v128.load(0, SPACES)))) | load<u8>(load<u8>(at), ID_START);
}

/** It may end in any graphic character. */
export function judgePartner(at: usize): u32 {
  const ends: u32 = load<u8>(load<u8>(at), PARTNER_START) | load<u8>(load<u8>(at, 19), PARTNER_END);
  return u32(inline.always(isMalformed(at, v128.load(0, DELETES)))) | ends;
}

/** Whether sender or receiver is not both legal and ASCII. Adding one makes 0x7F and all above it small or negative. */
export function hasOddPartner(telegram: usize): bool {
  const a = v128.load(telegram, 3),
    b = v128.load(telegram, 19),
    c = v128.load(telegram, 27),
    ones = v128.load(0, ONES);
  const plain = v128.and(
    v128.and(
      i8x16.gt_s(i8x16.add(a, ones), v128.load(0, FLOORS)),
      i8x16.gt_s(i8x16.add(b, ones), v128.load(0, FLOORS + 16)),
    ),
    i8x16.gt_s(i8x16.add(c, ones), v128.load(0, FLOORS + 32)),
  );
  const underscored = v128.or(i8x16.eq(a, v128.load(0, UNDERSCORES)), i8x16.eq(b, v128.load(0, UNDERSCORES + 16)));
  return i8x16.bitmask(v128.andnot(plain, underscored)) != 0xffff;
}

export function judgeNonZero(at: usize, length: u32): u32 {
  let zeros: u32 = 0;
  for (let i: u32 = 0; i < length; i++) zeros += u32(load<u8>(at + i) == 0);
  return u32(zeros == length) | (u32(zeros != 0) << 1);
}

/**
 * Whether a list has an item that is not in a set. A value's low half picks a row of the set, its high half a bit.
 * Reads `max` items, and ignores those past the count.
 */
export function hasOtherItem(at: usize, max: u32, low: v128, high: v128): bool {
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
  return v128.any_true(wrong);
}
