/** From a captured frame down to its UDP or TCP payload. Works on offsets, so that a packet costs no allocation. */
import { looksLikePdu, PDU_SHAPE, Rasta } from './rasta.js';
import type { Sink } from '../sink.js';
import { TcpStreams } from './tcp.js';

const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const IPV6_OPTIONS = [0, 43, 60];
const TCP = 6;
const UDP = 17;

/** For each link type, the size of its header and where in that the EtherType lies. */
const LINKS = new Map<number, { size: number; typeAt?: number }>([
  [1, { size: 14, typeAt: 12 }], // Ethernet
  [113, { size: 16, typeAt: 14 }], // Linux cooked v1
  [276, { size: 20, typeAt: 0 }], // Linux cooked v2
  ...[0, 108].map((loopback) => [loopback, { size: 4 }] as const),
  ...[12, 14, 101, 228, 229].map((rawIp) => [rawIp, { size: 0 }] as const),
]);

type Fate = 'read' | 'other' | 'short';

const u16 = (bytes: Buffer, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export class Network {
  private readonly rasta: Rasta;
  private readonly tcp: TcpStreams;
  private readonly mentioned = new Set<string>();

  constructor(
    private readonly file: string,
    private readonly sink: Sink,
  ) {
    this.rasta = new Rasta(file, sink);
    this.tcp = new TcpStreams(this.rasta, sink);
  }

  frame(packet: number, linkType: number, bytes: Buffer, start: number, end: number, snapped: boolean): void {
    this.rasta.packet = packet;
    const fate = this.link(linkType, bytes, start, end);
    if (fate === 'read') return;
    if (fate === 'other' || !snapped) this.sink.tally.other++;
    else {
      this.sink.tally.cut++;
      this.sink.note(
        `${this.file}#${packet}: the packet was cut to ${end - start} bytes by the snap length, so it is not judged`,
      );
    }
  }

  end(): void {
    this.tcp.end();
  }

  private skip(what: string): Fate {
    if (!this.mentioned.has(what)) this.sink.note(`${this.file}: ${what} and were skipped`);
    this.mentioned.add(what);
    return 'other';
  }

  private link(linkType: number, bytes: Buffer, start: number, end: number): Fate {
    const link = LINKS.get(linkType);
    if (!link) return this.skip(`packets of link type ${linkType} are not understood`);
    let at = start + link.size;
    if (at > end) return 'short';
    if (link.typeAt !== undefined) {
      let type = u16(bytes, start + link.typeAt);
      for (; VLAN_TAGS.includes(type) && at + 4 <= end; at += 4) type = u16(bytes, at + 2);
      if (!IP_TYPES.includes(type)) return 'other';
    }
    return at + 20 > end ? 'short' : this.ip(bytes, at, end);
  }

  private ip(bytes: Buffer, at: number, end: number): Fate {
    const fragments = 'IP fragments are not reassembled';
    if (bytes[at] >> 4 === 4) {
      if (u16(bytes, at + 6) & 0x3fff) return this.skip(fragments);
      // With segmentation offload the length is left at zero.
      return this.transport(
        bytes[at + 9],
        bytes,
        at + 12,
        at + 20,
        at + (bytes[at] & 15) * 4,
        at + (u16(bytes, at + 2) || end - at),
        end,
      );
    }
    if (bytes[at] >> 4 !== 6) return 'other';
    if (at + 40 > end) return 'short';
    let protocol = bytes[at + 6];
    let payload = at + 40;
    for (; IPV6_OPTIONS.includes(protocol) && payload + 8 <= end; payload += 8 + bytes[payload + 1] * 8)
      protocol = bytes[payload];
    return protocol === 44
      ? this.skip(fragments)
      : this.transport(protocol, bytes, at + 8, at + 40, payload, at + 40 + u16(bytes, at + 4), end);
  }

  /** `claimed` is where IP says that the packet ends: before the padding of a small frame, or past what was captured. */
  private transport(
    protocol: number,
    bytes: Buffer,
    addresses: number,
    addressesEnd: number,
    at: number,
    claimed: number,
    captured: number,
  ): Fate {
    if (protocol !== UDP && protocol !== TCP) return 'other';
    const end = Math.min(claimed, captured);
    if (at + (protocol === UDP ? 8 : 20) > end) return 'short';
    if (protocol === UDP) {
      if (claimed > captured) return at + 8 + PDU_SHAPE > end || looksLikePdu(bytes, at + 8) ? 'short' : 'other';
      return this.rasta.take(bytes, at + 8, end) > at + 8 ? 'read' : 'other';
    }
    const payload = at + (bytes[at + 12] >> 4) * 4;
    const flow = bytes.toString('latin1', addresses, addressesEnd) + bytes.toString('latin1', at, at + 4);
    const isRasta = this.tcp.segment(
      flow,
      bytes.readInt32BE(at + 4),
      (bytes[at + 13] & 2) !== 0,
      bytes.subarray(payload, end),
      claimed - payload,
    );
    if (claimed > captured) return isRasta || payload + PDU_SHAPE > end ? 'short' : 'other';
    return isRasta ? 'read' : 'other';
  }
}
