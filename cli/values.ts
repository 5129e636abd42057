/** Parsers for the values of flags. */
import { InvalidArgumentError } from 'commander';
import { suggestion } from '../src/text.js';

const UNITS = new Map([
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['min', 60_000],
  ['h', 3_600_000],
  ['d', 86_400_000],
]);

/** In milliseconds. A bare number is seconds. */
export function duration(text: string): number {
  const parts = /^(\d*\.?\d+[a-z]*)+$/.test(text) && text.length < 20 ? [...text.matchAll(/(\d*\.?\d+)([a-z]*)/g)] : [];
  const total = parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * (UNITS.get(unit || 's') ?? NaN), 0);
  if (!(total >= 1)) throw new InvalidArgumentError('Give a time such as 500ms, 30s, 10m or 8h.');
  return total;
}

export function integer(least: number, most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text.replaceAll('_', ''));
    if (!Number.isInteger(value) || value < least || value > most)
      throw new InvalidArgumentError(`Give a whole number from ${least}${most < 2 ** 32 ? ` to ${most}` : ' up'}.`);
    return value;
  };
}

/** As a fraction. Without its sign, 0.05 could mean two things. */
export function percentage(text: string): number {
  if (!/^(\d*\.?\d+%|[1-9]\d*(\.\d+)?|0)$/.test(text))
    throw new InvalidArgumentError('Give a percentage such as 5% or 0.5%.');
  return parseFloat(text) / 100;
}

export function choice<T extends string>(...known: T[]): (text: string) => T {
  return (text) => {
    if (!known.includes(text as T))
      throw new InvalidArgumentError(`Give ${known.join(' or ')}${suggestion(text, known) || '.'}`);
    return text as T;
  };
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Separated by commas, or repeated. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}
