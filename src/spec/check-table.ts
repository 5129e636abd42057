/** Names the first mistake in a user's tables. Written by hand, because `createCodec` is synchronous and must load fast. */
import { UsageError } from '../errors.js';
import { hex, suggestion } from '../text.js';
import { HEADER_SIZE, IDENTIFIER_SIZE, MAX_SIZE, PROTOCOLS } from './header.js';
import { INFRASTRUCTURE_MANAGERS } from './ils.js';
import type { FieldTable, StandardTable, TelegramTable, ValueTable } from './table.js';

const RESERVED = ['type', 'protocol', 'sender', 'receiver', 'messageType', 'payload'];
const FIELD_KEYS = { identifier: [], byte: ['values'], bytes: ['length', 'nonZero'], list: ['count', 'values'] };

function need(holds: unknown, where: string, mistake: string): asserts holds {
  if (!holds) throw new UsageError(`${where}: ${mistake}`);
}

function needObject(value: unknown, where: string, keys: string[]): void {
  need(typeof value === 'object' && value !== null && !Array.isArray(value), where, 'must be an object');
  for (const key of Object.keys(value)) need(keys.includes(key), where, `unknown key "${key}"${suggestion(key, keys)}`);
  const { appliesTo = [] } = value as { appliesTo?: unknown };
  const known: readonly unknown[] = INFRASTRUCTURE_MANAGERS;
  need(
    Array.isArray(appliesTo) && appliesTo.every((code) => known.includes(code)),
    where,
    `"appliesTo" must list codes from ${known.join(', ')}`,
  );
}

function needInteger(value: unknown, where: string, key: string, min: number, max: number): void {
  const fits = typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
  need(fits, where, `"${key}" must be a whole number from ${min} to ${max}, not ${JSON.stringify(value)}`);
}

function needText(
  value: unknown,
  where: string,
  key: string,
  form = /^\P{C}+$/u,
  formName = 'text, without control characters',
): void {
  need(typeof value === 'string' && form.test(value), where, `"${key}" must be ${formName}`);
}

function needName(name: string, where: string, taken: Set<string>): void {
  needText(name, where, 'name', /^[a-z][A-Za-z0-9]*$/, 'a camelCase word');
  need(!taken.has(name) && !(name in Object.prototype), where, `the name "${name}" is taken`);
  taken.add(name);
}

function checkValues(values: readonly ValueTable[], where: string): void {
  need(Array.isArray(values) && values.length > 0, where, 'the value set is empty');
  const seen = new Set<number | string>();
  for (const entry of values as readonly ValueTable[]) {
    const isRange = Object.hasOwn(entry ?? {}, 'from');
    needObject(entry, `${where}, a value`, [...(isRange ? ['from', 'to'] : ['value', 'name']), 'appliesTo']);
    const [from, to] = 'from' in entry ? [entry.from, entry.to] : [entry.value, entry.value];
    needInteger(from, where, isRange ? 'from' : 'value', 0, 255);
    needInteger(to, where, 'to', from, 255);
    for (let value = from; value <= to; value++) {
      need(!seen.has(value), where, `duplicate value ${hex(value)}`);
      seen.add(value);
    }
    if ('from' in entry) continue;
    needText(entry.name, where, 'name');
    need(!seen.has(entry.name), where, `duplicate value name "${entry.name}"`);
    seen.add(entry.name);
  }
}

