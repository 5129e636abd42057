/** Writes runs of bytes as people and their tools do: a notation, in a setting, saved in some way. */
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';

const pairs = (bytes: Buffer): string[] => bytes.toString('hex').match(/../g) ?? [];
const characters = (bytes: Buffer): string => bytes.toString('latin1').replace(/[^ -~]/g, '.');
const escaped = (bytes: Buffer, pattern: RegExp): string =>
  bytes.toString('latin1').replace(pattern, (one) => `\\x${pairs(Buffer.from(one, 'latin1'))}`);
const rows = (bytes: Buffer, width: number): Buffer[] =>
  Array.from({ length: Math.ceil(bytes.length / width) }, (_, i) => bytes.subarray(width * i, width * (i + 1)));
const offset = (value: number, digits: number, radix = 16): string => value.toString(radix).padStart(digits, '0');
const words = (bytes: Buffer): string =>
  rows(bytes, 2)
    .map((word) => word.toString('hex'))
    .join(' ');
const cBytes = (bytes: Buffer): string =>
  pairs(bytes)
    .map((pair) => `0x${pair}`)
    .join(', ');
const clock = (i: number): string => `${[10, 20][i % 2]}:${i % 3 === 0 ? '00' : '15'}:${10 + i}`;

/** These fit on one line. */
const NOTATIONS: Record<string, (bytes: Buffer) => string> = {
  hex: (bytes) => bytes.toString('hex'),
  'upper case with spaces': (bytes) => pairs(bytes).join(' ').toUpperCase(),
  colons: (bytes) => pairs(bytes).join(':'),
  dashes: (bytes) => pairs(bytes).join('-').toUpperCase(),
  'one 0x': (bytes) => `0x${bytes.toString('hex')}`,
  'a C array': (bytes) => `{ ${cBytes(bytes)} }`,
  'a JSON array': (bytes) => JSON.stringify([...bytes]),
  "Java's signed bytes": (bytes) => `[${new Int8Array(bytes).join(', ')}]`,
  "Python's bytes": (bytes) => `b'${escaped(bytes, /[^ -~]|['\\]/g)}'`,
  'bare escapes': (bytes) => escaped(bytes, /./gs),
  "Node's Buffer": (bytes) => `<Buffer ${pairs(bytes).join(' ')}>`,
  base64: (bytes) => bytes.toString('base64'),
};

