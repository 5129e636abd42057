/** The bench command: the gate, the flamegraph, and their files. */
import { Judge, type Settings } from '../src/codec/judge.js';
import { isUsageError, messageOf } from '../src/errors.js';
import { writeAtomically } from '../src/results/files.js';
import { type BenchRecord, writeStored } from '../src/results/formats.js';
import { writeReport } from '../src/results/report.js';
import { buildTarget } from '../src/target/build.js';
import { Session } from '../src/target/session.js';
import type { Launch, Target } from '../src/target/target.js';
import { describeFailure } from './audit.js';
import { findBaseline, repositoryOf } from './baseline.js';
import { saveFlames } from './flame/flames.js';
import { type Contest, type Judgement, runGate } from './gate.js';
import { benchCore } from './machine.js';
import { markdownOf } from './markdown.js';
import { headingOf, namer } from './record.js';
import { SideFailed } from './side.js';
import { workloadsOf } from './workloads.js';

/** Milliseconds from the start after which no round begins. The core has twice the cases. */
const BUDGET = { core: 52_000, other: 23_000 };

export interface BenchOptions {
  target: Target;
  against?: string;
  settings: Settings;
  flags: string[];
  threshold: number;
  flame: boolean;
  out: string;
  say(text: string): void;
}

type Rival = { launch: Launch; label: string } | { launch?: undefined; reason: string };

async function launchOf(target: Target, { profile }: Settings): Promise<Launch> {
  const launch = (await buildTarget(target, 'time', profile)).launch!;
  (await Session.start(launch)).close();
  return launch;
}

/** An earlier commit that no longer builds is no baseline. One that the user asked for is an error. */
async function rivalOf({ target, against, settings }: BenchOptions): Promise<Rival> {
  const baseline = await findBaseline(target, against);
  if ('reason' in baseline) return baseline;
  try {
    return { launch: await launchOf(baseline.target, settings), label: baseline.label };
  } catch (error) {
    if (against !== undefined || !isUsageError(error)) throw error;
    return { reason: messageOf(error) };
  }
}

async function contend(
  contest: Omit<Contest, 'launches'>,
  candidate: Launch,
  rival: Rival,
): Promise<Judgement & { rival: Rival }> {
  try {
    return {
      ...(await runGate({ ...contest, launches: rival.launch ? [rival.launch, candidate] : [candidate] })),
      rival,
    };
  } catch (error) {
    if (!(error instanceof SideFailed)) throw error;
    const how = `fails on the workload with a ${describeFailure(error.failure)}`;
    if (rival.launch && error.side === 0) return contend(contest, candidate, { reason: `${rival.label} ${how}` });
    return { cases: [], notes: [], disqualified: `the candidate ${how}`, rival };
  }
}

export async function bench(options: BenchOptions): Promise<{ record: BenchRecord; files: string[] }> {
  const { target, settings, threshold, out, say } = options;
  const deadline = performance.now() + BUDGET[target.kind === 'core' ? 'core' : 'other'];
  const judge = new Judge(settings);
  const core = benchCore();
  const heading = headingOf(repositoryOf(target), options.flags, core);
  const path = namer(out, heading, [target.name]);
  const [candidate, found] = [await launchOf(target, settings), await rivalOf(options)];
  say(
    found.launch
      ? `Measuring ${target.name} against ${found.label}`
      : `Measuring ${target.name} alone: ${found.reason}`,
  );
  const workloads = workloadsOf(judge);
  const { cases, notes, disqualified, rival } = await contend(
    { judge, workloads, core, threshold, deadline, say },
    candidate,
    found,
  );
  if (core === undefined) notes.push('The processes could not be pinned to one core, so the intervals are wider.');
  const worst =
    (['regression', 'inconclusive'] as const).find((verdict) => cases.some((one) => one.verdict === verdict)) ?? 'pass';
  const record: BenchRecord = {
    kind: 'bench',
    ...heading,
    target: target.name,
    verdict: disqualified ? 'regression' : rival.launch ? worst : 'no-baseline',
    baseline: rival.launch ? rival.label : null,
    reason: disqualified ?? (rival.launch ? undefined : rival.reason),
    threshold,
    notes,
    cases,
    telegrams: [],
    profiled: [],
    suspects: [],
    flameChanges: [],
    flames: [],
    grown: [],
  };
  const files = [path('bench', 'json'), path('summary', 'md')];
  if (options.flame && cases.length > 0) {
    say('Profiling for the flamegraph');
    files.push(...(await saveFlames(record, candidate, rival.launch, workloads, path)));
  }
  writeStored(files[0], record);
  writeAtomically(files[1], markdownOf(record));
  return { record, files: [...files, writeReport(out, say)] };
}
