/** The length of a connection's safety code, which is configuration and must be inferred. The code is never verified. */
import { resemblesTelegram } from '../likeness.js';
import { TYPE, u16 } from './pdu.js';

export const MAX_SAFETY_CODE = 16;
const isSize = (size: number): boolean => size === 0 || size === 8 || size === MAX_SAFETY_CODE;

/** The PDUs without a telegram have a body of a fixed size, so they give the length away. */
const BODY_SIZES = new Map([
  [TYPE.connectionRequest, 14],
  [TYPE.connectionResponse, 14],
  [TYPE.disconnectionRequest, 4],
]);

export class SafetyCode {
  /** Negative until it is known. */
  private size = -1;
  /** Whether a PDU allowed no other length. From then on, one that needs another is damaged. */
  private isSure = false;
  /** The length that the last PDU needed instead. If the next needs it too, it was we who were wrong. */
  private rival = -1;

  /** Learns from a PDU without a telegram, whose body and code have `size` bytes together. */
  measure(type: number, size: number): void {
    size -= BODY_SIZES.get(type) ?? 0;
    if (isSize(size)) [this.size, this.isSure] = [size, true];
    else if (type === TYPE.connectionRequest || type === TYPE.connectionResponse) this.isSure = false;
  }

  /** Where the telegrams of a data PDU end and its code begins. Nothing if the lengths do not add up. */
  startIn(bytes: Buffer, body: number, end: number): number | undefined {
    const expected = end - this.size;
    let at = body;
    while (at < expected && at + 2 <= end) at += 2 + u16(bytes, at);
    if (at !== expected || at === body || this.size < 0) return this.infer(bytes, body, end);
    this.rival = -1;
    return at;
  }

  /** A code can look like one more telegram, and a very short telegram like a code. */
  private infer(bytes: Buffer, body: number, end: number): number | undefined {
    const fits: number[] = [];
    for (let at = body; at + 2 <= end;) if (isSize(end - (at += 2 + u16(bytes, at)))) fits.push(at);
    const start = fits.find((at) => !fits.includes(end) || !resemblesTelegram(bytes.subarray(at + 2, end)));
    if (start === undefined) return undefined;
    if (this.isSure && this.rival !== end - start) return void (this.rival = end - start);
    [this.size, this.isSure, this.rival] = [end - start, fits.length === 1, -1];
    return start;
  }
}
