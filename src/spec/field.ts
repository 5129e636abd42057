/** Fields of the tables, narrowed to a profile and given their checks. */
import { hex } from '../text.js';
import type { Check } from './check.js';
import { IDENTIFIER_SIZE, RECEIVER_AT, SENDER_AT } from './header.js';
import type { FieldTable, StandardTable, TelegramTable, ValueTable } from './table.js';

export interface Field {
  name: string;
  /** `partner` is the sender or the receiver; `identifier` a payload element ID. */
  kind: FieldTable['kind'] | 'partner';
  at: number;
  /** For a list, 1: the count byte. */
  size: number;
  /** Its value: the characters of an identifier, the items of a list. */
  check: Check;
  /** Each permitted byte, with what it decodes to. */
  values: Map<number, string | number>;
  /** It doesn't apply to the profile's infrastructure manager, so its telegram is never more than open. */
  open?: boolean;
  padding?: Check;
  spacing?: Check;
  nonZero?: boolean;
  count?: { check: Check; max: number; zeroIsOpen: boolean; zeroWhen?: { at: number; value: number } };
}

export type AddCheck = (check: Omit<Check, 'index' | 'reads' | 'before' | 'after'> & Partial<Check>) => Check;

type Naming = Pick<Check, 'rule' | 'class' | 'section' | 'key' | 'field'>;

function naming(prefix: string, key: string, section: string): Naming {
  const words = key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const field = words.replace(/\b(id|im|pdi)\b/g, (short) => short.toUpperCase());
  return { rule: `${prefix}.${words.replaceAll(' ', '-')}`, class: 'content', section, key, field };
}

function textField(kind: Field['kind'], at: number, names: Naming, add: AddCheck): Field {
  const before = `${names.field} holds `;
  return {
    name: names.key,
    kind,
    at,
    size: IDENTIFIER_SIZE,
    values: new Map(),
    check: add({ ...names, before, permitted: 'ISO 8859-1 graphic characters, 0x20–0x7E and 0xA0–0xFF' }),
    padding: add({ ...names, before: `the padding of the ${before}`, permitted: 'only NUL after a NUL' }),
    spacing:
      kind === 'partner'
        ? undefined
        : add({ ...names, before: `${names.field} starts or ends with `, permitted: 'no space at either end' }),
  };
}

export function partnerFields(section: string, add: AddCheck): Field[] {
  return [
    textField('partner', SENDER_AT, naming('header', 'sender', section), add),
    textField('partner', RECEIVER_AT, naming('header', 'receiver', section), add),
  ];
}

function expand(entries: readonly ValueTable[]): Field['values'] {
  const values: Field['values'] = new Map();
  for (const entry of entries) {
    if ('name' in entry) values.set(entry.value, entry.name);
    else for (let value = entry.from; value <= entry.to; value++) values.set(value, value);
  }
  return values;
}

/** `0x01–0x09, 0x10–0x13, 0xFF`. */
function ranges(values: Field['values']): string {
  const starts = [...values.keys()].filter((value) => !values.has(value - 1)).sort((a, b) => a - b);
  return (
    starts
      .map((from) => {
        let to = from;
        while (values.has(to + 1)) to++;
        return to === from ? hex(from) : `${hex(from)}–${hex(to)}`;
      })
      .join(', ') || 'nothing'
  );
}

export function resolveFields(
  standard: StandardTable,
  telegram: TelegramTable,
  section: string,
  im: string | undefined,
  add: AddCheck,
): Field[] {
  const applies = ({ appliesTo }: FieldTable | ValueTable): boolean =>
    im === undefined || (appliesTo?.includes(im) ?? true);
  return telegram.fields.map((table): Field => {
    const names = naming(standard.id, table.name, section);
    const open = !applies(table);
    if (table.kind === 'identifier') {
      return {
        ...textField(
          table.kind,
          table.at,
          standard.id === 'ils' ? { ...names, section: `${standard.document} §3.3` } : names,
          add,
        ),
        open,
      };
    }
    const common = { name: table.name, kind: table.kind, at: table.at, open };
    if (table.kind === 'bytes') {
      const check = add({
        ...names,
        before: `every byte of the ${names.field} is `,
        permitted: table.nonZero ? '0x01–0xFF' : 'anything',
      });
      return { ...common, size: table.length, nonZero: table.nonZero, values: new Map(), check };
    }
    const entries = open ? table.values : table.values.filter(applies);
    const values = expand(entries);
    const permitted = ranges(values) + (entries.length < table.values.length ? ` under ${im}` : '');
    if (table.kind === 'byte') return { ...common, size: 1, values, check: add({ ...names, permitted }) };
    const { name, max, zeroIsOpen = false, zeroWhen } = table.count;
    const cause = zeroWhen && {
      at: telegram.fields.find((other) => other.name === zeroWhen.field)!.at,
      value: zeroWhen.value,
    };
    const countCheck = add({
      ...naming(standard.id, name, section),
      key: table.name,
      permitted: `at most ${hex(max)}${cause ? `, and 0x00 while byte ${cause.at} is ${hex(cause.value)}` : ''}`,
    });
    return {
      ...common,
      size: 1,
      values,
      count: { check: countCheck, max, zeroIsOpen, zeroWhen: cause },
      check: add({ ...names, before: `one of the ${names.field} is `, permitted }),
    };
  });
}
