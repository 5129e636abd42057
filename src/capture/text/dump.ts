/** Hex as people save it: a telegram a line, or dumps with offsets from xxd, hexdump -C, od and Wireshark. */
import { UsageError } from '../../errors.js';
import { fromHex } from '../../text.js';
import type { Parser, Sink } from '../sink.js';

const MAX_LINE = 65_536;
export const MAX_INPUT = 65_536;

const SEPARATORS = /[\s:,;{}[\]"'\u200b\u2010-\u2015\u2018-\u201d-]+/;
/** What terminals and exports leave in text: colour codes, NULs that pad a line, and the DOS end of file. */
// eslint-disable-next-line no-control-regex
const DEBRIS = /\x1b\[[\d;]*[mK]|(?<=[ -~]{4})\0+(?=\r?\n)|\x1a$/g;
const DUMP_LINE = /^(?:0x(?=[\da-f]+:))?([\da-f]{4,16})(?:(:)\s+(?=[\da-f]{2})|\s+(?=[\da-f]{2}(?:\s|$)))(.*)/i;

/** The encoding of the text that starts with these bytes. Nothing if they are binary. */
export function encodingOf(head: Buffer): string | undefined {
  const start = head.toString('latin1', 0, 4096);
  const encoding = /^(\xff\xfe|([\t\n\r -~]\0){4})/.test(start)
    ? 'utf-16le'
    : /^(\xfe\xff|(\0[\t\n\r -~]){4})/.test(start)
      ? 'utf-16be'
      : 'utf-8';
  const text = new TextDecoder(encoding).decode(head.subarray(0, 4096)).replace(DEBRIS, '');
  return /[^\P{Cc}\t\n\f\r\x80-\x9f]/u.test(text) ? undefined : encoding;
}

/** The bytes of a dump's line, without its column of characters, which may itself look like hex. */
function dumpedBytes(rest: string, isXxd: boolean): Buffer | undefined {
  const squeezed = (text: string): string => text.replace(/[\s|]/g, '').replaceAll('·', '.');
  let digits = '';
  for (const group of rest.matchAll(/\s*((?:[\da-f]{2})+)(?=\s|$)/giy)) {
    digits += group[1];
    const characters = fromHex(digits)
      .toString('latin1')
      .replace(/[^ -~]/g, '.');
    const column = squeezed(rest.slice(group.index + group[0].length));
    if (column !== '' && [characters, characters.replaceAll(' ', '.')].some((form) => squeezed(form) === column))
      return fromHex(digits);
    if (digits.length > 512) return undefined;
  }
  digits = rest.split(isXxd ? /\s{2}|#/ : /\s{3}|[|>#]/)[0].replace(/\s/g, '');
  return /^([\da-f]{2})+$/i.test(digits) ? fromHex(digits) : undefined;
}

export class HexParser implements Parser {
  private readonly decoder: TextDecoder;
  private partial = '';
  private line = 0;
  private telegrams = 0;
  /** Set when the first telegram could be the first line of `xxd -p`. */
  private maybeWrapped = false;
  private dump?: { line: number; rows: Buffer[]; size: number; repeats: boolean };

  constructor(
    private readonly file: string,
    encoding: string,
    private readonly sink: Sink,
  ) {
    this.decoder = new TextDecoder(encoding);
  }

  push(chunk: Buffer): void {
    const lines = (this.partial + this.decoder.decode(chunk, { stream: true })).split(/\r*\n|\r(?=[^\r\n])/);
    this.partial = lines.pop()!;
    for (const line of lines) this.read(line);
    if (this.partial.length > MAX_LINE) this.read(this.partial);
  }

  end(): void {
    this.read(this.partial + this.decoder.decode());
    this.endDump();
  }

  private refuse(why: string): never {
    throw new UsageError(`${this.file}:${this.line}: ${why}`);
  }

  private read(whole: string): void {
    this.line++;
    if (whole.length > MAX_LINE) this.refuse(`the line is longer than the limit of ${MAX_LINE} characters`);
    const text = `${whole}\n`.replace(DEBRIS, '').trim().replace(DEBRIS, '');
    const data = text.replace(/(#|\/\/).*/, '').trim();
    if (data === '' || this.readDumpLine(text, data)) return;
    this.endDump();
    if (/^0{7}\s+[\da-f]{4}\b/i.test(data))
      this.refuse('this dump has 16-bit words, whose byte order is ambiguous; use hexdump -C or xxd');
    const tokens = data
      .replace(/\\x|(?<=[\da-f]{2})0x/gi, ' 0x')
      .split(SEPARATORS)
      .filter(Boolean);
    if (tokens.length === 0) return;
    if (this.maybeWrapped && /^[\da-f]{2,60}$/.test(data))
      this.refuse(
        'is this a telegram, or the rest of the line above? Give one telegram a line, as xxd -p -c 1024 does',
      );
    this.maybeWrapped = this.telegrams === 0 && /^[\da-f]{60}$/.test(data);
    this.emit(fromHex(tokens.map((token) => this.digitsOf(token, tokens.length)).join('')), this.line);
  }

  private digitsOf(token: string, tokens: number): string {
    const [, prefix, digits] =
      /^(0x)?([\da-f]+)$/i.exec(token) ??
      this.refuse(`${JSON.stringify(token.slice(0, 40))} is not hex; comments start with #`);
    if (prefix && digits.length === 1) return `0${digits}`;
    if (digits.length % 2 !== 0) this.refuse(`${JSON.stringify(token.slice(0, 40))} has an odd number of hex digits`);
    if (prefix && digits.length > 2 && tokens > 1)
      this.refuse(`the byte order of ${token.slice(0, 40)} is ambiguous; write it as single bytes`);
    return digits;
  }

  private readDumpLine(text: string, data: string): boolean {
    if (this.dump && data === '*') return (this.dump.repeats = true);
    if (this.dump && /^0[\da-f]{5,7}$/i.test(data)) {
      this.advanceDump(parseInt(data, 16));
      this.endDump();
      return true;
    }
    const [, digits, colon, rest] = DUMP_LINE.exec(text) ?? [];
    if (digits === undefined) return false;
    const offset = parseInt(digits, 16);
    const row = dumpedBytes(rest, colon !== undefined);
    // Otherwise it is a telegram whose first bytes were written together.
    if (offset !== 0 && (offset > 0xffff || (row?.length ?? 0) > 32) && offset !== this.dump?.size) return false;
    if (!row) this.refuse('the bytes of this line of a dump are not hex');
    if (offset === 0) {
      this.endDump();
      this.dump = { line: this.line, rows: [], size: 0, repeats: false };
    }
    const dump = this.advanceDump(offset);
    dump.rows.push(row);
    dump.size += row.length;
    return true;
  }

  /** After a `*`, the last row repeats up to the offset. */
  private advanceDump(offset: number): NonNullable<typeof this.dump> {
    const dump =
      this.dump ?? this.refuse('this looks like a line of a dump, but no line with offset 0 comes before it');
    if (offset > MAX_INPUT) this.refuse(`the dump is longer than the limit of ${MAX_INPUT} bytes`);
    for (const last = dump.rows.at(-1); last && dump.repeats && dump.size < offset; dump.size += last.length)
      dump.rows.push(last);
    dump.repeats = false;
    if (offset !== dump.size)
      this.refuse(`the offset is 0x${offset.toString(16)}, but 0x${dump.size.toString(16)} bytes come before it`);
    return dump;
  }

  private endDump(): void {
    if (this.dump?.repeats) this.refuse('the dump ends after a *, so its length is unknown');
    if (this.dump) this.emit(Buffer.concat(this.dump.rows), this.dump.line);
    this.dump = undefined;
  }

  private emit(bytes: Buffer, line: number): void {
    this.telegrams++;
    this.sink.telegram(bytes, { file: this.file, line });
  }
}
