/** binary-parser with its slowest part, string(), replaced by hand: Buffer's Latin-1 decoder, straight from the input. */
import { decoderWith } from './binary-parser.js';

let input: Buffer;

const parse = decoderWith((parser, name, length) => {
  const formatter = (at: number): string => {
    let end = at + length;
    while (end > at && input[end - 1] === 0) end--;
    return input.toString('latin1', at, end);
  };
  return parser.saveOffset(name, { formatter }).seek(length);
});

export const decode = (bytes: Buffer): unknown => parse((input = bytes));
