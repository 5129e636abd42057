import { join } from 'node:path';
import type { Command } from 'commander';
import type { Outcome } from '../fuzz/campaign/fuzz.js';
import { UsageError } from '../src/errors.js';
import { brief, coverageSummary, standing, sweepSummary, whole } from '../src/results/summary.js';
import { counted } from '../src/text.js';
import {
  crashesOnlyOption,
  jsonOption,
  type ProfileFlags,
  readProfile,
  TARGET,
  timeoutOption,
  withProfile,
  workersOption,
} from './options.js';
import { coloured, columns, interruption, print, printFacts, printJson } from './terminal.js';
import { choice, duration, integer, repeated } from './values.js';

interface Flags extends ProfileFlags {
  time?: number;
  runs?: number;
  workers: number;
  seed?: number;
  timeout: number;
  failFast?: true;
  crashesOnly?: true;
  corpus?: string[];
  engine: 'hammer' | 'jsfuzz';
  queue?: string;
  out?: string;
  json?: true;
}

const DEFAULT_TIME = 60_000;

function jsonOf({ record, folder, executions, seconds }: Outcome, replayOf: (file: string) => string): object {
  const {
    target,
    engine,
    seed,
    corpus,
    coverage,
    waived,
    sweep: { done, units, inputs, setAside },
  } = record;
  const findings = record.findings.map((finding) => ({
    ...finding,
    key: undefined,
    cells: undefined,
    file: folder.fileOf(finding),
    replay: replayOf(folder.fileOf(finding)),
  }));
  return {
    target,
    engine,
    seed,
    executions,
    seconds,
    execsPerSecond: executions / seconds,
    sweep: { finished: done.length === units, inputs, setAside },
    corpus,
    coverage,
    waived,
    folder: folder.path,
    findings,
  };
}

async function printOutcome(
  { record, folder, executions, seconds }: Outcome,
  replayOf: (file: string) => string,
): Promise<void> {
  const { showFindings } = await import('../fuzz/findings/show.js');
  const faults = standing(record.findings);
  const fixed = record.findings.length - faults.length;
  if (faults.length > 0)
    print(
      `\n${showFindings(faults, (finding) => replayOf(folder.fileOf(finding)), join(folder.path, 'findings.txt'), columns())}\n`,
    );
  print(
    coloured(
      `${faults.length > 0 ? counted(faults.length, 'finding') : 'No findings'}${fixed > 0 ? `, and ${fixed} fixed` : ''}`,
      faults.length === 0,
    ),
  );
  printFacts({
    executions: `${whole(executions)} in ${seconds.toFixed(1)} s, ${brief(executions / seconds)} per second`,
    sweep: sweepSummary(record),
    coverage: coverageSummary(record),
    waived: record.waived.join(', '),
    report: join(folder.path, 'report.html'),
  });
}

async function run(name: string | undefined, options: Flags): Promise<void> {
  const signal = interruption();
  const [{ fuzz }, { parseTarget }, { commandLine }] = await Promise.all([
    import('../fuzz/campaign/fuzz.js'),
    import('../src/target/target.js'),
    import('./command-line.js'),
  ]);
  const { settings, flags } = await readProfile(options);
  const {
    time,
    runs,
    timeout,
    crashesOnly = false,
    failFast = false,
    corpus = [],
    seed = Math.floor(Math.random() * 2 ** 31),
  } = options;
  if (options.queue !== undefined && options.engine === 'jsfuzz')
    throw new UsageError('--engine jsfuzz runs on one machine, so it cannot be used with --queue');
  const target = parseTarget(name);
  const extra = [
    ...flags,
    ...(timeout === 1000 ? [] : ['--timeout', `${timeout}ms`]),
    ...(crashesOnly ? ['--crashes-only'] : []),
  ];
  const replayOf = (file: string): string =>
    commandLine(['replay', target.name, file, ...extra], target.kind === 'native');
  const outcome = await fuzz({
    ...options,
    slow: 10,
    progress: new (await import('../fuzz/campaign/status.js')).Status(),
    target,
    settings,
    flags,
    signal,
    replayOf,
    crashesOnly,
    failFast,
    corpus,
    seed,
    runs: runs ?? Infinity,
    milliseconds: time ?? (runs === undefined ? DEFAULT_TIME : Infinity),
  });
  if (options.json) printJson(jsonOf(outcome, replayOf));
  else await printOutcome(outcome, replayOf);
  process.exitCode = Number(standing(outcome.record.findings).length > 0);
}

export function addFuzz(program: Command): void {
  const command = program
    .command('fuzz')
    .description('hammer a codec with telegrams, and report its faults')
    .argument('[target]', `${TARGET} (default)`)
    .option('--time <time>', 'how long, as 30s or 8h (default: 1m, unless --runs is given)', duration)
    .option('--runs <n>', 'stop after this many calls of the target', integer(1))
    .addOption(workersOption())
    .option('--seed <n>', 'with --runs and --workers 1, repeats a run (default: random)', integer(0))
    .addOption(timeoutOption())
    .option('--fail-fast', 'stop at the first finding')
    .addOption(crashesOnlyOption())
    .option('--corpus <path>', 'more seeds: a capture, hex text, raw file or folder; may be repeated', repeated)
    .option('--engine <name>', 'hammer or jsfuzz', choice('hammer', 'jsfuzz'), 'hammer')
    .option('--queue <url>', 'coordinate workers through this Redis')
    .option(
      '--out <dir>',
      'the folder of the campaign; one that is there is carried on (default: under results/campaigns)',
    )
    .addOption(jsonOption());
  withProfile(command, 'fuzz my-codec.ts --only generic,io --time 8h --out nightly').action(run);
}
