/** RaSTA PDUs, known by their shape. Safety codes and check codes are measured, never verified. */
import { limitSize, type Sink } from '../sink.js';

/** The bytes that `looksLikePdu` reads. */
export const PDU_SHAPE = 12;

const CONNECTION_REQUEST = 6200;
const CONNECTION_RESPONSE = 6201;
const HEARTBEAT = 6220;
const DATA = 6240;
const RETRANSMITTED_DATA = 6241;
const TYPES = [DATA, HEARTBEAT, RETRANSMITTED_DATA, CONNECTION_REQUEST, CONNECTION_RESPONSE, 6212, 6213, 6216];
const BODY = 36;
/** How many PDUs one redundancy channel may lag behind another. */
const WINDOW = 2048;
const MAX_LINKS = 4096;

/** One direction between two RaSTA ids. */
interface Link {
  /** A digest of each recent PDU, at its sequence number. */
  recent: Int32Array;
  safetyCode?: number;
  connection: object;
}

const u16 = (bytes: Buffer, at: number): number => bytes[at] | (bytes[at + 1] << 8);
const isSafetyCode = (size: number): boolean => size === 0 || size === 8 || size === 16;

export function looksLikePdu(bytes: Buffer, at: number): boolean {
  if (u16(bytes, at + 2) !== 0) return false;
  const checkCode = u16(bytes, at) - 8 - u16(bytes, at + 8);
  return (
    (checkCode === 0 || checkCode === 2 || checkCode === 4) &&
    8 + u16(bytes, at + 8) >= BODY &&
    TYPES.includes(u16(bytes, at + 10))
  );
}

/** Where the telegrams end. A safety code can look like one more telegram, so a size that we know already decides. */
function bodyEnd(bytes: Buffer, start: number, end: number, known: number | undefined): number | undefined {
  let first: number | undefined;
  for (let at = start; at + 2 <= end;) {
    at += 2 + u16(bytes, at);
    if (end - at === known) return at;
    if (isSafetyCode(end - at)) first ??= at;
  }
  return first;
}

export class Rasta {
  /** The number of the packet being read. */
  packet = 0;
  private readonly links = new Map<string, Link>();

  constructor(
    readonly file: string,
    private readonly sink: Sink,
  ) {}

  /** Reads the whole PDUs that follow one another from `at`, and returns where they end. */
  take(bytes: Buffer, at: number, end: number): number {
    for (; at + PDU_SHAPE <= end && looksLikePdu(bytes, at) && at + u16(bytes, at) <= end; at += u16(bytes, at))
      this.pdu(bytes, at);
    return at;
  }

  private linkOf(bytes: Buffer, at: number): Link {
    const key = String.fromCharCode(u16(bytes, at + 12), u16(bytes, at + 14), u16(bytes, at + 16), u16(bytes, at + 18));
    let link = this.links.get(key);
    if (!link) {
      limitSize(this.links, MAX_LINKS);
      this.links.set(key, (link = { recent: new Int32Array(WINDOW), connection: {} }));
    }
    return link;
  }

  private pdu(bytes: Buffer, at: number): void {
    const { sink, file, packet } = this;
    const type = u16(bytes, at + 10);
    const end = at + 8 + u16(bytes, at + 8);
    const link = this.linkOf(bytes, at);
    let digest = 0x811c9dc5 | 0;
    for (let i = at + 8; i < end; i++) digest = Math.imul(digest ^ bytes[i], 0x01000193);
    const slot = u16(bytes, at + 20) % WINDOW;
    if (link.recent[slot] === (digest | 1)) return void sink.tally.copies++;
    link.recent[slot] = digest | 1;
    if (type === HEARTBEAT && isSafetyCode(end - at - BODY)) link.safetyCode = end - at - BODY;
    if (type === CONNECTION_REQUEST || type === CONNECTION_RESPONSE) link.connection = {};
    if (type !== DATA && type !== RETRANSMITTED_DATA) return void sink.tally.control++;
    const last = bodyEnd(bytes, at + BODY, end, link.safetyCode);
    if (last === undefined) {
      sink.tally.damaged++;
      return sink.note(`${file}#${packet}: the lengths inside this RaSTA PDU do not add up, so it is not judged`);
    }
    link.safetyCode = end - last;
    const origin = { file, packet, connection: link.connection, retransmitted: type === RETRANSMITTED_DATA };
    for (let next = at + BODY; next < last;)
      sink.telegram(bytes.subarray(next + 2, (next += 2 + u16(bytes, next))), origin);
  }
}
