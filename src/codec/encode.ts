/** Writes a decoded telegram, then has the fast codec judge the bytes, so that the rules stand in one place. */
import { ILLEGAL } from '../spec/check.js';
import type { Field } from '../spec/field.js';
import { HEADER_SIZE, IDENTIFIER_SIZE, MAX_SIZE, PROTOCOLS } from '../spec/header.js';
import { layoutOf, type Spec, writeMessageType } from '../spec/spec.js';
import { failedCheck, type FastCodec, problemOfStatus } from './fast.js';

/** The bytes of a telegram, in a buffer that the next call overwrites. */
export type Writer = (telegram: unknown) => Uint8Array;

const PROTOCOL_BYTES = new Map<unknown, number>(PROTOCOLS.map(({ name, value }) => [name, value]));
const ANY_BYTE = new Map<unknown, number>(Array.from({ length: 256 }, (_, value) => [value, value]));

function refuse(key: string, reason: string): never {
  throw new Error(`cannot encode ${key}: ${reason}`);
}

function byteFor(key: string, value: unknown, known: Map<unknown, number>): number {
  const byte = known.get(value);
  if (byte !== undefined) return byte;
  const names = [...known.keys()].filter((name) => typeof name === 'string').map((name) => `"${name}"`);
  const numbers = [...known.keys()].filter((name) => typeof name === 'number');
  if (numbers.length > 0) names.push(`a whole number from ${Math.min(...numbers)} to ${Math.max(...numbers)}`);
  return refuse(key, `${typeof value === 'string' ? JSON.stringify(value) : String(value)} is not one of ${names.join(', ')}`);
}

function writeText(out: Uint8Array, { name, at }: Field, text: unknown): void {
  if (typeof text !== 'string') refuse(name, 'it must be a string');
  if (text.length > IDENTIFIER_SIZE) refuse(name, `it has ${text.length} characters, and ${IDENTIFIER_SIZE} fit`);
  let i = 0;
  for (; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > 0xff || code === 0) refuse(name, `${JSON.stringify(text[i])} is not a graphic character of ISO 8859-1 (Latin-1)`);
    out[at + i] = code;
  }
  for (; i < IDENTIFIER_SIZE; i++) out[at + i] = 0;
}

function writeItems(out: Uint8Array, at: number, key: string, items: unknown, min: number, max: number, known: Map<unknown, number>): number {
  if (!Array.isArray(items) && !(items instanceof Uint8Array)) refuse(key, 'it must be an array');
  if (items.length < min || items.length > max) refuse(key, `it has ${items.length} items; permitted: ${min === max ? '' : 'at most '}${max}`);
  for (let i = 0; i < items.length; i++) {
    const item: unknown = items[i];
    out[at + i] = known === ANY_BYTE && typeof item === 'number' && (item & 0xff) === item ? item : byteFor(key, item, known);
  }
  return items.length;
}

export function createWriter(spec: Spec, { inspect }: FastCodec): Writer {
  const out = new Uint8Array(MAX_SIZE);
  const views: Uint8Array[] = [];
  const bytesByName = ({ values }: Field): Map<unknown, number> =>
    values.size === 256 && [...values].every(([value, name]) => value === name) ? ANY_BYTE : new Map([...values].map(([value, name]) => [name, value]));
  const plans = new Map(spec.layouts.map((layout) => [layout.name as unknown, { layout, known: layout.fields.map(bytesByName) }]));

  function writeUnknown(telegram: Record<string, unknown>): number {
    const { type, messageType } = telegram;
    if (type !== 'Unknown') refuse('type', `there is no telegram ${JSON.stringify(type)}`);
    if (typeof messageType !== 'number' || (messageType & 0xffff) !== messageType) refuse('messageType', 'it must be a 16-bit number');
    writeMessageType(spec, out, messageType);
    const known = layoutOf(spec, out);
    if (known) refuse('messageType', `it is that of "${known.name}"`);
    for (const field of spec.partners) writeText(out, field, telegram[field.name]);
    return HEADER_SIZE + writeItems(out, HEADER_SIZE, 'payload', telegram.payload, 0, MAX_SIZE - HEADER_SIZE, ANY_BYTE);
  }

  function writeTelegram(telegram: Record<string, unknown>): number {
    const plan = plans.get(telegram.type);
    out[0] = byteFor('protocol', telegram.protocol, PROTOCOL_BYTES);
    if (plan === undefined) return writeUnknown(telegram);
    const { layout, known } = plan;
    const { protocol = out[0] } = layout.standard;
    if (protocol !== out[0]) refuse('protocol', `${layout.name} belongs to ${layout.standard.document}`);
    writeMessageType(spec, out, layout.table.messageType);
    let size = layout.size;
    for (let i = 0; i < known.length; i++) {
      const field = layout.fields[i];
      const { name, at } = field;
      const value = telegram[name];
      if (field.padding) writeText(out, field, value);
      else if (field.kind === 'byte') out[at] = byteFor(name, value, known[i]);
      else if (field.count) size += out[at] = writeItems(out, at + 1, name, value, 0, field.count.max, known[i]);
      else writeItems(out, at, name, value, field.size, field.size, ANY_BYTE);
    }
    return size;
  }

  return (telegram) => {
    if (typeof telegram !== 'object' || telegram === null) refuse('telegram', 'it must be an object');
    const size = writeTelegram(telegram as Record<string, unknown>);
    const bytes = (views[size] ??= out.subarray(0, size));
    const status = inspect(bytes);
    if (status & ILLEGAL) refuse(failedCheck(spec, status).key, problemOfStatus(spec, bytes, status).message);
    return bytes;
  };
}
