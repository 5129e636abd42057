/** The contract of a JavaScript target: what it exports, and what its results and errors mean. */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { types } from 'node:util';
import type { Failure } from '../runner.js';

export interface TargetModule {
  decode: (bytes: Buffer) => unknown;
  encode?: (decoded: unknown) => unknown;
  isRefusal?: (error: unknown) => unknown;
  /** Only the core's are timed. */
  validate?: (bytes: Buffer) => unknown;
  validateBatch?: (bytes: Uint8Array, offsets: Uint32Array) => Uint8Array;
}

/** A failure as the driver sends it, with its stack not yet mapped. */
export interface Report extends Pick<Failure, 'kind' | 'message' | 'cost'> {
  stack: string;
  /** The probe of an endless loop. */
  loop?: number;
}

export function moduleOf(exported: unknown): TargetModule {
  const named = exported as (Partial<TargetModule> & { default?: Partial<TargetModule> }) | null;
  const codec = typeof named?.decode === 'function' ? named : named?.default;
  if (typeof codec?.decode !== 'function')
    throw new Error(`it exports no decode function, only: ${Object.keys(named ?? {}).join(', ') || 'nothing'}`);
  const bound = <F>(method: F): F | undefined => (typeof method === 'function' ? (method.bind(codec) as F) : undefined);
  return {
    decode: bound(codec.decode)!,
    encode: bound(codec.encode),
    isRefusal: bound(codec.isRefusal),
    validate: codec.validate,
    validateBatch: codec.validateBatch,
  };
}

export async function loadModule(path: string): Promise<TargetModule> {
  return moduleOf(path.endsWith('.cjs') ? createRequire(path)(path) : await import(pathToFileURL(path).href));
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

export function accepts(result: unknown): boolean {
  return result !== null && result !== undefined && result !== false && (result as { ok?: unknown }).ok !== false;
}

export function isCrash(codec: TargetModule, error: unknown): boolean {
  const native =
    error instanceof TypeError ||
    error instanceof RangeError ||
    error instanceof ReferenceError ||
    error instanceof SyntaxError;
  try {
    return native && !codec.isRefusal?.(error);
  } catch {
    return true;
  }
}

/** Given `{ ok: true, telegram }`, some encoders expect all of it and some the telegram. This serves both. */
export function encodable(result: unknown): unknown {
  if ((result as { ok?: unknown }).ok !== true) return result;
  const [inner, ...others] = Object.values(result as object).filter((value) => value !== true) as unknown[];
  if (others.length > 0 || typeof inner !== 'object' || inner === null || Symbol.iterator in inner) return result;
  return Object.assign(Object.create(Object.getPrototypeOf(inner) as object | null) as object, inner, result);
}

export function bytesOf(output: unknown): Uint8Array | undefined {
  if (output instanceof Uint8Array) return output;
  if (ArrayBuffer.isView(output)) return new Uint8Array(output.buffer, output.byteOffset, output.byteLength);
  return types.isAnyArrayBuffer(output)
    ? new Uint8Array(output)
    : Array.isArray(output)
      ? Uint8Array.from(output as number[])
      : undefined;
}
