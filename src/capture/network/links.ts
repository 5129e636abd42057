/** Link layers and the tags between them and IP. These functions read offsets, and change nothing. */

export const LINK_TYPE = { loopback: 0, ethernet: 1, ip: 101, cooked: 113, erf: 197, cooked2: 276 };
export const ETHER_TYPE = { ipv4: 0x0800, ipv6: 0x86dd, bridged: 0x6558, mpls: 0x8847 };

/** For each link type, the size of its header and where in that the EtherType lies. */
export const LINKS = new Map<number, { size: number; typeAt?: number }>([
  [LINK_TYPE.ethernet, { size: 14, typeAt: 12 }],
  [LINK_TYPE.cooked, { size: 16, typeAt: 14 }],
  [LINK_TYPE.cooked2, { size: 20, typeAt: 0 }],
  [104, { size: 4, typeAt: 2 }], // Cisco HDLC
  [240, { size: 18, typeAt: 16 }], // netANALYZER
  [274, { size: 22, typeAt: 20 }], // Ethernet with its preamble, from taps
  ...[LINK_TYPE.loopback, 108].map((loopback) => [loopback, { size: 4 }] as const),
  ...[12, 14, LINK_TYPE.ip, 228, 229].map((rawIp) => [rawIp, { size: 0 }] as const),
]);

/** What stands between one EtherType and the next, by its size. It ends in that next one. */
export const TAGS = new Map([
  ...[0x8100, 0x88a8, 0x9100, 0x9200].map((vlan) => [vlan, 4] as const),
  [0x892f, 6], // HSR
  [0xf1c1, 6], // the redundancy tag of 802.1CB
  [0x8926, 6], // VN-Tag
  [0x893f, 8], // the E-Tag of 802.1BR
  [0x88e7, 18], // provider backbone bridging
  [ETHER_TYPE.bridged, 14],
]);

export const u16 = (bytes: Buffer, at: number): number => (bytes[at] << 8) | bytes[at + 1];

export const isIp = (type: number): boolean => type === ETHER_TYPE.ipv4 || type === ETHER_TYPE.ipv6;
export const isMpls = (type: number): boolean => type === ETHER_TYPE.mpls || type === ETHER_TYPE.mpls + 1;

/** Where the IP packet at `at` says that it ends. */
export function ipEnd(bytes: Buffer, at: number): number | undefined {
  if (bytes[at] >> 4 === 6) return at + 40 + u16(bytes, at + 4);
  return bytes[at] >= 0x45 && bytes[at] <= 0x4f ? at + u16(bytes, at + 2) : undefined;
}

/** A header that was peeled: the EtherType of what it carries, and where that starts. */
export type Inner = [type: number, at: number];

/** MPLS does not say what it carries: IP, or Ethernet with or without a control word. */
export function underMpls(bytes: Buffer, at: number, end: number): Inner {
  do at += 4;
  while (at < end && !(bytes[at - 2] & 1));
  const isEthernet = (from: number): boolean => isIp(u16(bytes, from + 12)) || TAGS.has(u16(bytes, from + 12));
  const claimed = ipEnd(bytes, at);
  if (claimed !== undefined && (!isEthernet(at) || (claimed <= end && claimed >= end - 10)))
    return [ETHER_TYPE.ipv4, at];
  return [ETHER_TYPE.bridged, bytes[at] >> 4 === 0 && (isEthernet(at + 4) || !isEthernet(at)) ? at + 4 : at];
}

/** What an ERF record holds, if it is Ethernet or IP. */
export function underErf(bytes: Buffer, start: number, end: number): Inner | undefined {
  const type = bytes[start + 8] & 0x7f;
  let at = start + 16;
  for (let more = bytes[start + 8] & 0x80; more && at < end; at += 8) more = bytes[at] & 0x80;
  if ([2, 11, 16, 20].includes(type)) return [ETHER_TYPE.bridged, at + 2];
  return type === 22 || type === 23 ? [ETHER_TYPE.ipv4, at] : undefined;
}
