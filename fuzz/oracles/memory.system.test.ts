import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, fuzz } from '../../testing/cli.js';
import { fuzzAndReplay, inC, shortly } from '../../testing/faults.js';

const campaign = (files, env, target = 'codec.c') =>
  fuzzAndReplay(folder(files), target, 30_000, ['--crashes-only'], env);
const places = ({ findings }) => findings.map(({ stack }) => /[\w.]+:\d+/.exec(stack[0])?.[0]).sort();

test.each(['clang', 'gcc'])('under %s, two small leaks each name the line that allocated', async (CC) => {
  const result = await campaign(
    {
      'codec.c': inC(
        'if (data[1] == 0x2b && data[43] == 4) kept = malloc(7);\nif (data[1] == 0x27 && data[43] == 0) kept = strdup("why");',
        'void *volatile kept;',
      ),
    },
    { CC },
  );
  expect(result.findings.map(({ kind, hex }) => `${kind} ${shortly(hex)}`).sort()).toEqual([
    'out-of-memory 27:00',
    'out-of-memory 2b:04',
  ]);
  expect(places(result)).toEqual(['codec.c:8', 'codec.c:9']);
});

test('a cache, and what is allocated at the start, are no leaks', async () => {
  const top =
    'void *volatile cache[256]; unsigned next; __attribute__((constructor)) void start(void) { cache[0] = malloc(9); cache[0] = 0; }';
  const source = inC('free(cache[next % 256]); cache[next++ % 256] = malloc(size);', top);
  expect(await campaign({ 'codec.c': source })).toMatchObject({ code: 0, findings: [] });
});

test('a write to the input is a crash at its line', async () => {
  const result = await campaign({
    'codec.c': inC('if (data[1] == 0x27 && data[43] == 5) memset((void *)data + 9, 0, size - 40);'),
  });
  expect(result.findings).toMatchObject([{ kind: 'crash', message: 'the const input was changed, at byte 9' }]);
  expect(places(result)).toEqual(['codec.c:8']);
});

test('a pointer that is kept is a use after free, with the telegram that it points into', async () => {
  const source = inC(
    'if (data[1] == 0x27 && peer) return *peer == data[3];\nif (data[1] == 0x2b) peer = data + 3;',
    'const uint8_t *peer;',
  );
  const { findings } = await campaign({ 'codec.c': source });
  expect(findings).toMatchObject([
    { message: expect.stringContaining('use-after-free'), before: [expect.stringMatching(/^..2b/)] },
  ]);
});

test.each([
  [
    'two calls',
    'clang',
    'if (data[1] == 0x27) *room = strlen((char *)data + size);\nelse if (data[1] == 0x2b) *room = strlen((char *)data + size + 1);',
  ],
  ['two aborts', 'clang', 'if (data[1] == 0x27) abort();\nif (data[1] == 0x2b) abort();'],
  ['two aborts', 'gcc', 'if (data[1] == 0x27) abort();\nif (data[1] == 0x2b) abort();'],
  [
    'two copies',
    'clang',
    'if (data[1] == 0x27) memcpy(room, data, size + 1);\nelse if (data[1] == 0x2b) memcpy(room, data, size + 2);',
  ],
])('%s that %s could merge are two findings', async (_, CC, statements) => {
  const cwd = folder({ 'codec.c': inC(statements, 'uint8_t room[4096];') });
  const env = { CC };
  expect(places(await fuzzAndReplay(cwd, 'codec.c', 3000, ['--crashes-only'], env))).toEqual([
    'codec.c:8',
    'codec.c:9',
  ]);
});

test('two reads that the compiler has made one are told apart by their telegrams', async () => {
  const source = inC(
    'int x; if (data[0] != 1 || data[2]) return 0;\nif (data[1] == 0x27) x = data[size];\nelse if (data[1] == 0x2b) x = data[size + 1];\nelse return 0;\nlast = x;',
    'int last;',
  );
  const { findings } = await campaign({ 'codec.c': source });
  expect(findings.map(({ kind, hex }) => `${kind} ${hex.slice(2, 4)}`).sort()).toEqual(['crash 27', 'crash 2b']);
});

test('crashes in a shared library stay apart, and a campaign notices when the library changes', async () => {
  const cwd = folder({
    'codec.c': inC('return parse(data);', 'int parse(const uint8_t *);'),
    'parse.c':
      'int *volatile none;\nint parse(const char *d) {\nif (FAULTY && d[1] == 0x27) return *none;\nif (FAULTY && d[1] == 0x2b) return none[1];\nreturn 0; }',
  });
  const build = (faulty) =>
    execFileSync('gcc', ['-g', '-shared', '-fPIC', `-DFAULTY=${faulty}`, 'parse.c', '-o', 'libparse.so'], { cwd });
  const env = { LDFLAGS: `-L. -lparse "-Wl,-rpath,${cwd}"` };
  build(1);
  expect(places(await fuzzAndReplay(cwd, 'codec.c', 3000, ['--crashes-only'], env))).toEqual([
    'parse.c:3',
    'parse.c:4',
  ]);
  build(0);
  expect(await fuzz(cwd, 'codec.c', 3000, ['--crashes-only'], env)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('the sweep starts again'),
  });
});

test("a namespace called core is the user's own", async () => {
  const source = `#include <cstdint>\n#include <cstddef>\nnamespace core {
    int first(const uint8_t *data, size_t size) { return data[size]; }
    int second(const uint8_t *data, size_t size) { return data[size] * 3; }
  }\nint (*volatile parsers[])(const uint8_t *, size_t) = {core::first, core::second};
  extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) { return size == 44 && data[1] >= 0x27 ? parsers[data[1] == 0x27](data, size) : 0; }`;
  expect(places(await fuzzAndReplay(folder({ 'codec.cc': source }), 'codec.cc', 3000, ['--crashes-only']))).toEqual([
    'codec.cc:4',
    'codec.cc:5',
  ]);
});

test('an edge that is always taken 256 times counts as covered', async () => {
  const cwd = folder({
    'codec.c': inC('for (volatile int i = 0; i < 256; i++) {\nif (i >= 0)\nsum += i;\n}', 'volatile unsigned sum;'),
  });
  await fuzz(cwd, 'codec.c', 2000, ['--crashes-only']);
  expect(readFileSync(join(cwd, 'out/lcov.info'), 'utf8')).toContain('DA:10,1');
});
