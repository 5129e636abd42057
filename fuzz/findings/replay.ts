/** Runs saved inputs again: for the replay command, and to see which findings a changed target still has. */
import { basename } from 'node:path';
import { Judge, type Settings } from '../../src/codec/judge.js';
import { exampleOf } from '../../src/samples/samples.js';
import type { Finding, SavedFinding } from '../../src/results/formats.js';
import { buildTarget } from '../../src/target/build.js';
import { parseTarget } from '../../src/target/target.js';
import { fromHex } from '../../src/text.js';
import { aspectsOf } from './blame.js';
import { describe } from './describe.js';
import { Lab } from './lab.js';
import { confirmLeak } from '../oracles/leak.js';

export async function openLab(
  target: string,
  settings: Settings,
  timeout: number,
  crashesOnly = false,
  slow = Infinity,
): Promise<Lab> {
  return new Lab(new Judge(settings), {
    build: await buildTarget(parseTarget(target), 'fuzz', settings.profile),
    timeout,
    slow,
    crashesOnly,
  });
}

/** A leak shows only after thousands of calls, so those are made only for a file that is named after such a finding. */
export async function replay(lab: Lab, bytes: Uint8Array, file: string): Promise<Finding | undefined> {
  const { judge } = lab;
  const once = await lab.try(bytes);
  const trial = once.symptom || !basename(file).startsWith('out-of-memory') ? once : await confirmLeak(lab, bytes);
  if (!trial?.symptom) return undefined;
  const [aspect] = aspectsOf(
    judge.spec,
    judge.spec.layouts.map((layout) => exampleOf(judge, layout)),
    trial,
  );
  return describe(judge.spec, trial, aspect, trial.symptom.id, 'confirmed');
}

/** Marks what no longer shows as fixed, and follows a crash or hang to its new line. */
export async function recheck(lab: Lab, findings: SavedFinding[]): Promise<void> {
  for (const old of findings) {
    const now = await replay(lab, fromHex(old.hex), old.id);
    old.status = now?.kind === old.kind ? 'confirmed' : 'fixed';
    const moved =
      now?.kind === old.kind && now.key.startsWith(`${now.kind} at `) && !findings.some(({ key }) => key === now.key);
    if (moved) Object.assign(old, { key: now.key, stack: now.stack, message: now.message });
  }
  lab.runner.close();
}
