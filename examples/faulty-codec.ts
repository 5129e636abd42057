/** The example codec with three faults of the kind that real ones have. Try: sci-hammer fuzz examples/faulty-codec.ts */
import { decode as decodeCorrectly, type Telegram } from './codec.js';

export function decode(bytes: Buffer): Telegram | null {
  // Fault: reads the message type before it has checked the length.
  const type = bytes.readUInt16LE(1);

  // Fault: tolerates a seventh route type in a Route Request.
  if (bytes[0] === 0x01 && type === 0x07 && bytes[83] === 7) bytes[83] = 6;

  // Fault: refuses the empty checksum that a failed version check must have.
  if (type === 0x25 && bytes[45] === 0) return null;

  return decodeCorrectly(bytes);
}