/** Returns the most bytes that the field can take. */
function checkField(field: FieldTable, earlier: readonly FieldTable[], where: string, names: Set<string>): number {
  need(Object.hasOwn(FIELD_KEYS, field?.kind), where, `"kind" must be one of ${Object.keys(FIELD_KEYS).join(', ')}`);
  needObject(field, where, ['at', 'name', 'kind', 'appliesTo', ...FIELD_KEYS[field.kind]]);
  needName(field.name, where, names);
  if (field.kind === 'identifier') return IDENTIFIER_SIZE;
  if (field.kind === 'bytes') {
    needInteger(field.length, where, 'length', 1, 65535);
    return field.length;
  }
  checkValues(field.values, where);
  if (field.kind === 'byte') return 1;
  needObject(field.count, `${where}, count`, ['name', 'max', 'zeroIsOpen', 'zeroWhen']);
  needName(field.count.name, `${where}, count`, names);
  needInteger(field.count.max, where, 'max', 1, 255);
  const { zeroWhen } = field.count;
  if (zeroWhen !== undefined) {
    needObject(zeroWhen, `${where}, zeroWhen`, ['field', 'value']);
    need(
      earlier.some((other) => other.kind === 'byte' && other.name === zeroWhen.field),
      where,
      '"zeroWhen" must name an earlier one-byte field',
    );
    needInteger(zeroWhen.value, where, 'value', 0, 255);
  }
  return 1 + field.count.max;
}

function checkTelegram(telegram: TelegramTable, where: string): void {
  needObject(telegram, where, ['name', 'section', 'messageType', 'sentBy', 'appliesTo', 'fields']);
  needText(telegram.name, where, 'name');
  needText(telegram.section, where, 'section');
  needInteger(telegram.messageType, where, 'messageType', 0, 0xffff);
  need(
    [undefined, 'primary', 'secondary'].includes(telegram.sentBy),
    where,
    '"sentBy" must be "primary" or "secondary"',
  );
  need(Array.isArray(telegram.fields), where, '"fields" must be an array');
  const names = new Set(RESERVED);
  let end = HEADER_SIZE;
  telegram.fields.forEach((field: FieldTable, i) => {
    const here = `${where}, field ${JSON.stringify(field?.name ?? i + 1)}`;
    const size = checkField(field, telegram.fields.slice(0, i), here, names);
    need(field.at === end, here, `"at" is ${field.at}, but must be ${end}: fields may neither overlap nor leave a gap`);
    need(field.kind !== 'list' || i === telegram.fields.length - 1, here, 'a list must be the last field');
    end += size;
  });
  need(end <= MAX_SIZE, where, `takes up to ${end} bytes, over the limit of ${MAX_SIZE}`);
}

/** `others` are the tables that are in force already. */
export function checkTable(table: StandardTable, others: readonly StandardTable[]): void {
  const where = `tables ${JSON.stringify(table?.id ?? '')}`;
  needObject(table, where, ['id', 'document', 'protocol', 'pdiVersion', 'telegrams']);
  needText(table.id, where, 'id', /^[a-z][a-z0-9-]*$/, 'a lower-case word');
  need(
    !['header', 'payload', 'mixed', 'illegal', ...others.map(({ id }) => id)].includes(table.id),
    where,
    'this "id" is taken',
  );
  needText(table.document, where, 'document');
  const free = PROTOCOLS.map(({ value }): number => value).filter(
    (value) => !others.some(({ protocol }) => protocol === value),
  );
  need(
    free.includes(table.protocol ?? -1),
    where,
    `"protocol" must be one that has no tables yet: ${free.map((value) => hex(value)).join(', ')}`,
  );
  if (table.pdiVersion !== undefined) needInteger(table.pdiVersion, where, 'pdiVersion', 1, 254);
  need(
    Array.isArray(table.telegrams) && table.telegrams.length > 0,
    where,
    '"telegrams" must list at least one telegram',
  );
  const names = new Set(['Unknown', ...others.flatMap(({ telegrams }) => telegrams.map(({ name }) => name))]);
  const sameProtocol = others.filter(({ protocol }) => protocol === undefined).flatMap(({ telegrams }) => telegrams);
  table.telegrams.forEach((telegram: TelegramTable, i) => {
    const here = `${where}, telegram ${JSON.stringify(telegram?.name ?? i + 1)}`;
    checkTelegram(telegram, here);
    const twin = sameProtocol.find(({ messageType }) => messageType === telegram.messageType);
    need(!twin, here, `duplicate message type ${hex(telegram.messageType, 4)}, which "${twin?.name}" has too`);
    need(!names.has(telegram.name), here, 'duplicate telegram name');
    sameProtocol.push(telegram);
    names.add(telegram.name);
  });
}
