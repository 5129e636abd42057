import { execSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { erf, ipv4, pcap, pdu, udp } from '../../testing/captures.js';
import { folder } from '../../testing/cli.js';
import { readAll } from '../../testing/read.js';
import { telegram } from '../../testing/telegrams.js';
import { fragments, TUNNELS } from '../../testing/tunnels.js';

// The second is illegal, of an odd length, ends in a space, and has rows that repeat.
const TELEGRAMS = [telegram(1, 4, 'B', 2), telegram(0x90, 1, ...Array(69).fill(0), 0xff, 0x5c, 0x20)];
const EXPECTED = TELEGRAMS.map((bytes) => bytes.toString('hex'));
const [FIRST, SECOND] = TELEGRAMS.map((bytes, i) => udp(pdu(i, [bytes])));
const OTHER = [ipv4(udp(Buffer.alloc(48, 0x23), 122)), ipv4({ protocol: 1, bytes: Buffer.alloc(30, 8) })];
const MANY = Array.from({ length: 3000 }, (_, i) => telegram(0x40, 1, i & 255, (i * 7) >> 8));

const FILES = {
  a: TELEGRAMS[0],
  b: TELEGRAMS[1],
  plain: pcap([OTHER[0], ipv4(FIRST), OTHER[1], ipv4(SECOND)]),
  erf: erf([ipv4(FIRST), ipv4(SECOND)]),
  cooked: pcap([ipv4(FIRST), ipv4(SECOND)], { link: 'cooked v1' }),
  wrapped: pcap([TUNNELS.VXLAN(ipv4(FIRST)), ...fragments(SECOND, 64, 1)]),
  large: pcap(MANY.map((bytes, i) => ipv4(udp(pdu(i, [bytes]))))),
};
const outputOf = (command) => execSync(command, { cwd: folder(FILES), stdio: 'pipe', maxBuffer: 1 << 26 });
const both = (command) => `${command} a; ${command} b`;
const converted = (format) => `editcap -F ${format} plain out && cat out`;

test.each([
  ...['xxd', 'xxd -u -g 1', 'xxd -c 32', 'xxd -p', 'xxd -p -u', 'xxd -p -c 20', 'xxd -i', 'base64'].map(both),
  ...['od', 'od -x', 'od -b', 'od -c', 'od -tx1', 'od -tu1', 'od -Ax -tx1z', 'od -Ad -tx1', 'od -An -v -tx1'].map(both),
  'xxd -i <a; xxd -i <b',
  'xxd plain',
  'cat erf',
  'editcap -F pcapng erf -',

  ...['-x', '-x -P', '-x -V', '-T fields -e frame.number -e ip.src -e udp.payload -E header=y'].map(
    (how) => `tshark -r plain ${how}`,
  ),
  ...['-x', '-T fields -e udp.payload'].map((how) => `tshark -r wrapped ${how}`),
  ...['-X', '-x', '-xx', '-XX -v -e'].map((how) => `tcpdump -nr - ${how} <plain`),
  'tcpdump -nr - -xx <cooked',
  ...['pcapng', 'nsecpcap', 'modpcap', 'nokiapcap', 'rh6_1pcap', 'suse6_3pcap', 'snoop', 'k12text'].map(converted),
  'head -c 200 plain | zstd; tail -c +201 plain | zstd --no-check; echo end',
  'head -c 200 plain | lz4; tail -c +201 plain | lz4; echo end',
  'xxd -p a | gzip | zstd; xxd -p b | gzip | lz4',
])('reads the output of: %s', async (command) => {
  expect((await readAll(outputOf(command))).telegrams).toEqual(EXPECTED);
});

test.each(['zstd -c', 'zstd -19 <', 'lz4 -c', 'lz4 -c -9 -B4 -BD -BX --content-size', 'gzip -c'])(
  'reads many blocks from %s, and notices damage and a missing end',
  async (command) => {
    const packed = outputOf(`${command} large`);
    expect((await readAll(packed, 1000)).telegrams).toEqual(MANY.map((bytes) => bytes.toString('hex')));
    expect((await readAll(packed.subarray(0, -2))).notes).toEqual([expect.stringContaining('cut short')]);
    packed[packed.length - 30] ^= 1;
    await expect(readAll(packed)).rejects.toThrow(/damaged/);
  },
);

test.each([
  ...['netmon1', 'netmon2', 'ngsniffer', 'observer', 'commview-ncf', '5views'].map((format) => [
    converted(format),
    /editcap -F pcapng/,
  ]),
  ['tar -c plain | gzip', /tar -xf/],
  ['zstd --long=27 <plain', /limit of 8 MB.*zstd -d/],
  ['od -An -x a', /16-bit words/],
])('names the way out for the output of: %s', async (command, message) => {
  await expect(readAll(outputOf(command))).rejects.toThrow(message);
});
