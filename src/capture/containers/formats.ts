/** Tells the capture formats apart by their first bytes. */

import { ETHER_TYPE, isIp, TAGS, u16, underErf } from '../network/links.js';

export const SECTION = 0x0a0d0d0a;
const MODIFIED_PCAP = 0xa1b2cd34;
export const PCAP_MAGICS = [0xa1b2c3d4, 0xa1b23c4d, MODIFIED_PCAP];

export type Format = 'pcap' | 'pcapng' | 'snoop' | 'erf';

/** ERF has no magic number, so its first records must hold together, follow one another, and carry IP. */
function isErf(head: Buffer): boolean {
  let [at, records, hasIp] = [0, 0, false];
  for (; at + 16 <= head.length && records < 32; at += head.readUInt16BE(at + 10), records++) {
    const [type, size, wire] = [head[at + 8] & 0x7f, head.readUInt16BE(at + 10), head.readUInt16BE(at + 14)];
    if (type === 0 || type > 48 || size < 32 || (type < 27 && (wire === 0 || size > wire + 80))) return false;
    const [carried, start] = underErf(head, at, head.length) ?? [0, 0];
    const etherType = u16(head, start + 12);
    hasIp ||=
      carried === ETHER_TYPE.bridged ? isIp(etherType) || TAGS.has(etherType) : isIp(carried) && head[start] === 0x45;
  }
  return hasIp && (records > 2 || at === head.length);
}

export function formatOf(head: Buffer): Format | undefined {
  if (head.length < 4) return undefined;
  if (head.readUInt32BE(0) === SECTION)
    return /^[\r\n]{4}[\t\n\r -~]*$/.test(head.toString('latin1', 0, 12)) ? undefined : 'pcapng';
  if (PCAP_MAGICS.includes(head.readUInt32BE(0)) || PCAP_MAGICS.includes(head.readUInt32LE(0))) return 'pcap';
  if (head.toString('latin1', 0, 8) === 'snoop\0\0\0') return 'snoop';
  return isErf(head) ? 'erf' : undefined;
}

/**
 * The size of the header of each record in a pcap file. The patched versions of Nokia, Red Hat and SuSE made it longer
 * under the same magic numbers, so it is the size at which the first records follow one another.
 */
export function recordHeaderOf(head: Buffer, little: boolean): number {
  const u32 = (at: number): number => (little ? head.readUInt32LE(at) : head.readUInt32BE(at));
  const fits = (size: number): boolean => {
    let at = 24;
    for (let records = 0; records < 4 && at + size <= head.length; records++, at += size + u32(at + 8))
      if (u32(at + 8) === 0 || u32(at + 8) > u32(at + 12) || u32(at + 12) > 1 << 18) return false;
    return at === head.length || at > 24 + size + (head.length >= 36 ? u32(32) : Infinity);
  };
  const sizes = u32(0) === MODIFIED_PCAP ? [24, 28] : [16, 20, 24];
  return sizes.find(fits) ?? sizes[0];
}
