/**
 * The fast codec: JavaScript written from the tables when a codec is created.
 * Each telegram gets straight-line code with constant offsets, and an object literal of its own.
 * Names from the tables enter that code only through JSON.stringify.
 *
 * `inspect` returns a status: LEGAL, OPEN, or ILLEGAL with the failed check and its offset in the upper bits.
 */
import { type Check, ILLEGAL, OPEN, type Problem, problemAt } from '../spec/check.js';
import { type Field, verdictsOf } from '../spec/field.js';
import {
  HEADER_SIZE,
  IDENTIFIER_SIZE,
  isGraphic,
  MAX_SIZE,
  PROTOCOLS,
  RECEIVER_AT,
  SENDER_AT,
} from '../spec/header.js';
import type { Coding } from '../spec/number.js';
import type { Layout, Spec } from '../spec/spec.js';
import { BAD_PROTOCOL, BAD_TYPE, dispatchOf, FIRST_LAYOUT, NO_TABLES } from './dispatch.js';
import { runGenerated, times } from './generate.js';

export type Decoded<T> = { ok: true; telegram: T } | { ok: false; problem: Problem };

export interface FastCodec {
  inspect(bytes: Uint8Array): number;
  decode(bytes: Uint8Array): Decoded<unknown>;
}

const OFFSET_SHIFT = 19;

export function failedCheck(spec: Spec, status: number): Check {
  return spec.checks[(status & ((1 << OFFSET_SHIFT) - 1)) >> 2];
}

export function problemOfStatus(spec: Spec, bytes: Uint8Array, status: number): Problem {
  return problemAt(failedCheck(spec, status), bytes, status >> OFFSET_SHIFT, spec.bigEndian);
}

const failure = (check: Check, offset: number | string): string =>
  `(${offset}) << ${OFFSET_SHIFT} | ${(check.index << 2) | ILLEGAL}`;
const functionName = (verb: string, layout: Layout): string =>
  `${verb}${layout.name.replace(/[^A-Za-z0-9]/g, '')}_${layout.index}`;

/** Makes values of ours reachable from the generated code. */
type Bind = (value: unknown) => string;

/** 0 for a graphic character, 1 for NUL, 2 for anything else. */
const CLASSES = Uint8Array.from({ length: 256 }, (_, code) => (isGraphic(code) ? 0 : code === 0 ? 1 : 2));

/** The way out for an identifier that isn't plainly legal: finds its status byte by byte. The last three are indices of checks. */
function textStatus(bytes: Uint8Array, at: number, check: number, padding: number, spacing: number): number {
  const limit = at + IDENTIFIER_SIZE;
  let end = at;
  while (end < limit && CLASSES[bytes[end]] === 0) end++;
  let failed = check;
  let offset = end;
  if (end === limit || bytes[end] === 0) {
    failed = padding;
    while (offset < limit && bytes[offset] === 0) offset++;
  }
  if (offset === limit) {
    if (spacing < 0 || end === at) return OPEN;
    failed = spacing;
    offset = bytes[at] === 0x20 ? at : end - 1;
  }
  return (offset << OFFSET_SHIFT) | (failed << 2) | ILLEGAL;
}

/** One comparison for ASCII. V8 would put a bounds check on a table, and spill what it read. */
const isOdd = (code: string): string => `(${code} - 32 >>> 0 > 94 && ${code} < 160)`;

const isPlainPartner = (byte: (i: number) => string): string =>
  `!(${times(IDENTIFIER_SIZE, (i) => isOdd(byte(i)), ' || ')}) && ${byte(0)} !== 95 && ${byte(0)} !== 32 && ${byte(IDENTIFIER_SIZE - 1)} !== 32`;

/** The way out of `readIdentifier` once it has read `length` characters. */
function endOfText(length: number): string {
  if (length === 0) return 'break plain;';
  const padding =
    times(IDENTIFIER_SIZE - length, (i) => (i === 0 ? `c${length}` : `b[at + ${length + i}]`), ' | ') || '0';
  return `{
    if ((${padding}) !== 0 || c0 === 32 || c${length - 1} === 32) break plain;
    return String.fromCharCode(${times(length, (i) => `c${i}`, ', ')});
  }`;
}

/**
 * `isPlainText` has no branch that depends on the length of the text. `readIdentifier` and `readPartner` check and read
 * in one pass, and give the text or a status. They make the rare call of `readOddText` themselves, because V8 would
 * compile each telegram's code again when it first made one.
 */
