import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../src/package.js';
import { folder, write } from '../testing/cli.js';

/** Without the variables of the npm that runs this test. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name)),
);
const sh = (cwd, ...words) => execFileSync(words[0], words.slice(1), { cwd, env, encoding: 'utf8', stdio: 'pipe' });
const snapshot = (path) =>
  readdirSync(path, { recursive: true }).map((name) => `${name} ${statSync(join(path, name)).mtimeMs}`);

const USE = `import { decode, encode, validate, type Telegram } from 'sci-hammer';
const telegram: Telegram = { type: 'Close PDI', protocol: 'SCI-P', sender: 'A'.repeat(20), receiver: 'B'.repeat(20), closeReason: 'timeout' };
const result = decode(encode(telegram));
// @ts-expect-error Only some telegrams have a close reason.
if (result.ok) void result.telegram.closeReason;
if (result.ok && result.telegram.type === 'Close PDI') console.log(validate(encode(telegram)), result.telegram.closeReason);`;

function tarball(cwd) {
  const [{ filename, files }] = JSON.parse(sh(ROOT, 'npm', 'pack', '--json', '--pack-destination', cwd));
  expect(files.map(({ path }) => path).filter((path) => /\.test\.|^(results|testing)\/|scripts\//.test(path))).toEqual(
    [],
  );
  return `./${filename}`;
}

test.each([
  ['a tarball', tarball],
  ['a git URL', () => `git+file://${ROOT}`],
])(
  'installed from %s, everything runs',
  (_, source) => {
    const cwd = folder({ 'package.json': '{ "type": "module" }', 'use.ts': USE });
    sh(cwd, 'npm', 'install', '--no-audit', '--no-fund', source(cwd));
    const installed = join(cwd, 'node_modules/sci-hammer');
    write(
      cwd,
      Object.fromEntries(
        ['codec.ts', 'codec.c'].map((name) => [name, readFileSync(join(installed, 'examples', name))]),
      ),
    );
    const before = snapshot(join(cwd, 'node_modules'));
    const hammer = (...words) => sh(cwd, 'npx', 'sci-hammer', ...words);
    for (const target of ['core', 'codec.ts', 'codec.c'])
      expect(hammer('fuzz', target, '--runs', '20000')).toContain('No findings');
    expect(hammer('bench')).toMatch(/validateBatch mixed[^]*flamegraph-\w+\.html/);
    expect(hammer('compare', 'core', 'codec.ts')).toMatch(/codec\.ts .* ok/);
    expect(
      spawnSync('npx', ['sci-hammer', 'check', join(installed, 'corpus/io.hex')], { cwd, env, encoding: 'utf8' })
        .stdout,
    ).toContain('Set Output Channels');
    for (const [flags, hint] of [
      [['--engine', 'jsfuzz'], 'jsfuzz'],
      [['--queue', 'redis://127.0.0.1:1'], 'bullmq ioredis'],
    ])
      expect(() => hammer('fuzz', ...flags)).toThrow(`npm install --save-dev ${hint}`);
    sh(cwd, join(ROOT, 'node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', 'use.ts');
    expect(sh(cwd, process.execPath, 'use.js')).toBe('legal timeout\n');
    expect(snapshot(join(cwd, 'node_modules'))).toEqual(before);
  },
  900_000,
);
