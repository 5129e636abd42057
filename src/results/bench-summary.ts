/** What the terminal, Markdown and the report's page say about a gate or a comparison. */
import type { BenchRecord, ComparisonRecord } from './formats.js';
import { nanoseconds, whole } from './summary.js';

function between(interval: [number, number] | null, show: (value: number) => string): string {
  return interval ? interval.map(show).join(' to ') : '-';
}

export function gateSummary({ verdict, baseline, reason, threshold, cases }: BenchRecord): string {
  const named = (which: string): string =>
    cases
      .filter((one) => one.verdict === which)
      .map(({ name }) => name)
      .join(', ');
  const limit = `${Number((threshold * 100).toPrecision(6))}%`;
  if (reason) return `${verdict}: ${reason}`;
  if (verdict === 'regression')
    return `regression: more than ${limit} slower than ${baseline} in ${named('regression')}`;
  if (verdict === 'inconclusive')
    return `inconclusive: against ${baseline}, a slowdown of ${limit} could be neither shown nor ruled out in ${named('inconclusive')}`;
  return `pass: no case is ${limit} slower than ${baseline}`;
}

/** A heading row, then a row for each case. */
export function benchTable({ cases, baseline }: BenchRecord): string[][] {
  const rows = cases.map(({ name, nsPerTelegram, ratio, interval, verdict }) => [
    name,
    nanoseconds(nsPerTelegram),
    ratio?.toFixed(3) ?? '-',
    between(interval, (value) => value.toFixed(3)),
    verdict,
  ]);
  return [['case', 'ns/telegram', 'ratio', 'interval', 'verdict'], ...rows].map((row) =>
    row.slice(0, baseline === null ? 2 : 5),
  );
}

export function comparisonTable({ targets }: ComparisonRecord): string[][] {
  const counts = (value: number | null): string => (value === null ? '-' : whole(value));
  return [
    ['target', 'ns/telegram', '95% interval', 'ratio', 'accepts illegal', 'rejects legal', 'status'],
    ...targets.map(({ name, nsPerTelegram, interval, ratio, acceptsIllegal, rejectsLegal, status }) => [
      name,
      nanoseconds(nsPerTelegram),
      between(interval, nanoseconds),
      ratio?.toFixed(2) ?? '-',
      counts(acceptsIllegal),
      counts(rejectsLegal),
      status,
    ]),
  ];
}
