/**
 * What the traced copy of a target calls at each comparison. It records the operands on request, and counts how often
 * each site found them equal: a new record there is a feature, which lets a loop over a secret be solved byte by byte.
 */
import { MAX_PROGRESS } from '../protocol.js';
import { provide, state } from './runtime.js';

const MAX_OPERAND = 64;
const MAX_MEMBERS = 64;

const records = Buffer.allocUnsafeSlow(1 << 16);
let recordsSize = 0;
let isRecording = false;
let lefts: unknown[] = [];
let equal = new Uint8Array(0);
let best = new Uint8Array(0);

const isByte = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < 256;
const isWhole = (value: unknown): value is number | bigint => Number.isSafeInteger(value) || typeof value === 'bigint';

/** These return how many bytes they wrote. A small negative number is taken for the result of a 32-bit operator. */
function putNumber(value: number | bigint, at: number): number {
  if (typeof value === 'number' && value >= -(2 ** 31) && value < 2 ** 32)
    records.writeUInt32LE(0, records.writeUInt32LE(value >>> 0, at));
  else records.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)), at);
  return 8;
}

function putText(value: string | Uint8Array, at: number): number {
  if (typeof value === 'string') return records.write(value, at, MAX_OPERAND, 'latin1');
  records.set(value.subarray(0, MAX_OPERAND), at);
  return Math.min(value.length, MAX_OPERAND);
}

function textOf(value: unknown): string | Uint8Array | undefined {
  if (value instanceof RegExp) return /(?:[\w #:/-]|\\\W){2,}/.exec(value.source)?.[0].replaceAll('\\', '');
  return typeof value === 'string' || value instanceof Uint8Array ? value : undefined;
}

function record(site: number, left: unknown, right: unknown): void {
  if (left instanceof Set || left instanceof Map || Array.isArray(left)) {
    const members = [...(left instanceof Map ? left.keys() : (left as Iterable<unknown>))].slice(0, MAX_MEMBERS);
    for (const member of members) if (typeof member !== 'object') record(site, member, right);
    return;
  }
  const at = recordsSize + 7;
  const [a, b] = [textOf(left), textOf(right)];
  if (at + 2 * MAX_OPERAND > records.length) return;
  if (isWhole(left) && isWhole(right)) records.set([0, putNumber(left, at), putNumber(right, at + 8)], at - 3);
  else if (a !== undefined && b !== undefined) {
    const size = putText(a, at);
    records.set([1, size, putText(b, at + size)], at - 3);
  } else return;
  records.writeUInt32LE(site, recordsSize);
  recordsSize = at + records[at - 2] + records[at - 1];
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
        state.features.push(site * MAX_PROGRESS + equal[site] - 1);
      }
      if (isRecording && lefts[site] !== value) record(site, lefts[site], value);
      return value;
    },
    // A bound on a single byte is passed by trying each value of it.
    __sciBound: (site: number, value: unknown) => {
      if (isRecording && !(isByte(lefts[site]) && isByte(value))) record(site, lefts[site], value);
      return value;
    },
  });
}

export function startCall(recording: boolean): void {
  equal.fill(0);
  isRecording = recording;
  recordsSize = 0;
}

export function recorded(): Buffer {
  return records.subarray(0, recordsSize);
}
