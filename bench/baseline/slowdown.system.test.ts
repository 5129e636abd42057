/** The whole gate, in the set-ups in which a wrong baseline would let a slowdown pass. */
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzz, parsed, run, withFaults, wrapping, write } from '../../testing/cli.js';
import { repository } from '../../testing/repository.js';

const SLOW = wrapping('for (let i = 0; i < 9; i++) globalThis.spare = real(bytes);');
const BENCH = ['bench', 'codec.ts', '--no-flame', '--only', 'io', '--threshold', '100%', '--time', '5m', '--json'];

function workspace(source) {
  const { cwd, commit } = repository();
  commit({
    'codec.ts': 'export { decode } from "lib";',
    'lib/package.json': '{ "main": "index.ts" }',
    'lib/index.ts': source,
  });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync('../lib', join(cwd, 'node_modules/lib'));
  return cwd;
}

test('a slowdown in a linked package fails the gate', async () => {
  const cwd = workspace(wrapping(''));
  write(cwd, { 'lib/index.ts': SLOW });
  expect(parsed(await run(cwd, BENCH))).toMatchObject({ code: 1, verdict: 'regression' });
});

test('a linked package gets coverage', async () => {
  const { coverage } = await fuzz(workspace(withFaults()), 'codec.ts', 5000);
  expect(coverage.reached).toBeGreaterThan(50);
});

test('a slowdown in a pull request against another branch than main fails the gate', async () => {
  const { cwd, git, commit } = repository();
  commit({ 'codec.ts': SLOW });
  git('checkout', '-b', 'release');
  commit({ 'codec.ts': wrapping('') });
  git('checkout', '-b', 'topic');
  commit({ 'codec.ts': SLOW });
  commit({ 'README.md': 'A later commit.' });
  expect(parsed(await run(cwd, BENCH, { GITHUB_BASE_REF: 'release', GITHUB_WORKSPACE: cwd }))).toMatchObject({
    code: 1,
    verdict: 'regression',
    baseline: expect.stringContaining('release'),
  });
});
