/** Writes a decoded telegram, then has the fast codec judge the bytes, so that the rules stand in one place. */
import { ILLEGAL } from '../spec/check.js';
import { HEADER_SIZE, IDENTIFIER_SIZE, MAX_SIZE, PROTOCOLS } from '../spec/header.js';
import { writeNumber } from '../spec/number.js';
import { type Layout, layoutOf, openLengthOf, type Spec, writeMessageType } from '../spec/spec.js';
import { failedCheck, type FastCodec, problemOfStatus } from './fast.js';
import { runGenerated, times } from './generate.js';

/** The bytes of a telegram, in a buffer that the next call overwrites. */
export type Writer = (telegram: unknown) => Uint8Array;

type TextWriter = (key: string, at: number, text: unknown) => void;

/** What a byte may be given as. There are few names, so searching them is faster than hashing. */
interface Known {
  names: string[];
  bytes: number[];
  /** 1 for a byte that is given as a number. */
  numbers: Uint8Array;
}

function knownOf(values: Iterable<[number, string | number]>, bits = 8): Known {
  const known: Known = { names: [], bytes: [], numbers: new Uint8Array(1 << bits) };
  for (const [byte, name] of values) {
    if (typeof name === 'number') known.numbers[byte] = 1;
    else known.bytes[known.names.push(name) - 1] = byte;
  }
  return known;
}

const PROTOCOL_BYTES = knownOf(PROTOCOLS.map(({ name, value }) => [value, name]));
const ANY_BYTE = knownOf(Array.from({ length: 256 }, (_, value) => [value, value]));

function refuse(key: string, reason: string): never {
  throw new Error(`cannot encode ${key}: ${reason}`);
}

function refuseValue(key: string, value: unknown, { names, numbers }: Known): never {
  const choices = names.map((name) => `"${name}"`);
  if (numbers.includes(1)) choices.push(`a whole number from ${numbers.indexOf(1)} to ${numbers.lastIndexOf(1)}`);
  return refuse(
    key,
    `${typeof value === 'string' ? JSON.stringify(value) : String(value)} is not one of ${choices.join(', ')}`,
  );
}

function byteFor(key: string, value: unknown, known: Known): number {
  if (typeof value === 'number' && (value & 0xffff) === value && known.numbers[value] === 1) return value;
  const { names } = known;
  for (let i = 0; i < names.length; i++) if (names[i] === value) return known.bytes[i];
  return refuseValue(key, value, known);
}

function refuseText(key: string, text: unknown): never {
  if (typeof text !== 'string') refuse(key, 'it must be a string');
  if (text.length > IDENTIFIER_SIZE) refuse(key, `it has ${text.length} characters, and ${IDENTIFIER_SIZE} fit`);
  return refuse(key, `${JSON.stringify(text)} has a character that is not a graphic one of ISO 8859-1 (Latin-1)`);
}

/**
 * Unrolled, which also makes it too long to be inlined: one copy serves every telegram, and is compiled once.
 * `misfits` ends negative, or over 255, if any character is NUL or beyond Latin-1.
 */
function compileText(out: Uint8Array): TextWriter {
  const scope = { out, words: new DataView(out.buffer), refuseText };
  const character = (i: number): string =>
    `case ${i + 1}: c = text.charCodeAt(${i}); misfits |= c | c - 1; out[at + ${i}] = c;`;
  return runGenerated(
    new Map(Object.entries(scope)),
    `return function writeText(key, at, text) {
    if (typeof text !== 'string' || text.length > ${IDENTIFIER_SIZE}) refuseText(key, text);
    let c, misfits = 0;
    ${times(IDENTIFIER_SIZE / 4, (i) => `words.setInt32(at + ${4 * i}, 0);`, ' ')}
    switch (text.length) {
      ${times(IDENTIFIER_SIZE, (i) => character(IDENTIFIER_SIZE - 1 - i), '\n')}
    }
    if (misfits >>> 8 !== 0) refuseText(key, text);
  }`,
  );
}

