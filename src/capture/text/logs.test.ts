import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { ipv4, LINKS, pcap, pdu, udp } from '../../../testing/captures.js';
import { readAll } from '../../../testing/read.js';
import { telegram } from '../../../testing/telegrams.js';

const [LEGAL, OTHER] = [telegram(1, 4, 'B', 2), telegram(0x90, 1, 2, 1, 2)];
const [A, B] = [LEGAL.toString('hex'), OTHER.toString('hex')];
const spaced = (hex, between = ' ') => hex.match(/../g).join(between);
const wrapped = (hex, width) => hex.match(new RegExp(`.{1,${2 * width}}`, 'g'));
const [PDU, NEXT] = [pdu(1, [LEGAL]).toString('hex'), pdu(2, [OTHER]).toString('hex')];
const FRAME = LINKS.ethernet.frame(ipv4(udp(pdu(1, [LEGAL])))).toString('hex');

test.each([
  ['rising row numbers', `10 ${spaced(A)}\n11 01 04\n12 ${spaced(B)}`, [A, '0104', B]],
  ['a stray byte in front', `10 ${spaced(A)}`, [`10${A}`]],
  ['a stray byte among clean lines', `${A}\n12 ${B}\n${A}`, [A, `12${B}`, A]],
  ['lengths before', `rx 64 ${spaced(A)}\ntx 46 ${spaced(B)}`, [A, B]],
  ['lengths after', `rx ${spaced(A)} 64 bytes\n${B} 46\nrx 64 bytes`, [A, B]],
  ['whole seconds', `1709547302 ${A}\n1709547303 link up\n1709547304 0104`, [A, '0104']],
  ['a time and a direction', `[10:15:02.118] A->B ${spaced(A)}\n[10:15:03.000] B->A 01 04`, [A, '0104']],
  ['a date', `04.03.2026 10:15:02 ${spaced(A)}\n03/04/2026 1:15:02 PM ${spaced(B)}`, [A, B]],
  ['a row number after #', `10:15:02 #1 rx ${A}\n10:15:03 #2 rx 0104`, [A, '0104']],
  ['nothing but short telegrams', '10:15:02 rx 01 04\n10:15:03 link is up\n10:15:04 ff', ['0104', 'ff']],
  ['a digest and an address', `start sha256 ${'ab12'.repeat(16)} on 02:00:5e:10:00:01\nrx ${A}`, [A]],
  ['a title and a date', `Run 12\n2026-03-04\n10:15:02\n${A}\n--- end ---`, [A]],
  ['a byte in each cell', `Time;B0;B1\n10:15:02;${spaced(A, ';')};;\n10:15:03;${spaced(B, ';')}`, [A, B]],
  [
    'a field in each cell',
    `Protocol,Type,Sender,Receiver,Payload\n${B.replace(/(..)(.{4})(.{40})(.{40})/, '$1,$2,$3,$4,')}`,
    [B],
  ],
  ['a column each way', `No,TX,RX\n1,${A},\n2,,${B}\n3,0104,\n4,-,n/a\nTotal,12,10`, [A, B, '0104']],
  ['a table of short telegrams', 'No;Telegram;Length\n10;0104;2\n11;90;1', ['0104', '90']],
  ['a cell of several lines', `No,Hex\n1,"${wrapped(A, 16).join('\n')}"\n2,${B}`, [A, B]],
  ['a Markdown table', `| No | Telegram |\n|--|--|\n| 10 | ${A} |\n| 11 | 0104 |`, [A, '0104']],
  ['lines of JSON', `{"n":10,"hex":"${A}","size":64}\n{"n":11,"hex":"0104","size":2}`, [A, '0104']],
  ['a list of strings', JSON.stringify(['01', A, B, '0104']), ['01', A, B, '0104']],
  ['a list of arrays', JSON.stringify([[1, 4], [...LEGAL], [...OTHER]]), ['0104', A, B]],
  ['an indented list of arrays', JSON.stringify([[...LEGAL], [1, 4], [...OTHER]], null, 1), [A, '0104', B]],
  ['characters and comments in C', `uint8_t t[3] = { /* ILS */ 0x01u, // type\n 0x04, 'X' };`, ['010458']],
  ['lines in braces', `{\n${spaced(A)}\n${spaced(B)}\n}`, [A, B]],
  [
    'wrapped lines that fill their last',
    [...wrapped(A, 16), ...wrapped(B, 16)].map((row) => spaced(row)).join('\n'),
    [A, B],
  ],
  [
    'a telegram cut at the width of xxd -p',
    `${A}\n${A.slice(0, 60)}\n${B.slice(0, 60)}\n${B}`,
    [A, A.slice(0, 60), B.slice(0, 60), B],
  ],
  [
    'a wrapped log',
    `10:15:02 rx: ${wrapped(A, 16)
      .map((row) => spaced(row))
      .join('\n    ')}\n10:15:03 link up`,
    [A],
  ],
  [
    'a dump under a ruler',
    `      ${spaced('000102030405060708090a0b0c0d0e0f')}\n${wrapped(A, 16)
      .map((row, i) => `000000${i}0  ${spaced(row)}`)
      .join('\n')}`,
    [A],
  ],
  [
    "Wireshark's C array",
    `/* Frame (155 bytes) */\nstatic const unsigned char pkt1[155] = {\n${wrapped(FRAME, 8)
      .map((row) => `0x${spaced(row, ', 0x')}, /* .."#.//. */`)
      .join('\n')}\n};`,
    [A],
  ],
  [
    "Wireshark's escaped string",
    wrapped(A, 16)
      .map((row) => `"\\x${spaced(row, '\\x')}"`)
      .join(' \\\n'),
    [A],
  ],
  [
    "Python's bytearray and a wrapped literal",
    `bytearray(b'\\x${spaced(A, '\\x')}')\n(b'\\x${spaced(B.slice(0, 40), '\\x')}'\n b'\\x${spaced(B.slice(40), '\\x')}')`,
    [A, B],
  ],
  ['seconds since the start', `[   12.345678] rx ${spaced(A)}\n0.250 ${spaced(B)}\n12:05.250 ${A}`, [A, B, A]],
  ['a time and a tab', `10:15:02\t${spaced(A)}\n10:15:03\t01 04`, [A, '0104']],
  ['a time and a comma', `10:15:02,${A}\n10:15:03,900100`, [A, '900100']],
  ['cells as formulas', `sep=;\nNo;Data\n1;="${A}"\n2;="0104"`, [A, '0104']],
  ['the safety layer alone', PDU.slice(16), [A]],
  ['a length prefix', `4000${A}`, [A]],
  ['a UDP datagram', udp(pdu(1, [LEGAL])).bytes.toString('hex'), [A]],
  ['payloads of TCP', wrapped(PDU + NEXT, 58).join('\n'), [A, B]],
  ['other traffic among payloads', `1a2b01000001000000000000\n${PDU}\n${'23'.repeat(48)}`, [A]],
  ['a frame among telegrams', `${B}\n${FRAME}\nffff`, [B, A, 'ffff']],
  [
    'a whole capture in base64',
    pcap([ipv4(udp(pdu(1, [LEGAL])))])
      .toString('base64')
      .replace(/.{76}/g, '$&\n'),
    [A],
  ],
])('%s', async (_, text, telegrams) => {
  expect((await readAll(text)).telegrams).toEqual(telegrams);
});

