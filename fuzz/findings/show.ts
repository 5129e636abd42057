/** Findings as a terminal and findings.txt show them. */
import { markedDump } from '../../src/results/dump.js';
import type { Finding } from '../../src/results/formats.js';
import { findingTitle } from '../../src/results/summary.js';
import { counted, fromHex, printable } from '../../src/text.js';

const FULL_UP_TO = 10;
const LISTED = 12;

export function announcementOf(finding: Finding): string {
  return printable(`${findingTitle(finding)} [${finding.rule ?? finding.telegram}]`);
}

export function showFinding(finding: Finding, replay?: string, columns = Infinity): string {
  const { telegram, cells, field, value, permitted, rule, section, count, output, offsets } = finding;
  const more = new Set(cells.map(([name]) => name)).size - 1;
  const others = more > 0 ? `, and ${counted(more, 'other')}` : '';
  const facts = Object.entries({
    telegram: telegram + others,
    field,
    value,
    permitted,
    rule,
    section,
    seen: count > 0 && counted(count, 'time'),
    replay,
  });
  const lines = facts.flatMap(([name, text]) => (text ? `${name.padEnd(10)}${text}` : []));
  const dumps = [
    ...markedDump(fromHex(finding.hex), offsets, columns - 2),
    ...(output === undefined ? [] : ['came back as', ...markedDump(fromHex(output), offsets, columns - 2)]),
  ];
  lines.splice(replay ? -1 : lines.length, 0, ...dumps, ...finding.stack.map((frame) => `at ${frame}`));
  return [printable(findingTitle(finding)), ...lines.map((line) => `  ${printable(line)}`)].join('\n');
}

/** In full if they are few. Otherwise a screenful, with the gravest first. */
export function showFindings<F extends Finding>(
  findings: F[],
  replayOf: (finding: F) => string,
  fullText: string,
  columns: number,
): string {
  if (findings.length <= FULL_UP_TO)
    return findings.map((finding) => showFinding(finding, replayOf(finding), columns)).join('\n\n');
  const gravity = ({ kind }: Finding): number =>
    ['crash', 'hang', 'out-of-memory', 'rejects-legal', 'round-trip', 'accepts-illegal'].indexOf(kind);
  const rows = findings
    .toSorted((a, b) => gravity(a) - gravity(b))
    .slice(0, LISTED)
    .map((finding) => {
      const what = finding.kind === 'accepts-illegal' ? `${finding.rule}: ${finding.value}` : finding.message;
      return printable(`${finding.kind.padEnd(16)}${what}`).slice(0, Math.min(80, columns));
    });
  const rest = findings.length - rows.length;
  return [
    ...rows,
    `${rest > 0 ? `and ${rest} more. ` : ''}Each is explained, with its replay command, in ${printable(fullText)}`,
  ].join('\n');
}
