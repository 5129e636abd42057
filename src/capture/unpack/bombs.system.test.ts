import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pcap } from '../../../testing/captures.js';
import { folder, run } from '../../../testing/cli.js';

const REPORT_PEAK = `process.on('exit', () => require('fs').writeFileSync('peak', String(process.resourceUsage().maxRSS)));`;

test.each(['gzip', 'zstd', 'lz4'])('memory stays bounded when a small %s file unpacks to 500 MB', async (tool) => {
  const capture = pcap(Array(256).fill(Buffer.alloc(65_000)));
  const cwd = folder({ header: capture.subarray(0, 24), packets: capture.subarray(24), 'peak.cjs': REPORT_PEAK });
  execSync(`${tool} <packets >part; (${tool} <header; for i in $(seq 32); do cat part; done) | gzip >bomb`, { cwd });
  const { stdout } = await run(cwd, ['check', 'bomb'], { NODE_OPTIONS: '--require ./peak.cjs' });
  expect(stdout).toContain('8,192 packets read');
  expect(Number(readFileSync(join(cwd, 'peak'), 'utf8'))).toBeLessThan(300_000);
});
