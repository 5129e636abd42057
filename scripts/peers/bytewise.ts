/** A table-driven validator that looks at one byte after another, with flat tables and no allocation. */
import { dispatchOf, entryAt, FIRST_LAYOUT, NO_TABLES } from '../../src/codec/dispatch.js';
import { ILLEGAL, OPEN, type Verdict, VERDICTS } from '../../src/spec/check.js';
import type { Field } from '../../src/spec/field.js';
import { HEADER_SIZE, IDENTIFIER_SIZE, isGraphic, MAX_SIZE } from '../../src/spec/header.js';
import { resolveSpec } from '../../src/spec/spec.js';

const [PARTNER, IDENTIFIER, BYTE, NON_ZERO, LIST] = [0, 1, 2, 3, 4];
const GRAPHIC = Uint8Array.from({ length: 256 }, (_, code) => Number(isGraphic(code)));

function stepOf({ kind, at, size, values, count }: Field) {
  return {
    kind: ['partner', 'identifier', 'byte', 'bytes', 'list'].indexOf(kind),
    at,
    size,
    permitted: Uint8Array.from({ length: 256 }, (_, value) => Number(values.has(value))),
    max: count?.max ?? 0,
    zero: count?.zeroIsOpen ? OPEN : 0,
    causeAt: count?.zeroWhen?.at ?? 0,
    cause: count?.zeroWhen?.value ?? -1,
  };
}

const spec = resolveSpec();
const dispatch = dispatchOf(spec);
const header = spec.partners.map(stepOf);
const layouts = spec.layouts.map(({ fields, size, list }) => ({
  steps: fields.map(stepOf),
  size,
  countAt: list?.at ?? 0,
}));

function judgeText(bytes: Uint8Array, at: number, kind: number): number {
  const limit = at + IDENTIFIER_SIZE;
  let end = at;
  while (end < limit && GRAPHIC[bytes[end]] === 1) end++;
  for (let i = end; i < limit; i++) if (bytes[i] !== 0) return ILLEGAL;
  if (end === at) return OPEN;
  const spaced = bytes[at] === 0x20 || bytes[end - 1] === 0x20;
  if (kind === IDENTIFIER) return spaced ? ILLEGAL : 0;
  return spaced || end < limit || bytes[at] === 0x5f ? OPEN : 0;
}

function judge(bytes: Uint8Array, start: number, length: number): number {
  if (length < HEADER_SIZE || length > MAX_SIZE) return ILLEGAL;
  const entry = entryAt(dispatch, bytes, start);
  let verdict = entry & 3;
  if (verdict === ILLEGAL) return ILLEGAL;
  let steps = header;
  if (entry >> 2 !== NO_TABLES) {
    const layout = layouts[(entry >> 2) - FIRST_LAYOUT];
    if (length < layout.size || length !== layout.size + (layout.countAt === 0 ? 0 : bytes[start + layout.countAt]))
      return ILLEGAL;
    steps = layout.steps;
  }
  for (let s = 0; s < steps.length; s++) {
    const step = steps[s];
    const at = start + step.at;
    if (step.kind === PARTNER || step.kind === IDENTIFIER) verdict |= judgeText(bytes, at, step.kind);
    else if (step.kind === BYTE) verdict |= step.permitted[bytes[at]] ^ 1;
    else if (step.kind === NON_ZERO) {
      let zeros = 0;
      for (let i = 0; i < step.size; i++) if (bytes[at + i] === 0) zeros++;
      verdict |= zeros === step.size ? ILLEGAL : zeros > 0 ? OPEN : 0;
    } else if (step.kind === LIST) {
      if (bytes[at] > (bytes[start + step.causeAt] === step.cause ? 0 : step.max)) return ILLEGAL;
      if (bytes[at] === 0) verdict |= step.zero;
      for (let i = at + 1; i < start + length; i++) if (step.permitted[bytes[i]] === 0) return ILLEGAL;
    }
    if (verdict & ILLEGAL) return ILLEGAL;
  }
  return verdict;
}

export function validate(bytes: Uint8Array): Verdict {
  return VERDICTS[judge(bytes, 0, bytes.length)];
}

export function validateBatch(bytes: Uint8Array, offsets: Uint32Array): Uint8Array {
  const verdicts = new Uint8Array(offsets.length - 1);
  for (let i = 0; i < verdicts.length; i++) verdicts[i] = judge(bytes, offsets[i], offsets[i + 1] - offsets[i]);
  return verdicts;
}

/** Every target must have one. */
export function decode(bytes: Uint8Array): boolean {
  return validate(bytes) !== 'illegal';
}
