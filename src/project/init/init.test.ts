import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, run } from '../../../testing/cli.js';

const read = (cwd, name) => readFileSync(join(cwd, name), 'utf8');
const configIn = (cwd) => ({ ...JSON.parse(read(cwd, 'sci-hammer.config.json')), $schema: undefined });

test('a C library gets its sources without programs and tests, its include folders, and the profile', async () => {
  const cwd = folder({
    'package.json': '{}',
    'api/sci/codec.h': '',
    'src/parse.c': '#include <sci/codec.h>\n#include <string.h>\n#include "table.c"',
    'src/table.c': '',
    'src/tool.c': 'int main(void)\n{}',
    'src/compat/string.h': '',
    'tests/parse.c': '',
    'node_modules/addon/addon.cc': '',
  });
  expect((await run(cwd, ['init', '--protocol', '90'])).stdout).toMatch(
    /fill in sci-harness\/harness\.c.*\n.* fuzz\n$/,
  );
  expect(configIn(cwd)).toEqual({
    target: 'sci-harness/harness.c',
    sources: ['src/*.c', '!src/table.c', '!src/tool.c'],
    include: ['api'],
    protocol: ['0x90'],
  });
});

test('a harness that is there is used, and nothing is overwritten', async () => {
  const harness = 'extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {}';
  const cwd = folder({ 'codec.c': '', 'test/fuzz.cpp': harness });
  await run(cwd, ['init']);
  expect(await run(cwd, ['init', '--only', 'io'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('already'),
  });
  expect(configIn(cwd)).toEqual({ target: 'test/fuzz.cpp', sources: ['*.c'] });
  const other = folder({ 'codec.ts': '', 'sci-harness/harness.ts': 'mine' });
  await run(other, ['init']);
  expect(read(other, 'sci-harness/harness.ts')).toBe('mine');
});

test('a harness that is not filled in is no clean run', async () => {
  const cwd = folder({ 'package.json': '{}' });
  await run(cwd, ['init']);
  expect(await run(cwd, ['fuzz'])).toMatchObject({ code: 2, stderr: expect.stringContaining('fill in sci-harness') });
});

test.each(['notes.txt', 'Codec.cs'])('a folder with only %s is refused', async (name) => {
  expect((await run(folder({ [name]: '' }), ['init'])).code).toBe(2);
});
