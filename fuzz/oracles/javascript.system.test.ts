import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, fuzz, kinds, wrapping } from '../../testing/cli.js';
import { fuzzAndReplay, shortly } from '../../testing/faults.js';

const campaign = (statement, top?) =>
  fuzzAndReplay(folder({ 'codec.js': wrapping(statement, top) }), 'codec.js', 60_000);
const told = ({ findings }) =>
  findings.map(({ kind, status, hex, before }) => `${kind} ${status} ${shortly(hex)} ${before.length}`).sort();
const close = (reason) => `bytes[1] === 0x27 && bytes[43] === ${reason} && bytes.length === 44`;

test('errors from timers and promises are each blamed on their own telegram', async () => {
  const result = await campaign(`
    if (${close(2)}) setTimeout(() => null.x, 20);
    if (${close(4)}) setTimeout(() => { throw new Error('plain'); });
    if (${close(6)}) void (async () => { await null; undefined.y; })();`);
  expect(told(result)).toEqual(['crash confirmed 27:02 0', 'crash confirmed 27:04 0', 'crash confirmed 27:06 0']);
});

test('each forgotten promise is one finding, however many telegrams reach it', async () => {
  const result = await campaign(`
    if (bytes.length > 90 || bytes[0] === 0x20) return new Promise(() => {});
    if (${close(3)}) return (async () => await new Promise(() => {}))();`);
  expect(result.findings.map(({ kind, stack }) => `${kind} ${/codec\.js:\d+/.exec(stack[0])}`).sort()).toEqual([
    'hang codec.js:5',
    'hang codec.js:6',
  ]);
});

test('a failing assertion and a trap in WebAssembly are crashes, unless they are called refusals', async () => {
  // One function, which is `unreachable`.
  const module = '0061736d01000000010401600000030201000708010474726170' + '00000a05010300000b';
  const top = `import assert from 'node:assert';
    const { trap } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${module}', 'hex'))).exports;`;
  const statements = `assert(!(${close(0)}));\nif (${close(8)}) trap();`;
  expect(told(await campaign(statements, top))).toEqual(['crash confirmed 27:00 0', 'crash confirmed 27:08 0']);
  expect(told(await campaign(statements, `${top} export const isRefusal = () => true;`))).toEqual([]);
});

test.each([
  [
    'forgets byteOffset',
    'if (bytes[1] === 0x27 && bytes.length === 44 && new Uint8Array(bytes.buffer)[43] > 7) return null;',
    'rejects-legal',
  ],
  [
    'trusts the memory to end with the telegram',
    'if (bytes[1] === 0x27 && bytes.length === 43) return real(Buffer.from(bytes.buffer, bytes.byteOffset).subarray(0, 44));',
    'accepts-illegal',
  ],
  ['needs an even offset', 'if (bytes.length > 2) new Uint16Array(bytes.buffer, bytes.byteOffset, 1);', 'crash'],
])('a decoder that %s gets one finding, which says so', async (_, statement, kind) => {
  expect((await campaign(statement)).findings).toMatchObject([
    { kind, status: 'confirmed', message: expect.stringContaining('depends on where the input lies in memory') },
  ]);
});

test('jsfuzz reports an exit, and its coverage', async () => {
  // No seed is as long as this.
  const cwd = folder({
    'codec.js': wrapping('if (bytes.length > 46 && bytes.length < 60 && bytes[1] === 0x27) process.exit(0);'),
  });
  expect(kinds(await fuzz(cwd, 'codec.js', 200_000, ['--engine', 'jsfuzz', '--fail-fast']))).toEqual(['crash']);
  expect(readFileSync(join(cwd, 'out/lcov.info'), 'utf8')).toMatch(/SF:.*codec\.ts\n(DA:\d+,0\n)*DA:\d+,1/);
});
