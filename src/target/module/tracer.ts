/**
 * What the traced copy of a target calls at each comparison. It records the operands on request, and counts how often
 * each site found them equal: a new record there is a feature, which lets a loop over a secret be solved byte by byte.
 */
import { provide, state } from './runtime.js';

const MAX_PROGRESS = 32;
const MAX_OPERAND = 64;
const MAX_RECORDS = 4096;

let lefts: unknown[] = [];
let equal = new Uint8Array(0);
let best = new Uint8Array(0);
let records: Map<string, Buffer> | undefined;

const isByte = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < 256;

function operandOf(value: unknown): { kind: number; bytes: Buffer } | undefined {
  if (typeof value === 'bigint' || Number.isInteger(value)) {
    const bytes = Buffer.alloc(8);
    const number = BigInt(value as number);
    bytes.writeBigUInt64LE(BigInt.asUintN(number < 0 && number >= -(2 ** 31) ? 32 : 64, number));
    return { kind: 0, bytes };
  }
  const text = value instanceof RegExp ? /(?:[\w #:/-]|\\\W){2,}/.exec(value.source)?.[0].replaceAll('\\', '') : value;
  if (typeof text === 'string') return { kind: 1, bytes: Buffer.from(text.slice(0, MAX_OPERAND), 'latin1') };
  return value instanceof Uint8Array ? { kind: 1, bytes: Buffer.from(value.subarray(0, MAX_OPERAND)) } : undefined;
}

function record(site: number, left: unknown, right: unknown, into: Map<string, Buffer>): void {
  if (into.size >= MAX_RECORDS) return;
  if (left instanceof Set || left instanceof Map || Array.isArray(left)) {
    const members = [...(left instanceof Map ? left.keys() : (left as Iterable<unknown>))].slice(0, 64);
    for (const member of members) if (typeof member !== 'object') record(site, member, right, into);
    return;
  }
  const [a, b] = [operandOf(left), operandOf(right)];
  if (!a || !b || a.kind !== b.kind) return;
  const bytes = Buffer.concat([new Uint8Array(Uint32Array.of(site).buffer), Uint8Array.of(a.kind, a.bytes.length, b.bytes.length), a.bytes, b.bytes]);
  into.set(bytes.toString('latin1'), bytes);
}

export function installTracer(sites: number): void {
  lefts = new Array<unknown>(sites).fill(undefined);
  equal = new Uint8Array(sites);
  best = new Uint8Array(sites);
  provide({
    __sciLeft: (site: number, value: unknown) => (lefts[site] = value),
    __sciEqual: (site: number, value: unknown) => {
      if (lefts[site] === value && equal[site] < MAX_PROGRESS && ++equal[site] > best[site]) {
        best[site] = equal[site];
        state.features.push(sites + site * MAX_PROGRESS + equal[site] - 1);
      }
      if (records && lefts[site] !== value) record(site, lefts[site], value, records);
      return value;
    },
    // A bound on a single byte is passed by trying each value of it.
    __sciBound: (site: number, value: unknown) => {
      if (records && !(isByte(lefts[site]) && isByte(value))) record(site, lefts[site], value, records);
      return value;
    },
  });
}

export function startCall(recording: boolean): void {
  equal.fill(0);
  records = recording ? new Map() : undefined;
}

export function recorded(): Buffer {
  return Buffer.concat([...(records?.values() ?? [])]);
}
