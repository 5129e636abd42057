import { compileFunction } from 'node:vm';

/** Runs generated code with the values of `scope` as its variables. Profilers show only code that has a file name. */
export function runGenerated<T>(scope: Map<string, unknown>, source: string): T {
  return compileFunction(source, [...scope.keys()], { filename: '/sci-hammer/generated-codec.js' })(
    ...scope.values(),
  ) as T;
}

/** Unrolls a loop into text. */
export function times(count: number, item: (i: number) => string, joint: string): string {
  return Array.from({ length: count }, (_, i) => item(i)).join(joint);
}

/** For `setBytes.call(to, from)`. In Node, V8 looks the methods of typed arrays up anew on every call. */
export const setBytes: (this: Uint8Array, from: ArrayLike<number>) => void = Uint8Array.prototype.set;