test('says which column was read, and what was skipped', async () => {
  expect((await readAll(`Export\n\nNo;Time;Telegram\n10;10:15:02;${A}\n11;10:15:03;timeout`)).notes).toEqual([
    'file: read column 3 ("Telegram"); skipped 3 lines without a telegram (the first is line 1)',
  ]);
  expect((await readAll(`rx ${A}\ncode a5a5a5a5a5a5a5a5`)).notes[0]).toMatch(/file:2: 8 bytes .* not judged/);
});

test.each([
  [`rx ${A}\nrx ${B.slice(1)}`, /file:2: .*odd number/],
  [`rx ${A}\nrx ${B.replace('5f', '5g')}`, /file:2: .*is not hex/],
  [`${spaced(A)}\n${spaced(B).replace('5f', 'zz')}`, /file:2: "zz" is not hex/],
  [spaced(A).replace('0', 'O'), /file:1: "O1" is not hex/],
  [spaced(A).slice(1), /file:1: "1" has an odd number/],
  [`No;Telegram\n1;${A}\n2;9,001E+91`, /file:3: a spreadsheet/],
  [`got ${inspect(LEGAL)}\n${inspect(OTHER)}`, /file:1: Node cut this short \("14 more bytes"\)/],
  [inspect(new Uint8Array(telegram(0x40, 1, ...Array(70).fill(1)))), /file:1: Node cut this short/],
  [`Data: ${A.slice(0, 72)}\u2026`, /file:1: .*cut short/],
  [` ${spaced(A.slice(0, 32))}\n*\n 02`, /file:2: .*od -v/],
  ['link is up\nlink is down', /file:1: .*no line holds bytes/],
])('what cannot be judged is refused for its real cause: %#', async (text, message) => {
  await expect(readAll(text)).rejects.toThrow(message);
});

test('a PDU that is cut short or damaged is named, and is no illegal telegram', async () => {
  expect(await readAll(`${PDU.slice(0, 120)}\n${NEXT.replace(/^../, 'ff')}\n${B}`)).toMatchObject({
    telegrams: [B],
    notes: [expect.stringMatching(/file:1: .*cut short/), expect.stringMatching(/file:2: .*do not add up/)],
  });
});
