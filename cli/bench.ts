import { type Command, Option } from 'commander';
import { benchTable, gateSummary } from '../src/results/bench-summary.js';
import { printable } from '../src/text.js';
import { jsonOption, type ProfileFlags, readProfile, TARGET, withProfile } from './options.js';
import { coloured, print, printJson, printTable, say } from './terminal.js';
import { percentage } from './values.js';

interface Flags extends ProfileFlags {
  against?: string;
  threshold: number;
  flame: boolean;
  out: string;
  json?: true;
}

async function run(name: string | undefined, options: Flags): Promise<void> {
  const [{ bench }, { parseTarget }] = await Promise.all([
    import('../bench/bench.js'),
    import('../src/target/target.js'),
  ]);
  const { record, files } = await bench({
    ...options,
    ...(await readProfile(options)),
    target: parseTarget(name),
    say,
  });
  process.exitCode = Number(record.verdict === 'regression');
  if (options.json) return printJson({ ...record, flames: undefined, files });
  if (record.cases.length > 0) printTable(benchTable(record));
  print(`\n${coloured(printable(gateSummary(record)), record.verdict !== 'regression')}`);
  for (const line of [...record.notes, ...files.map((file) => `Saved ${file}`)]) print(printable(line));
}

export function addBench(program: Command): void {
  const command = program
    .command('bench')
    .description('measure ns per telegram, and fail if the codec got slower')
    .argument('[target]', `${TARGET} (default)`)
    .option(
      '--against <ref-or-target>',
      'the baseline, or none (default: HEAD if the tree is dirty, else the merge base with main, else the parent commit)',
    )
    .addOption(new Option('--threshold <percent>', 'the slowdown that fails').argParser(percentage).default(0.05, '5%'))
    .option('--no-flame', 'skip the flamegraph')
    .option('--out <dir>', 'where results go', 'results')
    .addOption(jsonOption());
  withProfile(command, 'bench my-codec.ts --against main --threshold 10%').action(run);
}
