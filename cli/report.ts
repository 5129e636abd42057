import type { Command } from 'commander';
import { printable } from '../src/text.js';
import { withProfile } from './options.js';
import { print, say } from './terminal.js';

async function run(folder: string): Promise<void> {
  const { writeReport } = await import('../src/results/report.js');
  print(printable(writeReport(folder, say)));
}

export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('write one HTML page of all results under a folder')
    .argument('[dir]', 'the folder; each result in it keeps its own profile', 'results');
  withProfile(command, 'report results').action(run);
}
