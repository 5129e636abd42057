/**
 * The fast codec: JavaScript written from the tables when a codec is created.
 * Each telegram gets straight-line code with constant offsets, and an object literal of its own.
 * Names from the tables enter that code only through JSON.stringify.
 *
 * `inspect` returns a status: LEGAL, OPEN, or ILLEGAL with the failed check and its offset in the upper bits.
 */
import { type Check, ILLEGAL, OPEN, type Problem, problemAt } from '../spec/check.js';
import type { Field } from '../spec/field.js';
import { HEADER_SIZE, IDENTIFIER_SIZE, isGraphic, MAX_SIZE, PROTOCOLS, RECEIVER_AT, SENDER_AT } from '../spec/header.js';
import type { Layout, Spec } from '../spec/spec.js';
import { BAD_PROTOCOL, BAD_TYPE, dispatchOf, FIRST_LAYOUT, NO_TABLES } from './dispatch.js';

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

const fail = (check: Check, offset: number | string): string => `(${offset}) << ${OFFSET_SHIFT} | ${(check.index << 2) | ILLEGAL}`;
const times = (count: number, item: (i: number) => string, joint: string): string => Array.from({ length: count }, (_, i) => item(i)).join(joint);
const functionName = (verb: string, layout: Layout): string => `${verb}${layout.name.replace(/[^A-Za-z0-9]/g, '')}_${layout.index}`;

/** Makes values of ours reachable from the generated code. */
type Bind = (value: unknown) => string;

/** 0 for a graphic character, 1 for NUL, 2 for anything else. */
const CLASSES = Uint8Array.from({ length: 256 }, (_, code) => (isGraphic(code) ? 0 : code === 0 ? 1 : 2));

/** The way out for an identifier that isn't plainly legal: finds its status byte by byte. */
function textStatus(bytes: Uint8Array, { at, check, padding, spacing }: Field): number {
  const limit = at + IDENTIFIER_SIZE;
  let end = at;
  while (end < limit && CLASSES[bytes[end]] === 0) end++;
  let failed = check;
  let offset = end;
  if (end === limit || bytes[end] === 0) {
    failed = padding!;
    while (offset < limit && bytes[offset] === 0) offset++;
  }
  if (offset === limit) {
    if (spacing === undefined || end === at) return OPEN;
    failed = spacing;
    offset = bytes[at] === 0x20 ? at : end - 1;
  }
  return (offset << OFFSET_SHIFT) | (failed.index << 2) | ILLEGAL;
}

