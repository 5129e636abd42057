/** The validator with no branch that depends on an identifier's length, which a processor can't predict. */
import { GRAPHIC, validatorWith } from './validator.js';

/** Any byte that is neither a character nor NUL makes the whole mask negative. */
const CLASS = Int32Array.from(GRAPHIC, (graphic, code) => (graphic ? 0 : code === 0 ? 1 : -1));

export const { validate, validateBatch, decode } = validatorWith((bytes, at) => {
  let nuls = 1 << 20;
  for (let i = 0; i < 20; i += 4, at += 4)
    nuls |=
      (CLASS[bytes[at]] | (CLASS[bytes[at + 1]] << 1) | (CLASS[bytes[at + 2]] << 2) | (CLASS[bytes[at + 3]] << 3)) << i;
  // The NULs must be one run up to the end, which adding its lowest bit carries away.
  return nuls + (nuls & -nuls) === 1 << 21;
});
