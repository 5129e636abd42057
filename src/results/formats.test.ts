/** testing/format-1 is what format version 1 looks like on disk. It must never be rewritten: later releases have to open it. */
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, fuzz, run, withFaults } from '../../testing/cli.js';
import { readStored } from './formats.js';

const FROZEN = 'testing/format-1';

test.each(readdirSync(FROZEN).filter((name) => name.endsWith('.json')))('%s opens whole', (name) => {
  expect(readStored(join(FROZEN, name))).toMatchObject(JSON.parse(readFileSync(join(FROZEN, name), 'utf8')));
});

test('a stored campaign is carried on', async () => {
  const cwd = folder({ 'codec.ts': withFaults('empty checksum refused') });
  cpSync(FROZEN, join(cwd, 'out'), { recursive: true });
  const { findings } = await fuzz(cwd, 'codec.ts', 1000);
  expect(findings.map(({ kind, status }) => `${kind} ${status}`).sort()).toEqual([
    'accepts-illegal fixed',
    'crash fixed',
    'rejects-legal confirmed',
  ]);
});

test.each([
  ['{"formatVersion": 99}', /needs a newer sci-hammer/],
  ['{"kind": "camp', /cannot read/],
  ['{"kind": "campaign"}', /is damaged/],
])('%s is refused and left as it is', async (text, message) => {
  const cwd = folder({ 'out/campaign.json': text });
  expect(await run(cwd, ['fuzz', '--out', 'out'])).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(cwd, 'out/campaign.json'), 'utf8')).toBe(text);
});
