import { expect, test } from 'vitest';
import { readAll } from '../../../testing/read.js';
import { telegram } from '../../../testing/telegrams.js';
import { SAVINGS } from '../../../testing/texts.js';

// The first ends in characters that look like hex, and the second has rows that repeat.
const TELEGRAMS = [telegram(0x40, 1, ...Buffer.from('#| x AB')), telegram(0x40, 2, ...Array(70).fill(0))];
const EXPECTED = TELEGRAMS.map((bytes) => bytes.toString('hex'));

const pairs = (bytes) => bytes.toString('hex').match(/../g);
const characters = (bytes) => bytes.toString('latin1').replace(/[^ -~]/g, '.');
const lines = (format) => `${TELEGRAMS.map((bytes) => format(pairs(bytes))).join('\n')}\n`;
const rows = (bytes) =>
  Array.from({ length: Math.ceil(bytes.length / 16) }, (_, i) => bytes.subarray(16 * i, 16 * i + 16));
const offset = (value, digits) => value.toString(16).padStart(digits, '0');
const dumps = (format) =>
  TELEGRAMS.map((bytes) =>
    rows(bytes)
      .map((row, i) => `${format(row, 16 * i)}\n`)
      .join(''),
  ).join('\n');

function hexdump(bytes) {
  const all = rows(bytes);
  const repeats = (i) => i > 0 && all[i].equals(all[i - 1]);
  const line = (row, i) =>
    `${offset(16 * i, 8)}  ${pairs(row)
      .join(' ')
      .replace(/^.{24}/, '$& ')
      .padEnd(49)} |${characters(row)}|\n`;
  return `${all.map((row, i) => (repeats(i) ? (repeats(i - 1) ? '' : '*\n') : line(row, i))).join('')}${offset(bytes.length, 8)}\n`;
}

const FORMS = {
  plain: lines((bytes) => bytes.join('')),
  'upper case with spaces': lines((bytes) => bytes.join(' ').toUpperCase()),
  colons: lines((bytes) => bytes.join(':')),
  dashes: lines((bytes) => bytes.join('-')),
  'a C array': lines((bytes) => `{ ${bytes.map((pair) => `0x${pair.replace(/^0/, '')}`).join(', ')} },`),
  'one 0x': lines((bytes) => `0x${bytes.join('')}`),
  comments: `# caf\xe9\n\n${lines((bytes) => `\t${bytes.join('')}  # a note`)}`,
  xxd: dumps(
    (row, at) =>
      `${offset(at, 8)}: ${row
        .toString('hex')
        .match(/.{1,4}/g)
        .join(' ')
        .padEnd(39)}  ${characters(row)}`,
  ),
  'hexdump -C': TELEGRAMS.map(hexdump).join(''),
  Wireshark: dumps((row, at) => `${offset(at, 4)}   ${pairs(row).join(' ').padEnd(47)}   ${characters(row)}`),
  'Wireshark without characters': dumps((row, at) => `${offset(at, 4)}   ${pairs(row).join(' ')}`),
};

test.each(Object.entries(FORMS))('%s reads as the clean file does, however it was saved', async (_, text) => {
  for (const save of SAVINGS) expect((await readAll(save(text), 7)).telegrams).toEqual(EXPECTED);
});

test('a telegram is known by its line', async () => {
  expect((await readAll(FORMS.comments.replaceAll('\n', '\r\n'))).sources).toEqual(['file:3', 'file:4']);
});

test('a raw telegram is taken as it is', async () => {
  expect((await readAll(TELEGRAMS[0])).telegrams).toEqual([EXPECTED[0]]);
});

test.each([
  ['0102\n01 2 03', /file:2: .*odd number/],
  ['\n\nhello', /file:3: "hello" is not hex/],
  ['0x01 0x0024', /file:1: the byte order/],
  ['0000000 0140 4400', /file:1: .*16-bit words/],
  ['0000   01 02\n0010   03', /file:2: the offset is 0x10/],
  ['0010   03 04', /file:1: .*no line with offset 0/],
  ['00'.repeat(40_000), /file:1: .*limit of 65536/],
  ['00000000  01 02\n*\n0fffffff', /file:3: .*limit of 65536/],
])('what is ambiguous gets file and line: %#', async (text, message) => {
  await expect(readAll(text)).rejects.toThrow(message);
});