const HELPERS = `
  function isPlainText(b, at) {
    let c, classes = 0, nuls = 0;
    ${times(IDENTIFIER_SIZE, (i) => `c = CLASSES[b[at + ${i}]]; classes |= c; nuls = nuls + nuls + c | 0;`, '\n')}
    const length = Math.clz32(nuls) - ${32 - IDENTIFIER_SIZE};
    return classes < 2 && (nuls & nuls + 1) === 0 && length > 0 && b[at] !== 32 && b[at + length - 1] !== 32;
  }
  function readIdentifier(b, at, check, padding, spacing) {
    plain: {
      ${times(IDENTIFIER_SIZE, (i) => `const c${i} = b[at + ${i}]; if ${isOdd(`c${i}`)} ${endOfText(i)}`, '\n')}
      ${endOfText(IDENTIFIER_SIZE)}
    }
    return readOddText(b, at, check, padding, spacing);
  }
  ${[SENDER_AT, RECEIVER_AT]
    .map(
      (at) => `function readPartner${at}(b, at, check, padding, spacing) {
    const ${times(IDENTIFIER_SIZE, (i) => `c${i} = b[${at + i}]`, ', ')};
    if (${isPlainPartner((i) => `c${i}`)}) return String.fromCharCode(${times(IDENTIFIER_SIZE, (i) => `c${i}`, ', ')});
    return readOddText(b, at, check, padding, spacing);
  }`,
    )
    .join('\n')}
  function readOddText(b, at, check, padding, spacing) {
    const status = textStatus(b, at, check, padding, spacing);
    if (status !== ${OPEN}) return status;
    const text = String.fromCharCode(${times(IDENTIFIER_SIZE, (i) => `b[at + ${i}]`, ', ')});
    let end = 0;
    while (end < ${IDENTIFIER_SIZE} && b[at + end] !== 0) end++;
    return text.slice(0, end);
  }
  function readItems(b, from, to, names) {
    const items = new Array(to - from);
    for (let i = from; i < to; i++) items[i - from] = names[b[i]];
    return items;
  }
  function readBytes(b, from, to) {
    const items = new Array(to - from);
    for (let i = from; i < to; i++) items[i - from] = b[i];
    return items;
  }`;

function textArguments({ at, check, padding, spacing }: Field): string {
  return `b, ${at}, ${check.index}, ${padding!.index}, ${spacing?.index ?? -1}`;
}

function numberAt(coding: Coding, at: number | string): string {
  const [first, second] = [`b[${at}]`, `b[${at} + 1]`];
  return {
    byte: first,
    high: `${first} >> 4`,
    low: `${first} & 15`,
    little: `${second} << 8 | ${first}`,
    big: `${first} << 8 | ${second}`,
  }[coding];
}

function inspectField(field: Field, bind: Bind, fail = failure): string {
  const { at, size, check, count } = field;
  if (field.padding) {
    const isPlain = field.kind === 'partner' ? isPlainPartner((i) => `b[${at + i}]`) : `isPlainText(b, ${at})`;
    return `if (!(${isPlain})) { const text = textStatus(${textArguments(field)}); if (text !== ${OPEN}) return text; status = ${OPEN}; }`;
  }
  if (field.kind === 'bytes') {
    if (!field.nonZero) return '';
    return `{ let zeros = 0; for (let i = ${at}; i < ${at + size}; i++) if (b[i] === 0) zeros++;
      if (zeros === ${size}) return ${fail(check, at)}; if (zeros > 0) status = ${OPEN}; }`;
  }
  const verdicts = verdictsOf(field);
  const judge = (i: number | string): string => {
    const verdict = `${bind(verdicts)}[${numberAt(field.coding ?? 'byte', i)}]`;
    return `{ if (${verdict} === ${ILLEGAL}) return ${fail(check, i)}; ${field.openValues.size > 0 ? `status |= ${verdict};` : ''} }`;
  };
  if (!count) return verdicts ? judge(at) : '';
  const { max, zeroWhen } = count;
  return `if (b[${at}] > (${zeroWhen ? `b[${zeroWhen.at}] === ${zeroWhen.value} ? 0 : ` : ''}${max})) return ${fail(count.check, at)};
    ${count.zeroIsOpen ? `if (b[${at}] === 0) status = ${OPEN};` : ''}
    ${verdicts ? `for (let i = ${at + 1}; i < n; i++) ${judge('i')}` : ''}`;
}

function sizeOf({ size, list }: Layout): string {
  return list ? `n < ${size} ? ${size} : ${size} + b[${list.at}]` : `${size}`;
}

function atOpenLength({ openLengths }: Layout, result: string): string {
  return openLengths.map(({ length }) => `if (n === ${length}) return ${result};`).join('\n');
}

function inspectLayout(layout: Layout, bind: Bind): string {
  const { misplaced } = layout;
  return `function ${functionName('inspect', layout)}(b, n, status) {
    if (status === ${ILLEGAL}) return ${failure(misplaced, misplaced.reads === 'byte' ? 0 : 1)};
    ${atOpenLength(layout, `inspectHeader(b) || ${OPEN}`)}
    const size = ${sizeOf(layout)};
    if (n !== size) return ${failure(layout.length, 'n < size ? n : size')};
    const header = inspectHeader(b);
    if ((header & ${ILLEGAL}) !== 0) return header;
    ${layout.fields
      .slice(2)
      .map((field) => inspectField(field, bind))
      .join('\n')}
    return status | header;
  }`;
}

