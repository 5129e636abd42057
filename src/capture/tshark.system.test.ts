import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { ipv4, ipv6, LINKS, pcap, pcapng, pdu, tcp, udp } from '../../testing/captures.js';
import { folder } from '../../testing/cli.js';
import { telegram } from '../../testing/telegrams.js';

test.each(Object.keys(LINKS))('tshark finds the same payloads in our test captures of %s', (link) => {
  const payload = pdu(1, [telegram(0x90, 0x21)]);
  for (const [container, big] of [
    [pcap, true],
    [pcapng, false],
    [pcapng, true],
  ]) {
    const cwd = folder({
      capture: container([ipv4(udp(payload)), ipv6(udp(payload)), ipv4(tcp(1, payload))], { link, big }),
    });
    const output = execFileSync('tshark', ['-r', 'capture', '-T', 'fields', '-e', 'udp.payload', '-e', 'tcp.payload'], {
      cwd,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    expect(output.trim().split(/\s+/)).toEqual(Array(3).fill(payload.toString('hex')));
  }
});
