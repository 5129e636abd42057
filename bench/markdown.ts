import type { BenchRecord } from '../src/results/formats.js';
import { benchTable, gateSummary } from '../src/results/bench-summary.js';
import { printable } from '../src/text.js';

function plain(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&@~#]/g, '\\$&');
}

/** A summary for a pull request. */
export function markdownOf(record: BenchRecord): string {
  const [heading, ...rows] = benchTable(record);
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const { target, commit, machine, notes } = record;
  return [
    `### sci-hammer bench: ${plain(target)} at ${plain(commit.label)}`,
    '',
    `**${plain(gateSummary(record))}**`,
    '',
    line(heading),
    line(heading.map((_, i) => (i === 0 ? '---' : '--:'))),
    ...rows.map((row) => line(row.map(plain))),
    '',
    ...notes.map((note) => `- ${plain(note)}`),
    `- A ratio is candidate time over baseline time. Measured on ${plain(machine.cpu)}, Node ${machine.node}.`,
    '',
  ].join('\n');
}
