/** Wraps IP packets as mirror ports and overlay networks do, and cuts them into fragments. */
import { be, etherType, ipv4, ipv6, join, LINKS, type Segment } from './captures.js';

const { frame } = LINKS.ethernet;
const gre = (...parts: (Buffer | number[])[]): Buffer => ipv4({ protocol: 47, bytes: join(...parts) });
const toPort = (port: number, ...parts: (Buffer | number[])[]): Segment => {
  const payload = join(...parts);
  return { protocol: 17, bytes: join(be(2, 50_000), be(2, port), be(2, 8 + payload.length), [0, 0], payload) };
};
const VXLAN = [8, 0, 0, 0, 0, 0, 7, 0];

export const TUNNELS: Record<string, (packet: Buffer) => Buffer> = {
  GRE: (packet) => gre([0, 0], etherType(packet), packet),
  'GRE with all options': (packet) => gre([0xb0, 0, 0x65, 0x58], Buffer.alloc(12), frame(packet)),
  'ERSPAN I': (packet) => gre([0, 0, 0x88, 0xbe], frame(packet)),
  'ERSPAN II': (packet) => gre([0x10, 0, 0x88, 0xbe], be(4, 1), [0x10, 1, 0, 1], be(4, 0), frame(packet)),
  'ERSPAN III': (packet) => gre([0x10, 0, 0x22, 0xeb], be(4, 1), [0x20, 1, 0, 1], Buffer.alloc(8), frame(packet)),
  'ERSPAN III with a second header': (packet) =>
    gre([0x10, 0, 0x22, 0xeb], be(4, 1), [0x20, 1, 0, 1], be(4, 0), be(4, 1), [0x0c], Buffer.alloc(7), frame(packet)),
  VXLAN: (packet) => ipv4(toPort(4789, VXLAN, frame(packet))),
  'VXLAN over IPv6': (packet) => ipv6(toPort(4789, VXLAN, LINKS['two VLAN tags'].frame(packet))),
  Geneve: (packet) => ipv4(toPort(6081, [1, 0, 0x65, 0x58, 0, 0, 7, 0], [1, 1, 1, 0], frame(packet))),
  TZSP: (packet) => ipv4(toPort(37_008, [1, 0, 0, 1, 0, 0x28, 4, 0, 0, 0, 1, 1], frame(packet))),
  'IP in IP': (packet) => ipv4({ protocol: packet[0] >> 4 === 4 ? 4 : 41, bytes: packet }),
};

/** `size` is a multiple of 8. */
export function fragments({ protocol, bytes }: Segment, size: number, id: number, version: 4 | 6 = 4): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => {
    const part = bytes.subarray(i * size, (i + 1) * size);
    const more = Number((i + 1) * size < bytes.length);
    if (version === 6)
      return ipv6({ protocol: 44, bytes: join([protocol, 0], be(2, i * size + more), be(4, id), part) });
    const packet = ipv4({ protocol, bytes: part });
    packet.writeUInt32BE(id * 0x10000 + more * 0x2000 + (i * size) / 8, 4);
    return packet;
  });
}