const quoted = (cell: string): string => `"${cell.replaceAll('"', '""')}"`;
const table = (delimiter: string) => (cells: string[]) => [
  `Bench export${delimiter.repeat(3)}`,
  ['No', 'Time', 'Telegram', 'Length'].join(delimiter),
  ...cells.map((cell, i) =>
    [10 + i, clock(i), /["]/.test(cell) || cell.includes(delimiter) ? quoted(cell) : cell, 64].join(delimiter),
  ),
];

/** From the cells to the lines of a file. */
const SETTINGS: Record<string, (cells: string[]) => string[]> = {
  alone: (cells) => cells,
  'with comments': (cells) => ['# caf\xe9', '', ...cells.map((cell) => `\t${cell}  # 01 02`)],
  'after a time': (cells) => cells.map((cell, i) => `${clock(i)} ${cell}`),
  'after a row number': (cells) => cells.map((cell, i) => `${8 + i}: ${cell}`),
  'after Unix time': (cells) => cells.map((cell, i) => `${1_709_547_302 + i}.118 > ${cell}`),
  'in a log': (cells) =>
    cells.flatMap((cell, i) => [
      `2026-03-04 ${clock(i)},118 [4711] INFO ${i % 2 ? 'tx' : 'rx'} ${cell}`,
      `2026-03-04 ${clock(i)},420 [4711] WARN 12 packets from 192.0.2.1:8888 were added`,
    ]),
  'with a key': (cells) => cells.map((cell, i) => `Mar 04 ${clock(i)} gw sci[12]: peer=A1 len=64 frame=${cell}`),
  'with commas': table(','),
  'with semicolons': table(';'),
  'with tabs': table('\t'),
  'all in quotes': (cells) => cells.map((cell, i) => [`${i + 1}`, 'A->B', cell, 'ok, seen'].map(quoted).join(',')),
};

const dump = (row: (bytes: Buffer, at: number) => string, last?: (size: number) => string) => (bytes: Buffer) => [
  ...rows(bytes, 16).map((one, i) => row(one, 16 * i)),
  ...(last ? [last(bytes.length)] : []),
];
const wrapped = (width: number, row: (bytes: Buffer) => string) => (bytes: Buffer) => [
  ...rows(bytes, width).map(row),
  '',
];

/** These take several lines for each run of bytes. */
const BLOCKS: Record<string, (bytes: Buffer) => string[]> = {
  xxd: dump((row, at) => `${offset(at, 8)}: ${words(row).padEnd(39)}  ${characters(row)}`),
  Wireshark: dump((row, at) => `${offset(at, 4)}   ${pairs(row).join(' ').padEnd(47)}   ${characters(row)}`),
  tcpdump: (bytes) => [
    '10:15:02.118000 IP 192.0.2.1.40000 > 192.0.2.2.40001: UDP, length 110',
    ...dump((row, at) => `\t0x${offset(at, 4)}:  ${words(row).padEnd(39)}  ${characters(row)}`)(bytes),
  ],
  od: dump(
    (row, at) => `${offset(at, 7, 8)} ${pairs(row).join(' ')}`,
    (size) => offset(size, 7, 8),
  ),
  'a dump in a log': dump((row, at) => `10:15:02 DEBUG ${offset(at, 4)}: ${pairs(row).join(' ')}`),
  'xxd -p': wrapped(30, (row) => row.toString('hex')),
  'xxd -p -u': wrapped(30, (row) => row.toString('hex').toUpperCase()),
  'od -An': wrapped(16, (row) => ` ${pairs(row).join(' ')}`),
  'wrapped base64': wrapped(57, (row) => row.toString('base64')),
  'xxd -i': (bytes) => [
    `unsigned char t${bytes.length}[] = {`,
    rows(bytes, 12)
      .map((row) => `  ${cBytes(row)}`)
      .join(',\n'),
    '};',
    `unsigned int t${bytes.length}_len = ${bytes.length};`,
  ],
  'a C string': (bytes) => [
    'const char *t =',
    `${rows(bytes, 20)
      .map((row) => `  "${escaped(row, /./gs)}"`)
      .join('\n')};`,
  ],
  'indented JSON': (bytes) => [JSON.stringify(bytes, null, 2)],
  "Node's Uint8Array": (bytes) => [inspect(new Uint8Array(bytes), { maxArrayLength: null })],
};

export const SAVINGS: ((text: string) => Buffer | string)[] = [
  (text) => text,
  (text) => text.replaceAll('\n', '\r\n'),
  (text) => text.replaceAll('\n', '\r'),
  (text) => `\ufeff${text.trimEnd()}`,
  (text) => gzipSync(text),
  (text) => text.replace(/.+/g, '\x1b[32m$&\x1b[0m'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'latin1'),
];

/** Every form, from the runs of bytes to the text. */
export const TEXT_FORMS: [string, (runs: Buffer[]) => string][] = [
  ...Object.entries(NOTATIONS).flatMap(([notation, write]) =>
    Object.entries(SETTINGS).map(([setting, set]): (typeof TEXT_FORMS)[number] => [
      `${notation} ${setting}`,
      (runs) => `${set(runs.map(write)).join('\n')}\n`,
    ]),
  ),
  ...Object.entries(BLOCKS).map(([name, write]): (typeof TEXT_FORMS)[number] => [
    name,
    (runs) => `${runs.flatMap(write).join('\n')}\n`,
  ]),
];
