/**
 * Two processes with identical code differ by a few percent for as long as they live, so the unit of evidence is the
 * process pair: each gives one log ratio, and those go into a Student's t interval.
 */
import tQuantile from '@stdlib/stats-base-dists-t-quantile';

export interface Estimate {
  value: number;
  interval: [number, number];
}

const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The mean of the middle half, which an interrupt or a collection doesn't move. */
export function midMean(values: number[]): number {
  const cut = Math.floor(values.length / 4);
  return mean(values.toSorted((a, b) => a - b).slice(cut, values.length - cut));
}

/** The geometric mean of at least two positive values. Its interval misses the truth with probability `alpha`. */
export function estimate(values: number[], alpha: number): Estimate {
  const logs = values.map(Math.log);
  const centre = mean(logs);
  const variance = logs.reduce((sum, log) => sum + (log - centre) ** 2, 0) / (logs.length - 1);
  const margin = tQuantile(1 - alpha / 2, logs.length - 1) * Math.sqrt(variance / logs.length);
  return { value: Math.exp(centre), interval: [Math.exp(centre - margin), Math.exp(centre + margin)] };
}

/** The numbers of pairs at which an undecided case is looked at. Looking at will would raise the rate of false alarms. */
export const LOOKS = [6, 10, 18, 36];

/** Bonferroni: the 5% are shared among all cases and all looks. */
export function judgeRatios(
  ratios: number[],
  cases: number,
  threshold: number,
): Estimate & { verdict: 'pass' | 'regression' | 'inconclusive' } {
  const { value, interval } = estimate(ratios, 0.05 / cases / LOOKS.length);
  return {
    value,
    interval,
    verdict: interval[0] > 1 + threshold ? 'regression' : interval[1] <= 1 + threshold ? 'pass' : 'inconclusive',
  };
}
