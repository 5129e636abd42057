/**
 * Turns a comparison that the target made into inputs that may satisfy it: wherever one operand stands in the input,
 * write the other. Neither needs to be a literal, so values from tables and other fields work too.
 */
import { patched, withText } from '../../src/codec/samples.js';
import type { Field } from '../../src/spec/field.js';
import { IDENTIFIER_SIZE } from '../../src/spec/header.js';

const MAX_PLACES = 48;

/** `hint` names the change, so that a caller can tell whether it has tried the like before. */
type Offer = (candidate: Uint8Array, hint: string) => void;

function placesOf(input: Buffer, pattern: Uint8Array): number[] {
  const places = [];
  for (let at = input.indexOf(pattern); at >= 0 && pattern.length > 0 && places.length < MAX_PLACES; at = input.indexOf(pattern, at + 1)) places.push(at);
  return places;
}

function replaceNumber(input: Buffer, from: Buffer, to: Buffer, offer: Offer): void {
  const width = Math.max(1, ...[from, to].map((number) => number.findLastIndex((byte) => byte !== 0) + 1));
  const wanted = to.readBigUInt64LE();
  // Around a wide bound lie the values that pass it. Single bytes get every value anyway.
  for (const step of width === 1 ? [0n] : [0n, 1n, -1n]) {
    const replacement = new Uint8Array(BigUint64Array.of(wanted + step).buffer, 0, width);
    const pattern = Uint8Array.from(from.subarray(0, width));
    for (const [find, put] of width === 1 ? [[pattern, replacement]] : [[pattern, replacement], [pattern.toReversed(), replacement.toReversed()]]) {
      for (const at of placesOf(input, find)) offer(patched(input, at, put), `${at} ${put.join()}`);
    }
  }
}

function replaceText(input: Buffer, identifiers: Field[], from: Buffer, to: Buffer, offer: Offer): void {
  const text = to.toString('latin1');
  const places = placesOf(input, from);
  for (const at of places) {
    for (const start of new Set([at, at + from.length - to.length])) if (start >= 0 && start + to.length <= input.length) offer(patched(input, start, to), `${start} ${text}`);
  }
  // A text that is nowhere to be found was trimmed or folded first, and could have come from any identifier.
  const lost = places.length === 0 && !input.includes(to);
  for (const field of identifiers) {
    if (to.length > IDENTIFIER_SIZE || !(lost || places.includes(field.at))) continue;
    for (const padding of ['\0', '_']) offer(withText(input, field, text.padEnd(IDENTIFIER_SIZE, padding)), `${field.at} ${text}${padding}`);
  }
}

/** `records` are in the form of the `comparisons` reply. */
export function offerCandidates(input: Buffer, identifiers: Field[], records: Buffer, offer: Offer): void {
  const done = new Set<string>();
  for (let at = 0; at + 7 <= records.length; ) {
    const [site, kind, middle] = [records.readUInt32LE(at), records[at + 4], at + 7 + records[at + 5]];
    const end = middle + records[at + 6];
    const operands = [records.subarray(at + 7, middle), records.subarray(middle, end)];
    const key = records.toString('latin1', at + 4, end);
    at = end;
    if (done.has(key)) continue;
    done.add(key);
    const texts = operands.map((operand) => operand.toString('latin1'));
    const forms = kind === 1 && texts.every((text) => /^([\da-f]{2})+$/i.test(text)) ? [operands, texts.map((text) => Buffer.from(text, 'hex'))] : [operands];
    const atSite: Offer = (candidate, hint) => offer(candidate, `${site} ${hint}`);
    for (const [from, to] of forms.flatMap((form) => [form, form.toReversed()])) {
      if (kind === 0) replaceNumber(input, from, to, atSite);
      else replaceText(input, identifiers, from, to, atSite);
    }
  }
}