function writeItems(
  out: Uint8Array,
  at: number,
  key: string,
  items: unknown,
  min: number,
  max: number,
  known: Known,
): number {
  if (!Array.isArray(items) && !(items instanceof Uint8Array)) refuse(key, 'it must be an array');
  if (items.length < min || items.length > max)
    refuse(key, `it has ${items.length} items; permitted: ${min === max ? '' : 'at most '}${max}`);
  for (let i = 0; i < items.length; i++) out[at + i] = byteFor(key, items[i], known);
  return items.length;
}

/** Generated, so that each telegram's properties are read by name in code of its own. The function returns the length. */
function compileLayout(
  spec: Spec,
  { standard, table, fields, size }: Layout,
  out: Uint8Array,
  writeText: TextWriter,
): (telegram: Record<string, unknown>) => number {
  const head = new Uint8Array(3);
  writeMessageType(spec, head, table.messageType);
  const protocols = knownOf(
    PROTOCOLS.filter(({ value }) => value === (standard.protocol ?? value)).map(({ name, value }) => [value, name]),
  );
  const statements = fields.map(({ name, kind, at, size: length, count, coding }, i) => {
    const key = JSON.stringify(name);
    if (kind === 'byte') return `out[${at}] = byteFor(${key}, t[${key}], known[${i}]);`;
    if (coding) return `writeNumber('${coding}', out, ${at}, byteFor(${key}, t[${key}], known[${i}]));`;
    if (kind === 'bytes') return `writeItems(out, ${at}, ${key}, t[${key}], ${length}, ${length}, ANY_BYTE);`;
    return count
      ? `size += out[${at}] = writeItems(out, ${at + 1}, ${key}, t[${key}], 0, ${count.max}, known[${i}]);`
      : `writeText(${key}, ${at}, t[${key}]);`;
  });
  const scope = {
    out,
    protocols,
    known: fields.map(({ values, bits }) => knownOf(values, bits)),
    writeNumber,
    byteFor,
    writeItems,
    writeText,
    ANY_BYTE,
  };
  return runGenerated(
    new Map(Object.entries(scope)),
    `return function writeTelegram(t) {
    let size = ${size};
    out[0] = byteFor('protocol', t.protocol, protocols); out[1] = ${head[1]}; out[2] = ${head[2]};
    ${statements.join('\n')}
    return size;
  }`,
  );
}

export function createWriter(spec: Spec, { inspect }: FastCodec): Writer {
  const out = new Uint8Array(MAX_SIZE);
  const writeText = compileText(out);
  const views: Uint8Array[] = [];
  const writers = new Map(
    spec.layouts.map((layout) => [layout.name as unknown, compileLayout(spec, layout, out, writeText)]),
  );

  function writeUnknown(telegram: Record<string, unknown>): number {
    const { type, messageType } = telegram;
    if (type !== 'Unknown') refuse('type', `there is no telegram ${JSON.stringify(type)}`);
    if (typeof messageType !== 'number' || (messageType & 0xffff) !== messageType)
      refuse('messageType', 'it must be a 16-bit number');
    out[0] = byteFor('protocol', telegram.protocol, PROTOCOL_BYTES);
    writeMessageType(spec, out, messageType);
    const known = layoutOf(spec, out);
    const length = HEADER_SIZE + ((telegram.payload as unknown[] | undefined)?.length ?? NaN);
    if (known && !openLengthOf(known, length)) refuse('messageType', `it is that of "${known.name}"`);
    for (const { name, at } of spec.partners) writeText(name, at, telegram[name]);
    return HEADER_SIZE + writeItems(out, HEADER_SIZE, 'payload', telegram.payload, 0, MAX_SIZE - HEADER_SIZE, ANY_BYTE);
  }

  return (telegram) => {
    if (typeof telegram !== 'object' || telegram === null) refuse('telegram', 'it must be an object');
    const fields = telegram as Record<string, unknown>;
    const size = (writers.get(fields.type) ?? writeUnknown)(fields);
    const bytes = (views[size] ??= out.subarray(0, size));
    const status = inspect(bytes);
    if (status & ILLEGAL) refuse(failedCheck(spec, status).key, problemOfStatus(spec, bytes, status).message);
    return bytes;
  };
}
