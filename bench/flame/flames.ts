/** Profiles a JavaScript target: a Clinic.js page, a .cpuprofile, and the summary that the report draws. */
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { basename, join } from 'node:path';
import { serialize } from 'node:v8';
import { part } from '../../src/batch.js';
import { compiled } from '../../src/package.js';
import { writeAtomically } from '../../src/results/files.js';
import type { BenchRecord } from '../../src/results/formats.js';
import { runGuarded, scratch } from '../../src/target/guard.js';
import type { Launch } from '../../src/target/target.js';
import type { Workloads } from '../workloads.js';
import { type Call, callTree, flamesOf, grownMost } from './profile.js';

const LIMIT = 22_000;

const isJavaScript = (launch?: Launch): launch is Launch & { image: string } =>
  launch?.kind === 'module' || launch?.kind === 'core';

async function cpuProfile({ image, cwd }: Launch & { image: string }, workload: string): Promise<string | undefined> {
  const folder = scratch();
  const flags = ['--cpu-prof', '--cpu-prof-interval=200', `--cpu-prof-dir=${folder}`, '--cpu-prof-name=profile'];
  await runGuarded(
    [process.execPath, ...flags, compiled('bench/flame/exercise.js'), image, workload],
    { cwd },
    LIMIT / 2,
  );
  return existsSync(join(folder, 'profile')) ? readFileSync(join(folder, 'profile'), 'utf8') : undefined;
}

/** Clinic takes only files that end in .js for the application's. */
async function clinicPage(image: string, workload: string): Promise<{ page?: Buffer; why: string }> {
  const cwd = scratch();
  copyFileSync(image, join(cwd, 'codec.js'));
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ type: image.endsWith('.mjs') ? 'module' : 'commonjs' }));
  const command = [
    process.execPath,
    compiled('bench/flame/clinic.js'),
    compiled('bench/flame/exercise.js'),
    join(cwd, 'codec.js'),
    workload,
  ];
  const { code, stderr } = await runGuarded(command, { cwd }, LIMIT);
  const page = join(cwd, 'flamegraph.html');
  return {
    page: code === 0 ? readFileSync(page) : undefined,
    why: code === null ? 'it took too long' : (/^\w*Error.*/m.exec(stderr)?.[0] ?? stderr.slice(-200)),
  };
}

/** Fills in the record, and returns the files that it wrote. A profiler that fails leaves a note, and never fails the gate. */
export async function saveFlames(
  record: BenchRecord,
  candidate: Launch,
  baseline: Launch | undefined,
  { batch, list }: Workloads,
  path: (stem: string, extension: string) => string,
): Promise<string[]> {
  if (!isJavaScript(candidate)) {
    record.notes.push('Flamegraphs are made for JavaScript and TypeScript targets only.');
    return [];
  }
  const workload = join(scratch(), 'workload');
  const { first, count } = list.find(({ name }) => name === 'mixed')!;
  const { bytes, offsets } = part(batch, first, first + count);
  writeFileSync(
    workload,
    serialize({
      bytes: bytes.slice(offsets[0], offsets[count]),
      offsets: offsets.map((offset) => offset - offsets[0]),
    }),
  );
  const clinic = clinicPage(candidate.image, workload);
  const [after, before] = [
    await cpuProfile(candidate, workload),
    isJavaScript(baseline) ? await cpuProfile(baseline, workload) : undefined,
  ];
  const { page, why } = await clinic;
  const tree = (json: string): Call => callTree(JSON.parse(json) as Profiler.Profile);
  if (after) record.flames = flamesOf(tree(after));
  if (after && before) record.grown = grownMost(tree(before), tree(after));
  if (!page) record.notes.push(`Clinic.js made no flamegraph: ${why}`);
  const files = [
    ['profile', path('profile', 'cpuprofile'), after],
    ['flamegraph', path('flamegraph', 'html'), page],
  ] as const;
  return files.flatMap(([key, file, content]) => {
    if (content === undefined) return [];
    writeAtomically(file, content);
    record[key] = basename(file);
    return file;
  });
}
