/** What `check` prints. Every line is safe for a terminal. */
import { counted, printable } from '../../text.js';
import type { Checked, Checker } from './checker.js';
import type { Tally } from '../sink.js';

const MAX_WARNINGS = 40;

export function showChecked({ source, verdict, telegram, hex, problems, doubts, warnings }: Checked): string {
  const { type = counted(hex.length / 2, 'byte'), ...fields } = telegram ?? {};
  const width = Math.max(0, ...Object.keys(fields).map(({ length }) => length));
  return [
    `${source}: ${verdict}, ${String(type)}`,
    ...Object.entries(fields).map(
      ([name, value]) => `  ${name.padEnd(width)}  ${Array.isArray(value) ? `[${value.join(', ')}]` : value}`,
    ),
    ...problems.map(
      ({ offset, message, rule, section }) => `  problem at byte ${offset}: ${message} (${rule}, ${section})`,
    ),
    ...doubts.map((doubt) => `  open: ${doubt}`),
    ...warnings.map((warning) => `  warning: ${warning}`),
    '',
  ]
    .map(printable)
    .join('\n');
}

function captureSummary({ packets, control, copies, other, cut, damaged }: Tally, telegrams: number): string[] {
  if (packets === 0) return [];
  const parts = [
    [control, `${counted(control, 'RaSTA PDU')} without a telegram (heartbeats and connection handling)`],
    [copies, `${counted(copies, 'duplicate')} from redundancy channels`],
    [other, `${counted(other, 'packet')} of other traffic skipped`],
    [cut, `${counted(cut, 'packet')} cut by the snap length`],
    [damaged, counted(damaged, 'damaged PDU')],
  ] as const;
  const why = control > 0 ? 'its RaSTA traffic has no data PDU that could be read' : 'no whole RaSTA PDU was found';
  return [
    `${counted(packets, 'packet')} read`,
    ...parts.filter(([count]) => count > 0).map(([, text]) => `  ${text}`),
    telegrams === 0 ? `There is no telegram in the capture: ${why}.` : 'RaSTA safety codes are not verified.',
  ];
}

export function summaryOf(
  { verdicts: { legal, illegal, open }, telegrams, rules, warnings, byteOrder }: Checker,
  tally: Tally,
): string[] {
  const total = legal + illegal + open;
  const rows = (counts: Map<string, number>): string[] =>
    [...counts]
      .sort((a, b) => b[1] - a[1])
      .map(([name, count]) => `  ${String(count).padStart(String(total).length)}  ${name}`);
  return [
    `${counted(total, 'telegram')}: ${legal} legal, ${open} open, ${illegal} illegal`,
    ...rows(telegrams),
    ...(rules.size > 0 ? ['Rules broken', ...rows(rules)] : []),
    ...[...warnings]
      .slice(0, MAX_WARNINGS)
      .map(
        ([text, { source, count }]) => `Warning: ${text} (${count > 1 ? `${count} times, first at ` : ''}${source})`,
      ),
    ...captureSummary(tally, total),
    ...(byteOrder.text ? [byteOrder.text] : []),
  ].map(printable);
}
