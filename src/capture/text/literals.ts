/** Bytes in a string, as Python, C and Wireshark write them. */

const ESCAPES: Partial<Record<string, string>> = { a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r' };

export const STRING = String.raw`[bB]?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`;
/** Strings that follow one another are one. */
const STRINGS = new RegExp(String.raw`(?<![\w\\])${STRING}(?:\s*(?:\+\s*)?${STRING})*`, 'g');

export function unescaped(text: string): Buffer {
  const characters = text.replace(/\\(?:x([\da-fA-F]{2}|[\da-fA-F])|([0-7]{1,3})|(.))/g, (whole, hex, octal, other) =>
    other === undefined
      ? String.fromCharCode(hex ? parseInt(hex, 16) : parseInt(octal, 8))
      : (ESCAPES[other] ?? (/['"\\?]/.test(other) ? other : whole)),
  );
  return Buffer.from(characters, 'latin1');
}

export interface Literal {
  at: number;
  end: number;
  bytes: Buffer;
}

function bytesOf(strings: string): Buffer | undefined {
  const contents = strings.match(new RegExp(STRING, 'g'))!.map((one) => one.replace(/^[bB]?.|.$/g, ''));
  // A Python string that a table or JSON has quoted once more.
  if (/^"b'.*'"$/.test(strings))
    return literalsIn(contents[0].includes('\\\\x') ? contents[0].replace(/\\(["\\])/g, '$1') : contents[0]).at(0)
      ?.bytes;
  return /^b|\\(x[\da-f]|[0-3][0-7]{2})/i.test(strings) ? Buffer.concat(contents.map(unescaped)) : undefined;
}

/** The strings that are marked as bytes, or hold escaped ones. */
export function literalsIn(text: string): Literal[] {
  if (!/\\[x0-3]|\b[bB]['"]/.test(text)) return [];
  return [...text.matchAll(STRINGS)].flatMap(({ 0: strings, index: at }) => {
    const bytes = bytesOf(strings);
    return bytes ? [{ at, end: at + strings.length, bytes }] : [];
  });
}
