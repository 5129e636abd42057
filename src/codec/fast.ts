/**
 * The fast codec: JavaScript written from the tables when a codec is created.
 * Each telegram gets straight-line code with constant offsets, and an object literal of its own.
 * Names from the tables enter that code only through JSON.stringify.
 */
import { type Check, ILLEGAL, OPEN, type Problem } from '../spec/check.js';
import { type Field, verdictsOf } from '../spec/field.js';
import { HEADER_SIZE, MAX_SIZE, PROTOCOLS, RECEIVER_AT, SENDER_AT } from '../spec/header.js';
import type { Coding } from '../spec/number.js';
import type { Layout, Spec } from '../spec/spec.js';
import { BAD_PROTOCOL, BAD_TYPE, dispatchOf, FIRST_LAYOUT, NO_TABLES } from './dispatch.js';
import { runGenerated, times } from './generate.js';
import { IDENTIFIER_CODE, IDENTIFIER_SCOPE, inspectText, readTexts } from './identifiers.js';
import { OFFSET_SHIFT, problemReader } from './status.js';

export { failedCheck } from './status.js';

export type Decoded<T> = { ok: true; telegram: T } | { ok: false; problem: Problem };

export interface FastCodec {
  /** Gives a status. */
  inspect(bytes: Uint8Array): number;
  decode(bytes: Uint8Array): Decoded<unknown>;
}

const failure = (check: Check, offset: number | string): string =>
  `(${offset}) << ${OFFSET_SHIFT} | ${(check.index << 2) | ILLEGAL}`;
const functionName = (verb: string, layout: Layout): string =>
  `${verb}${layout.name.replace(/[^A-Za-z0-9]/g, '')}_${layout.index}`;

/** Makes values of ours reachable from the generated code. */
type Bind = (value: unknown) => string;

/** Cutting an array from another is quicker than making one. Loading before storing spares V8 most checks of the arrays. */
const ARRAY_CODE = `
  const ZEROS = Array.from({ length: ${MAX_SIZE} }, () => 0);
  function readItems(b, from, to, names) {
    const count = to - from, items = new Array(count);
    for (let i = 0; i < count; i++) {
      const item = names[b[from + i | 0]];
      if (item === null) return 0;
      items[i] = item;
    }
    return items;
  }
  function readBytes(b, from, to) {
    const count = to - from, items = ZEROS.slice(0, count);
    let i = 0;
    for (; i < count - 7; i = i + 8 | 0) {
      const at = from + i | 0, ${times(8, (k) => `c${k} = b[at + ${k} | 0]`, ', ')};
      ${times(8, (k) => `items[i + ${k} | 0] = c${k};`, ' ')}
    }
    for (; i < count; i++) items[i] = b[from + i];
    return items;
  }`;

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

/** When `reading`, a failure gives 0, and the items of a list are left to `readItems`. */
function inspectField(field: Field, bind: Bind, reading = false): string {
  const fail = reading ? () => '0' : failure;
  const { at, size, check, count } = field;
  if (field.padding) return inspectText(field);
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
    ${verdicts && !reading ? `for (let i = ${at + 1}; i < n; i++) ${judge('i')}` : ''}`;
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
  if (plain && coding) return numberAt(coding, at);
  if (plain && field.values.size === 256) return `readBytes(b, ${at + 1}, n)`;
  const names = bind(Array.from({ length: 1 << field.bits }, (_, value) => field.values.get(value) ?? null));
  return coding ? `${names}[${numberAt(coding, at)}]` : `readItems(b, ${at + 1}, n, ${names})`;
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
      .map((field) => inspectField(field, bind, true))
      .join('\n')}
    ${layout.list ? `const items = ${readValue(layout.list, bind)}; if (items === 0) return 0;` : ''}
    ${readTexts(layout.fields)}
    return {
      type: ${JSON.stringify(layout.name)}, protocol, sender: text${SENDER_AT}, receiver: text${RECEIVER_AT},
      ${payload.map((field) => `${JSON.stringify(field.name)}: ${field === layout.list ? 'items' : readValue(field, bind)}`).join(', ')}
    };
  }`;
}

export function compileFast(spec: Spec): FastCodec {
  const scope = new Map<string, unknown>(
    Object.entries({ ...dispatchOf(spec), ...IDENTIFIER_SCOPE, problemOfStatus: problemReader(spec) }),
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
    ${IDENTIFIER_CODE}
    ${ARRAY_CODE}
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
      ${readTexts(spec.partners)}
      return { type: 'Unknown', protocol, sender: text${SENDER_AT}, receiver: text${RECEIVER_AT}, messageType: b[${high}] << 8 | b[${low}], payload: readBytes(b, ${HEADER_SIZE}, n) };
    }
    function decode(b) {
      const n = b.length, telegram = n < ${HEADER_SIZE} ? 0 : readTelegram(b, n);
      return typeof telegram === 'number' ? { ok: false, problem: problemOfStatus(b, telegram || inspect(b)) } : { ok: true, telegram };
    }
    return { inspect, decode };`;
  return runGenerated(scope, source);
}
