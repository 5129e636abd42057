/** One run of a campaign, from its folder to its reports. */
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { collectInputs } from '../../src/capture/input.js';
import { Judge } from '../../src/codec/judge.js';
import { seedsOf } from '../../src/samples/seeds.js';
import { sweepUnits } from '../../src/samples/sweep.js';
import { hashOf } from '../../src/hash.js';
import { ROOT, VERSION } from '../../src/package.js';
import { type CampaignRecord, FORMAT_VERSION, type SavedFinding } from '../../src/results/formats.js';
import { writeReport } from '../../src/results/report.js';
import { standing } from '../../src/results/summary.js';
import { buildTarget } from '../../src/target/build.js';
import type { Target } from '../../src/target/target.js';
import { counted, toHex } from '../../src/text.js';
import { Campaign, type Limits } from './campaign.js';
import { Lab } from '../findings/lab.js';
import { announcementOf, showFinding } from '../findings/show.js';
import { prepareJsfuzz } from '../engines/jsfuzz.js';
import { runLocally } from './local.js';
import { recheck } from '../findings/replay.js';
import type { Plan } from './slice.js';
import { type Progress, SILENT } from './status.js';
import { defaultFolder, Folder } from './folder.js';
import { junitOf } from './junit.js';
import { coverageMap, lcovOf } from './lcov.js';

const ANNOUNCED = 10;

export interface FuzzOptions extends Limits, Omit<Plan, 'build' | 'starts'> {
  target: Target;
  /** The profile flags as typed. */
  flags: string[];
  workers: number;
  corpus: string[];
  queue?: string;
  out?: string;
  /** A folder of inputs whose faults don't fail the run. */
  known?: string;
  signal: AbortSignal;
  /** Without it, nothing is printed. */
  progress?: Progress;
  /** The command that replays a file. */
  replayOf(file: string): string;
}

export interface Outcome {
  record: CampaignRecord;
  folder: Folder;
  executions: number;
  seconds: number;
}

/** What the folder holds, brought up to date with the target as it is now. */
async function recordFor(folder: Folder, lab: Lab, options: FuzzOptions, status: Progress): Promise<CampaignRecord> {
  const { target, settings, flags, engine, seed, crashesOnly } = options;
  const old = folder.load();
  const fingerprint = hashOf(lab.setup.build.fingerprint, JSON.stringify([settings, crashesOnly]), VERSION);
  const findings = old?.findings ?? [];
  const before = standing(findings).length;
  if (old) status.say(`Carrying on the campaign in ${folder.path}, which has ${counted(before, 'finding')}`);
  const changed = old !== undefined && old.fingerprint !== fingerprint;
  // We can't see all the code behind a program, so its findings are always tried again.
  await recheck(
    lab,
    findings.filter((finding) => changed || (target.kind === 'program' && finding.status === 'confirmed')),
  );
  const sweepAgain = changed || standing(findings).length < before;
  if (sweepAgain)
    status.say(
      `The target or the profile has changed: ${counted(standing(findings).length, 'finding')} still standing, and the sweep starts again`,
    );
  return {
    kind: 'campaign',
    formatVersion: FORMAT_VERSION,
    version: VERSION,
    date: new Date().toISOString(),
    id: old?.id ?? randomBytes(8).toString('hex'),
    target: target.name,
    flags,
    fingerprint,
    engine,
    seed,
    starts: (old?.starts ?? 0) + 1,
    finished: false,
    executions: old?.executions ?? 0,
    seconds: old?.seconds ?? 0,
    corpus: 0,
    waived: settings.scope.waive ?? [],
    coverage: { reached: 0, total: 0, off: engine === 'jsfuzz' ? 'jsfuzz keeps its own' : lab.setup.build.blind },
    sweep:
      old && !sweepAgain ? old.sweep : { units: sweepUnits(lab.judge), done: [], inputs: 0, setAside: 0, tried: [] },
    timeline: old?.timeline ?? [],
    findings,
  };
}

export async function fuzz(options: FuzzOptions): Promise<Outcome> {
  const { target, settings, timeout, slow, crashesOnly, engine, seed, workers, queue, signal } = options;
  const status = options.progress ?? SILENT;
  const note = (text: string): void => status.say(text);
  const judge = new Judge(settings);
  const given = await collectInputs([join(ROOT, 'corpus'), ...options.corpus], note);
  const build = await buildTarget(target, 'fuzz', settings.profile);
  const jsfuzz = engine === 'jsfuzz' ? await prepareJsfuzz(target, settings) : undefined;
  const coordinator =
    queue === undefined ? undefined : await (await import('../fleet/coordinator.js')).connectCoordinator(queue, note);
  const folder = new Folder(options.out ?? defaultFolder(target, [...options.flags, engine]));
  try {
    const record = await recordFor(folder, new Lab(judge, { build, timeout, slow, crashesOnly }), options, status);
    const plan: Plan = { build, settings, timeout, slow, crashesOnly, engine, jsfuzz, seed, starts: record.starts };
    const corpus = [...seedsOf(judge).map(({ bytes }) => bytes), ...given.map(({ bytes }) => bytes)];
    for (const bytes of corpus) folder.addToCorpus(bytes);
    corpus.push(...(await folder.loadCorpus(note)));
    const map = record.coverage.off ? [] : coverageMap(build);
    record.coverage.total = map.length;
    folder.save(record);
    status.say(
      `Fuzzing ${target.name} ${coordinator ? 'through the queue' : `with ${counted(workers, 'worker')}`}, seed ${seed}`,
    );
    if (build.blind && target.kind !== 'core')
      status.say(`Coverage is off, because ${build.blind}. The sweep and mutation still run.`);
    let announced = 0;
    const campaign = new Campaign(record, folder, corpus.map(toHex), options, (finding) => {
      if (++announced <= ANNOUNCED) status.say(`found ${announcementOf(finding)} ${finding.id}`);
    });
    status.follow(campaign);
    await (coordinator ? coordinator.run(campaign, plan, signal) : runLocally(campaign, plan, workers, signal));
    const show = (finding: SavedFinding): string => showFinding(finding, options.replayOf(folder.fileOf(finding)));
    folder.write('findings.txt', record.findings.map((finding) => `${show(finding)}\n`).join('\n'));
    folder.write('junit.xml', junitOf(record, show));
    folder.write('lcov.info', lcovOf(map, campaign.covered));
    writeReport(folder.path, note);
    return { record, folder, executions: campaign.executions, seconds: campaign.seconds };
  } finally {
    status.close();
    folder.unlock();
  }
}