/** `textLength` is the length of a plainly legal element ID, else 0. It has no branch that depends on that length. */
const TEXT_HELPERS = `
  function textLength(b, at) {
    let c, classes = 0, nuls = 0;
    ${times(IDENTIFIER_SIZE, (i) => `c = CLASSES[b[at + ${i}]]; classes |= c; nuls = nuls + nuls + c | 0;`, '\n')}
    const length = Math.clz32(nuls) - ${32 - IDENTIFIER_SIZE};
    return classes > 1 || (nuls & nuls + 1) !== 0 || b[at] === 32 || b[at + length - 1] === 32 ? 0 : length;
  }
  function readText(b, at) {
    const text = String.fromCharCode(${times(IDENTIFIER_SIZE, (i) => `b[at + ${i}]`, ', ')});
    let end = 0;
    ${[16, 8, 4, 2, 1].map((step) => `end += ${step} & -b[at + Math.min(end + ${step - 1}, ${IDENTIFIER_SIZE - 1})] >> 31;`).join('\n')}
    return end >= ${IDENTIFIER_SIZE} ? text : text.slice(0, end);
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

function inspectField(field: Field, bind: Bind): string {
  const { at, size, check, count } = field;
  const byText = `{ const text = textStatus(b, ${bind(field)}); if (text !== ${OPEN}) return text; status = ${OPEN}; }`;
  if (field.kind === 'partner') {
    const classes = times(size, (i) => `CLASSES[b[${at + i}]]`, ' | ');
    return `if ((${classes}) !== 0 || b[${at}] === 95 || b[${at}] === 32 || b[${at + size - 1}] === 32) ${byText}`;
  }
  if (field.kind === 'identifier') return `if (textLength(b, ${at}) === 0) ${byText}`;
  if (field.kind === 'bytes') {
    if (!field.nonZero) return '';
    return `{ let zeros = 0; for (let i = ${at}; i < ${at + size}; i++) if (b[i] === 0) zeros++;
      if (zeros === ${size}) return ${fail(check, at)}; if (zeros > 0) status = ${OPEN}; }`;
  }
  const permitted = bind(Uint8Array.from({ length: 256 }, (_, value) => Number(field.values.has(value))));
  const refuse = (i: number | string): string => `if (${permitted}[b[${i}]] === 0) return ${fail(check, i)};`;
  if (!count) return field.values.size < 256 ? refuse(at) : '';
  const { max, zeroWhen } = count;
  return `if (b[${at}] > (${zeroWhen ? `b[${zeroWhen.at}] === ${zeroWhen.value} ? 0 : ` : ''}${max})) return ${fail(count.check, at)};
    ${count.zeroIsOpen ? `if (b[${at}] === 0) status = ${OPEN};` : ''}
    ${field.values.size < 256 ? `for (let i = ${at + 1}; i < n; i++) ${refuse('i')}` : ''}`;
}

function inspectLayout(layout: Layout, bind: Bind): string {
  const { size, list, misplaced } = layout;
  return `function ${functionName('inspect', layout)}(b, n, status, header) {
    if (status === ${ILLEGAL}) return ${fail(misplaced, misplaced.reads === 'byte' ? 0 : 1)};
    const size = ${list ? `n < ${size} ? ${size} : ${size} + b[${list.at}]` : size};
    if (n !== size) return ${fail(layout.length, 'Math.min(n, size)')};
    if ((header & ${ILLEGAL}) !== 0) return header;
    ${layout.fields.slice(2).map((field) => inspectField(field, bind)).join('\n')}
    return status | header;
  }`;
}

function readField(field: Field, bind: Bind): string {
  const { at, size, kind } = field;
  if (kind === 'partner' || kind === 'identifier') return `readText(b, ${at})`;
  if (kind === 'bytes') return size <= 8 ? `[${times(size, (i) => `b[${at + i}]`, ', ')}]` : `readBytes(b, ${at}, ${at + size})`;
  const plain = [...field.values.values()].every((name) => typeof name === 'number');
  if (plain) return kind === 'byte' ? `b[${at}]` : `readBytes(b, ${at + 1}, b.length)`;
  const names = bind(Array.from({ length: 256 }, (_, value) => field.values.get(value) ?? value));
  return kind === 'byte' ? `${names}[b[${at}]]` : `readItems(b, ${at + 1}, b.length, ${names})`;
}

function readLayout(layout: Layout, bind: Bind): string {
  const payload = layout.fields.slice(2).map((field) => `${JSON.stringify(field.name)}: ${readField(field, bind)}`);
  return `function ${functionName('read', layout)}(b, protocol, sender, receiver) {
    return { type: ${JSON.stringify(layout.name)}, protocol, sender, receiver, ${payload.join(', ')} };
  }`;
}

export function compileFast(spec: Spec): FastCodec {
  const scope = new Map<string, unknown>(Object.entries({ ...dispatchOf(spec), CLASSES, textStatus, problemOfStatus, spec }));
  const bind: Bind = (value) => {
    scope.set(`table${scope.size}`, value);
    return `table${scope.size - 1}`;
  };
  const cases = (call: (layout: Layout) => string): string =>
    spec.layouts.map((layout) => `case ${FIRST_LAYOUT + layout.index}: return ${call(layout)};`).join('\n');
  const protocolNames = bind(Array.from({ length: 256 }, (_, byte) => PROTOCOLS.find(({ value }) => value === byte)?.name ?? ''));
  const [low, high] = spec.bigEndian ? [2, 1] : [1, 2];
  const entry = 'entries[pages[b[0] << 8 | b[2]] << 8 | b[1]]';
  const source = `'use strict';
    ${TEXT_HELPERS}
    ${spec.layouts.map((layout) => inspectLayout(layout, bind) + readLayout(layout, bind)).join('\n')}
    function inspectHeader(b) {
      let status = 0;
      ${spec.partners.map((field) => inspectField(field, bind)).join('\n')}
      return status;
    }
    function inspect(b) {
      const n = b.length;
      if (n < ${HEADER_SIZE}) return ${fail(spec.header.minLength, 'n')};
      const entry = ${entry}, header = inspectHeader(b);
      switch (entry >> 2) {
        case ${BAD_PROTOCOL}: return ${fail(spec.header.protocol, 0)};
        case ${BAD_TYPE}: ${[...spec.messageTypes].map(([protocol, check]) => `if (b[0] === ${protocol}) return ${fail(check, 1)};`).join('\n')}
        case ${NO_TABLES}: return n > ${MAX_SIZE} ? ${fail(spec.header.maxLength, MAX_SIZE)} : header === 0 ? ${OPEN} : header;
        ${cases((layout) => `${functionName('inspect', layout)}(b, n, entry & 3, header)`)}
      }
    }
    function readTelegram(b) {
      const protocol = ${protocolNames}[b[0]], sender = readText(b, ${SENDER_AT}), receiver = readText(b, ${RECEIVER_AT});
      switch (${entry} >> 2) {
        ${cases((layout) => `${functionName('read', layout)}(b, protocol, sender, receiver)`)}
      }
      return { type: 'Unknown', protocol, sender, receiver, messageType: b[${high}] << 8 | b[${low}], payload: readBytes(b, ${HEADER_SIZE}, b.length) };
    }
    function decode(b) {
      const status = inspect(b);
      return (status & ${ILLEGAL}) !== 0 ? { ok: false, problem: problemOfStatus(spec, b, status) } : { ok: true, telegram: readTelegram(b) };
    }
    return { inspect, decode };
    //# sourceURL=sci-hammer-codec.js`;
  return new Function(...scope.keys(), source)(...scope.values()) as FastCodec;
}