function readValue(field: Field, bind: Bind): string {
  const { at, size, kind, coding } = field;
  if (kind === 'identifier') return `text${at}`;
  if (kind === 'bytes')
    return size <= 8 ? `[${times(size, (i) => `b[${at + i}]`, ', ')}]` : `readBytes(b, ${at}, ${at + size})`;
  const plain = [...field.values.values()].every((name) => typeof name === 'number');
  if (plain) return coding ? numberAt(coding, at) : `readBytes(b, ${at + 1}, n)`;
  const names = bind(Array.from({ length: 1 << field.bits }, (_, value) => field.values.get(value) ?? value));
  return coding ? `${names}[${numberAt(coding, at)}]` : `readItems(b, ${at + 1}, n, ${names})`;
}

/** Declares a variable with the text of an identifier, or gives up if that is illegal. */
function readText(field: Field): string {
  const { at, kind } = field;
  return `const text${at} = ${kind === 'partner' ? `readPartner${at}` : 'readIdentifier'}(${textArguments(field)});
    if (typeof text${at} === 'number') return text${at};`;
}

/** The function gives the telegram, or a status. The cheap checks go first; when one fails it gives 0, and `inspect` finds the first problem. */
function readLayout(layout: Layout, bind: Bind): string {
  const payload = layout.fields.slice(2);
  return `function ${functionName('read', layout)}(b, n, protocol) {
    let status = 0;
    ${atOpenLength(layout, 'readUnknown(b, n, protocol)')}
    if (n !== (${sizeOf(layout)})) return 0;
    ${payload
      .filter(({ padding }) => !padding)
      .map((field) => inspectField(field, bind, () => '0'))
      .join('\n')}
    ${layout.fields
      .filter(({ padding }) => padding)
      .map(readText)
      .join('\n')}
    return {
      type: ${JSON.stringify(layout.name)}, protocol, sender: text${SENDER_AT}, receiver: text${RECEIVER_AT},
      ${payload.map((field) => `${JSON.stringify(field.name)}: ${readValue(field, bind)}`).join(', ')}
    };
  }`;
}

export function compileFast(spec: Spec): FastCodec {
  const scope = new Map<string, unknown>(
    Object.entries({ ...dispatchOf(spec), CLASSES, textStatus, problemOfStatus, spec }),
  );
  const bind: Bind = (value) => {
    scope.set(`table${scope.size}`, value);
    return `table${scope.size - 1}`;
  };
  const cases = (call: (layout: Layout) => string): string =>
    spec.layouts.map((layout) => `case ${FIRST_LAYOUT + layout.index}: return ${call(layout)};`).join('\n');
  const protocolNames = bind(
    Array.from({ length: 256 }, (_, byte) => PROTOCOLS.find(({ value }) => value === byte)?.name ?? ''),
  );
  const [low, high] = spec.bigEndian ? [2, 1] : [1, 2];
  const entry = 'entries[pages[b[0] << 8 | b[2]] << 8 | b[1]]';
  const source = `'use strict';
    ${HELPERS}
    ${spec.layouts.map((layout) => inspectLayout(layout, bind) + readLayout(layout, bind)).join('\n')}
    function inspectHeader(b) {
      let status = 0;
      ${spec.partners.map((field) => inspectField(field, bind)).join('\n')}
      return status;
    }
    function inspect(b) {
      const n = b.length;
      if (n < ${HEADER_SIZE}) return ${failure(spec.header.minLength, 'n')};
      const entry = ${entry};
      switch (entry >> 2) {
        case ${BAD_PROTOCOL}: return ${failure(spec.header.protocol, 0)};
        case ${BAD_TYPE}: ${[...spec.messageTypes].map(([protocol, check]) => `if (b[0] === ${protocol}) return ${failure(check, 1)};`).join('\n')}
        case ${NO_TABLES}: return n > ${MAX_SIZE} ? ${failure(spec.header.maxLength, MAX_SIZE)} : inspectHeader(b) || ${OPEN};
        ${cases((layout) => `${functionName('inspect', layout)}(b, n, entry & 3)`)}
      }
    }
    function readTelegram(b, n) {
      const entry = ${entry}, protocol = ${protocolNames}[b[0]];
      if ((entry & ${ILLEGAL}) !== 0 || n > ${MAX_SIZE}) return 0;
      switch (entry >> 2) {
        ${cases((layout) => `${functionName('read', layout)}(b, n, protocol)`)}
      }
      return readUnknown(b, n, protocol);
    }
    function readUnknown(b, n, protocol) {
      ${spec.partners.map(readText).join('\n')}
      return { type: 'Unknown', protocol, sender: text${SENDER_AT}, receiver: text${RECEIVER_AT}, messageType: b[${high}] << 8 | b[${low}], payload: readBytes(b, ${HEADER_SIZE}, n) };
    }
    function decode(b) {
      const n = b.length, telegram = n < ${HEADER_SIZE} ? 0 : readTelegram(b, n);
      return typeof telegram === 'number' ? { ok: false, problem: problemOfStatus(spec, b, telegram || inspect(b)) } : { ok: true, telegram };
    }
    return { inspect, decode };`;
  return runGenerated(scope, source);
}
