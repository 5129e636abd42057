/** binary-parser with its slowest part, string(), replaced by hand with Buffer's Latin-1 decoder. */
import { decoderWith } from './binary-parser.js';

function text(bytes: Buffer): string {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return bytes.toString('latin1', 0, end);
}

export const decode = decoderWith((parser, name, length) => parser.buffer(name, { length, formatter: text }));
