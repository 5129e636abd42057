/** Telegrams spelt out byte by byte, without the tables. */

export const SENDER = 'DEHG2_XIO___37##0005';
export const RECEIVER = 'DEHG2_ESTW_______001';

/** Strings are identifiers, padded with NUL. Numbers are bytes. */
export function bytesOf(...parts: (string | number)[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part.padEnd(20, '\0'), 'latin1'))),
  );
}

export function telegram(protocol: number, type: number, ...payload: (string | number)[]): Buffer {
  return bytesOf(protocol, type & 0xff, type >> 8, SENDER, RECEIVER, ...payload);
}

/** The same, from the other partner. */
export function answer(protocol: number, type: number, ...payload: (string | number)[]): Buffer {
  return bytesOf(protocol, type & 0xff, type >> 8, RECEIVER, SENDER, ...payload);
}
