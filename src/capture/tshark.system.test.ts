import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ipv4, ipv6, LINKS, pcap, pcapng, pdu, tcp, udp } from '../../testing/captures.js';
import { folder } from '../../testing/cli.js';
import { telegram } from '../../testing/telegrams.js';
import { fragments, TUNNELS } from '../../testing/tunnels.js';

const PAYLOAD = pdu(1, [telegram(0x90, 0x21)]);

test('tshark finds the same payloads in our test captures, through every link, tunnel and fragment', () => {
  const plain = [ipv4(udp(PAYLOAD)), ipv6(udp(PAYLOAD)), ipv4(tcp(1, PAYLOAD))];
  const wrapped = Object.values(TUNNELS).map((wrap) => wrap(plain[0]));
  const pieces = [4, 6].flatMap((version) => fragments(udp(PAYLOAD), 48, 1, version));
  const sections = Object.keys(LINKS).map((link) => pcapng(plain.slice(0, 2), { link }));
  const cwd = folder({
    links: Buffer.concat(sections),
    little: pcapng([...plain, ...wrapped, ...pieces]),
    big: pcapng(plain, { big: true }),
    old: pcap(plain, { big: true }),
  });
  const counts = ['links', 'little', 'big', 'old'].map((file) => {
    const fields = ['-T', 'fields', '-E', 'occurrence=l', '-e', 'udp.payload', '-e', 'tcp.payload'];
    const output = execFileSync('tshark', ['-r', file, ...fields], { cwd, encoding: 'utf8', stdio: 'pipe' });
    return output.split(/\s+/).filter((field) => field === PAYLOAD.toString('hex')).length;
  });
  expect(counts).toEqual([2 * sections.length, 3 + wrapped.length + 2, 3, 3]);
});
