/** The sentences and figures that the terminal, JUnit, Markdown and the report's page have in common. */
import type { BenchRecord, CampaignRecord, ComparisonRecord, Finding } from './formats.js';

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');

/** `812`, `34.5k`, `1.20M`. */
export function brief(value: number): string {
  const [size, suffix] =
    (
      [
        [1e9, 'G'],
        [1e6, 'M'],
        [1e3, 'k'],
      ] as const
    ).find(([least]) => value >= least * 0.9995) ?? [];
  return size ? (value / size).toPrecision(3) + suffix : whole(value);
}

export function nanoseconds(value: number | null): string {
  return value === null ? '-' : value < 100 ? value.toFixed(1) : whole(value);
}

function between(interval: [number, number] | null, show: (value: number) => string): string {
  return interval ? interval.map(show).join(' to ') : '-';
}

/** The findings that fail a run: neither fixed nor known. */
export function standing<F extends Finding>(findings: F[]): F[] {
  return findings.filter(({ status }) => status !== 'fixed' && status !== 'known');
}

export function findingTitle({ kind, status, message }: Finding): string {
  return `${kind}${status === 'confirmed' ? '' : ` (${status})`}: ${message}`;
}

export function sweepSummary({ engine, sweep: { units, done, inputs, setAside } }: CampaignRecord): string {
  if (engine !== 'hammer') return `not run, since the engine is ${engine}`;
  const aside = setAside > 0 ? `; ${whole(setAside)} more were set aside as repeats of a costly fault` : '';
  return `${done.length === units ? 'finished' : `NOT finished, ${done.length} of ${units} parts done`}, ${whole(inputs)} inputs${aside}`;
}

export function coverageSummary({ coverage: { reached, total, off } }: CampaignRecord): string {
  return off ? `off, because ${off}` : `${whole(reached)} of ${whole(total)} edges`;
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
