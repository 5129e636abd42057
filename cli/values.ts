import { InvalidArgumentError } from 'commander';
import { messageOf } from '../src/errors.js';
import { KEYS } from '../src/project/keys.js';

export function percentage(text: string): number {
  try {
    return KEYS.threshold.read(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
