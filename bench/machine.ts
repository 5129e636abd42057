import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { hashOf } from '../src/hash.js';
import type { BenchRecord } from '../src/results/formats.js';

export function describeMachine(): BenchRecord['machine'] {
  const facts = { cpu: cpus()[0]?.model.trim() ?? 'unknown', cores: availableParallelism(), system: `${process.platform} ${process.arch}`, node: process.version };
  return { id: hashOf(JSON.stringify(facts)).slice(0, 8), ...facts };
}

/** The words that pin a command to the last core that we may use. None where the system doesn't allow it. */
export function pinning(): string[] {
  if (process.platform !== 'linux') return [];
  const core = /Cpus_allowed_list:.*?(\d+)\n/.exec(readFileSync('/proc/self/status', 'latin1'))?.[1];
  const words = ['taskset', '-c', core ?? '0'];
  return spawnSync(words[0], [...words.slice(1), 'true']).status === 0 ? words : [];
}
