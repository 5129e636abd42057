import type { Command } from 'commander';
import { comparisonTable } from '../src/results/bench-summary.js';
import { whole } from '../src/results/summary.js';
import { printable } from '../src/text.js';
import { jsonOption, type ProfileFlags, readProfile, TARGET, withProfile } from './options.js';
import { print, printJson, printTable, say } from './terminal.js';

async function run(
  first: string,
  others: string[],
  options: ProfileFlags & { out: string; json?: true },
): Promise<void> {
  const [{ compare }, { parseTarget }] = await Promise.all([
    import('../bench/compare.js'),
    import('../src/target/target.js'),
  ]);
  const { record, files } = await compare({
    ...(await readProfile(options)),
    targets: [first, ...others].map((name) => parseTarget(name)),
    out: options.out,
    say,
  });
  if (options.json) return printJson({ ...record, files });
  printTable(comparisonTable(record));
  print(
    `\nMistakes are counted on the sweep's ${whole(record.sweep.illegal)} illegal and ${whole(record.sweep.legal)} legal telegrams.`,
  );
  for (const { name, problem } of record.targets) if (problem) print(printable(`${name}: ${problem}`));
  for (const file of files) print(printable(`Saved ${file}`));
}

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('put codecs side by side: their speed and their mistakes')
    .argument('<target>', TARGET)
    .argument('<others...>', 'more targets')
    .option('--out <dir>', 'where results go', 'results')
    .addOption(jsonOption());
  withProfile(command, 'compare core my-codec.ts vendor.c "exec:python3 codec.py"').action(run);
}
