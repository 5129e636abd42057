/** The validator with the loops that one would write first. */
import { GRAPHIC, validatorWith } from './validator.js';

export const { validate, validateBatch, decode } = validatorWith((bytes, at) => {
  const end = at + 20;
  while (at < end && GRAPHIC[bytes[at]] === 1) at++;
  while (at < end && bytes[at] === 0) at++;
  return at === end;
});
