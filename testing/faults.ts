/** Small targets with one planted fault, and a campaign whose every confirmed finding must replay. */
import { expect } from 'vitest';
import { type FuzzResult, fuzz, run } from './cli.js';

/** A C target that runs a statement, with `data` and `size` in scope, on telegrams of at least 44 bytes. */
export function inC(statement: string, top = ''): string {
  return `#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n#include <unistd.h>\n${top}
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {\n  if (size < 44) return -1;\n${statement}\n  return 0;\n}\n`;
}

/** The same as a Python program, with `data` and a dictionary `state`. It answers at the end of each request. */
export function inPython(...lines: string[]): string {
  return `import os, struct, sys, time
state, read, out = {}, sys.stdin.buffer.read, sys.stdout.buffer
def decode(data):
    if len(data) < 44: return
${lines.map((line) => `    ${line}`).join('\n')}
out.write(b'sci-hammer 1\\n'); out.flush()
while head := read(9):
    count, size = struct.unpack('<II', head[1:])
    offsets = struct.unpack(f'<{count + 1}I', read(4 * count + 4))
    body = read(count + size)[count:]
    for i in range(count): decode(body[offsets[i]:offsets[i + 1]])
    out.write(b'A' * count); out.flush()
`;
}

/** The message type and the payload, as in `2b:03`. */
export const shortly = (hex: string): string => `${hex.slice(2, 4)}:${hex.slice(86)}`;

/** `flags` go to both commands. */
export async function fuzzAndReplay(
  cwd: string,
  target: string,
  runs: number,
  flags: string[] = [],
  env?: Record<string, string>,
): Promise<FuzzResult> {
  const result = await fuzz(cwd, target, runs, flags, env);
  for (const { file, kind } of result.findings.filter(({ status }) => status === 'confirmed'))
    expect(await run(cwd, ['replay', target, file, ...flags], env)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`fails\n${kind}: `),
    });
  return result;
}
