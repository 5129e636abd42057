import { expect, test } from 'vitest';
import { EXAMPLE, folder, run } from '../testing/cli.js';

test.each([
  '',
  'init',
  'fuzz',
  'replay',
  'bench',
  'compare',
  'check',
  'corpus',
  'corpus add',
  'corpus minimize',
  'report',
  'worker',
])('%s --help has an example', async (command) => {
  expect(await run(folder(), `${command} --help`.trim().split(' '))).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/Examples?:\n {2}sci-hammer/),
  });
});

test.each([
  [['fuz'], /Did you mean fuzz/],
  [['fuzz', '--tiem', '1s'], /Did you mean --time/],
  [['fuzz', '--engine', 'jsfuz'], /did you mean "jsfuzz"/],
  [['fuzz', '--time', 'soon'], /30s/],
  [['fuzz', '--workers', '0'], /whole number/],
  [['fuzz', '--waive', 'ils.route-typ'], /did you mean "ils.route-type"/],
  [['fuzz', '--only', 'isl'], /generic, io, ils/],
  [['check', 'x', '--im', '1'], /007000/],
  [['check', 'x'], /x: it does not exist/],
  [['report'], /no folder results/],
  [['fuzz', 'nowhere.ts'], /does not exist/],
  [['bench', '--threshold', '0.05'], /percentage/],
  [['bench', EXAMPLE, '--against', 'no-such-ref'], /neither a target nor a git ref/],
  [['check', 'x', '--byte-order', 'bgi'], /did you mean "big"/],
  [['fuzz', 'cor'], /did you mean "core"/],
  [['fuzz', `${EXAMPLE}s`], /did you mean "codec.ts"/],
  [['fuzz', '--quue=redis://:secret@localhost'], /\*\*\*@/],
])('%j is wrong usage', async (words, message) => {
  expect(await run(folder(), words)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
});
