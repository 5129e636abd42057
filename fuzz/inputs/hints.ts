/**
 * Turns a comparison that the target made into changes that may satisfy it: wherever one operand stands in the input,
 * write the other. Neither needs to be a literal, so values from tables and other fields work too.
 */
import type { Field } from '../../src/spec/field.js';
import { IDENTIFIER_SIZE } from '../../src/spec/header.js';

const MAX_PLACES = 48;

/** Proposes to write `content` at `at`, because of the comparison at `site`. Bytes are Latin-1 strings in here. */
export type OnHint = (site: number, at: number, content: string) => void;

type Propose = (at: number, content: string) => void;

const reversed = (text: string): string => [...text].reverse().join('');

function placesOf(input: string, pattern: string): number[] {
  const places = [];
  for (
    let at = input.indexOf(pattern);
    at >= 0 && pattern !== '' && places.length < MAX_PLACES;
    at = input.indexOf(pattern, at + 1)
  )
    places.push(at);
  return places;
}

function replaceNumber(input: string, from: string, to: string, propose: Propose): void {
  let width = 8;
  while (width > 1 && from[width - 1] === '\0' && to[width - 1] === '\0') width--;
  if (width === 1) return placesOf(input, from[0]).forEach((at) => propose(at, to[0]));
  const pattern = from.slice(0, width);
  const [little, big] = [placesOf(input, pattern), placesOf(input, reversed(pattern))];
  // Beside a bound lie the values that pass it.
  for (const step of little.length + big.length > 0 ? [0n, 1n, -1n] : []) {
    const number = Buffer.from(to, 'latin1');
    number.writeBigUInt64LE(BigInt.asUintN(64, number.readBigUInt64LE() + step));
    const content = number.toString('latin1', 0, width);
    for (const at of little) propose(at, content);
    for (const at of big) propose(at, reversed(content));
  }
}

function replaceText(input: string, identifiers: Field[], from: string, to: string, propose: Propose): void {
  const places = placesOf(input, from);
  for (const at of places)
    for (const start of new Set([at, at + from.length - to.length]))
      if (start >= 0 && start + to.length <= input.length) propose(start, to);
  // A text that is nowhere to be found was trimmed or folded first, and could have come from any identifier.
  const lost = places.length === 0 && !input.includes(to);
  for (const { at } of identifiers) {
    if (to.length <= IDENTIFIER_SIZE && (lost || places.includes(at)))
      for (const padding of '\0_') propose(at, to.padEnd(IDENTIFIER_SIZE, padding));
  }
}

/** `records` are in the form of the `comparisons` reply. */
export function findHints(bytes: Uint8Array, identifiers: Field[], records: Buffer, onHint: OnHint): void {
  const input = Buffer.from(bytes).toString('latin1');
  const text = records.toString('latin1');
  const done = new Set<string>();
  for (let at = 0, end; at + 7 <= records.length; at = end) {
    const [site, kind, middle] = [records.readUInt32LE(at), records[at + 4], at + 7 + records[at + 5]];
    end = middle + records[at + 6];
    if (done.size === done.add(text.slice(at, end)).size) continue;
    const operands = [text.slice(at + 7, middle), text.slice(middle, end)];
    const isHex = kind === 1 && operands.every((operand) => /^([\da-f]{2})+$/i.test(operand));
    const propose: Propose = (place, content) => onHint(site, place, content);
    for (const [a, b] of isHex
      ? [operands, operands.map((operand) => Buffer.from(operand, 'hex').toString('latin1'))]
      : [operands]) {
      for (const [from, to] of [
        [a, b],
        [b, a],
      ]) {
        if (kind === 0) replaceNumber(input, from, to, propose);
        else replaceText(input, identifiers, from, to, propose);
      }
    }
  }
}
