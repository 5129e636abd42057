import { expect, test } from 'vitest';
import { folder, fuzz, kinds, parsed, run, wrapping } from '../../testing/cli.js';
import { fuzzAndReplay, inC, inPython, shortly } from '../../testing/faults.js';

const pause = (milliseconds) => `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${milliseconds});`;
const TRIGGER = 'bytes[1] === 0x2b && bytes[43] === 3 && bytes.length === 44';

test.each([
  ['codec.js', wrapping(`if (${TRIGGER}) ${pause(60)}`)],
  ['codec.c', inC('if (size == 44 && data[1] == 0x2b && data[43] == 3) usleep(60000);')],
  ['codec.py', inPython('if len(data) == 44 and data[1] == 0x2b and data[43] == 3: time.sleep(0.06)')],
])('one slow value in %s is one finding', async (name, source) => {
  const target = name.endsWith('.py') ? `exec:python3 ${name}` : name;
  const { findings } = await fuzzAndReplay(folder({ [name]: source }), target, 60_000, ['--crashes-only']);
  expect(findings.map(({ kind, status, hex }) => [kind, status, shortly(hex)])).toEqual([
    ['slow', 'confirmed', '2b:03'],
  ]);
});

test('a backtracking pattern on every sender is one finding, and the sweep goes on to the next fault', async () => {
  const pattern =
    'if (bytes.length >= 43) /^(\\w+)+[^-]*$/.test(bytes.toString("latin1", 3, 23).repeat(2).slice(0, 23) + (bytes[3] === 0x41 ? "-" : ""));';
  const cwd = folder({
    'codec.js': wrapping(`${pattern}\nif (bytes[1] === 0x15 && bytes[64] === 0x77) bytes[64] = 1;`),
  });
  const result = await fuzzAndReplay(cwd, 'codec.js', 1_100_000, ['--timeout', '10s']);
  expect(kinds(result)).toEqual(['accepts-illegal ils.direction-of-passing', 'slow']);
  expect(result.sweep.finished).toBe(true);
  expect(result.unchecked.map(({ what }) => what).join()).toContain('set aside');
});

test.each([
  ['a first call that compiles', `if (${TRIGGER} && !calls++) ${pause(200)}`, []],
  ['a pause that comes whatever the telegram', `if (++calls % 9001 === 0) ${pause(40)}`, []],
  ['a call within --slow', `if (${TRIGGER}) ${pause(30)}`, ['--slow', '500ms']],
  ['a call under --slow off', `if (${TRIGGER}) ${pause(30)}`, ['--slow', 'off']],
])('%s is not slow', async (_, statement, flags) => {
  const cwd = folder({ 'codec.js': wrapping(statement, 'let calls = 0;') });
  expect(await fuzz(cwd, 'codec.js', 30_000, flags)).toMatchObject({ code: 0, findings: [] });
});

test('a target whose every call is slow ends at its time, and says how little it did', async () => {
  const cwd = folder({ 'codec.js': wrapping(pause(150)) });
  const result = parsed(
    await run(cwd, ['fuzz', 'codec.js', '--time', '3s', '--workers', '1', '--json', '--crashes-only']),
  );
  // The corpus alone would take minutes.
  expect(result.executions).toBeLessThan(100);
  expect(result.unchecked[0].what).toMatch(/sweep.*did not run/);
});
