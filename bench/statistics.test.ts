import { expect, test } from 'vitest';
import { estimate, judgeRatios, midMean } from './statistics.js';

test('the mid-mean ignores the outer quarters', () => {
  expect(midMean([1000, 3, 4, 5, 6, 0, 2, 90])).toBe(4.5);
});

test('the interval is that of a t table', () => {
  // Logs 1 to 5: mean 3, standard error 0.7071, and t is 2.776 for 4 degrees of freedom.
  const { value, interval } = estimate([1, 2, 3, 4, 5].map(Math.exp), 0.05);
  expect([value, ...interval].map((one) => Math.log(one).toFixed(3))).toEqual(['3.000', '1.037', '4.963']);
});

const NOISE = [0.99, 1.01, 1, 0.98, 1.02, 1, 1.01, 0.99, 1, 1];

test.each([
  [1, 'pass'],
  [0.5, 'pass'],
  [1.045, 'inconclusive'],
  [1.055, 'inconclusive'],
  [1.1, 'regression'],
])('a true ratio of %s is a %s', (ratio, verdict) => {
  expect(
    judgeRatios(
      NOISE.map((noise) => noise * ratio),
      6,
      0.05,
    ).verdict,
  ).toBe(verdict);
});

test('more cases need more evidence', () => {
  expect(
    [1, 1000].map(
      (cases) =>
        judgeRatios(
          NOISE.map((noise) => noise * 1.068),
          cases,
          0.05,
        ).verdict,
    ),
  ).toEqual(['regression', 'inconclusive']);
});
