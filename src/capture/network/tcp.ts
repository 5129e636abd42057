/** Puts each direction of a TCP connection back in order, and finds the RaSTA PDUs in it, also after a gap. */
import { looksLikePdu, PDU_SHAPE, type Rasta } from './rasta.js';
import { limitSize, type Sink } from '../sink.js';

const MAX_FLOWS = 8192;
/** How much may wait for a missing segment, in one flow and in all, before we give that segment up. */
const MAX_EARLY = 256;
const MAX_KEPT_BYTES = 24 << 20;
const EMPTY = Buffer.alloc(0);

interface Segment {
  sequence: number;
  data: Buffer;
  /** More than the data, if the snap length cut it. */
  size: number;
  packet: number;
}

interface Flow {
  next: number;
  /** The sequence number that its SYN gave. */
  opened?: number;
  /** The start of a PDU. */
  partial: Buffer;
  early: Segment[];
  isRasta: boolean;
}

function own(bytes: Buffer): Buffer {
  return bytes.length === 0 ? EMPTY : Buffer.from(Uint8Array.from(bytes).buffer);
}

export class TcpStreams {
  private readonly flows = new Map<string, Flow>();
  private keptBytes = 0;

  constructor(
    private readonly rasta: Rasta,
    private readonly sink: Sink,
  ) {}

  /** Returns whether the flow carries RaSTA. */
  segment(key: string, sequence: number, isSyn: boolean, data: Buffer, size: number): boolean {
    if (isSyn) sequence = (sequence + 1) | 0;
    let flow = this.flows.get(key);
    if (!flow || (isSyn && flow.opened !== sequence)) {
      if (flow) this.finish(flow);
      limitSize(this.flows, this.keptBytes > MAX_KEPT_BYTES ? this.flows.size : MAX_FLOWS, (old) => this.finish(old));
      this.flows.set(
        key,
        (flow = { next: sequence, opened: isSyn ? sequence : undefined, partial: EMPTY, early: [], isRasta: false }),
      );
    }
    if (size <= 0) return flow.isRasta;
    const { packet } = this.rasta;
    if (((sequence - flow.next) | 0) <= 0) this.append(flow, { sequence, data, size, packet });
    else {
      const place = flow.early.findLastIndex((other) => ((other.sequence - sequence) | 0) <= 0) + 1;
      flow.early.splice(place, 0, { sequence, data: own(data), size, packet });
      this.keptBytes += data.length;
    }
    this.release(flow, flow.early.length > MAX_EARLY || this.keptBytes > MAX_KEPT_BYTES);
    return flow.isRasta;
  }

  end(): void {
    for (const flow of this.flows.values()) this.finish(flow);
  }

  private finish(flow: Flow): void {
    while (flow.early.length > 0) this.release(flow, true);
    if (flow.isRasta && flow.partial.length > 0)
      this.sink.note(`${this.rasta.file}: a TCP stream ends inside a RaSTA PDU, which is not judged`);
    this.keep(flow, EMPTY);
  }

  private keep(flow: Flow, partial: Buffer): void {
    this.keptBytes += partial.length - flow.partial.length;
    flow.partial = own(partial);
  }

  private release(flow: Flow, skipGap: boolean): void {
    if (skipGap && flow.early.length > 0 && ((flow.early[0].sequence - flow.next) | 0) > 0) {
      if (flow.isRasta)
        this.sink.note(
          `${this.rasta.file}#${flow.early[0].packet}: TCP segments before this one are missing from the capture`,
        );
      flow.next = flow.early[0].sequence;
      this.keep(flow, EMPTY);
    }
    while (flow.early.length > 0 && ((flow.early[0].sequence - flow.next) | 0) <= 0) {
      const segment = flow.early.shift()!;
      this.keptBytes -= segment.data.length;
      this.rasta.packet = segment.packet;
      this.append(flow, segment);
    }
  }

  private append(flow: Flow, { sequence, data, size }: Segment): void {
    const known = (flow.next - sequence) | 0;
    if (known >= size) return;
    flow.next = (sequence + size) | 0;
    const bytes = flow.partial.length > 0 ? Buffer.concat([flow.partial, data.subarray(known)]) : data.subarray(known);
    let at = 0;
    while (at + PDU_SHAPE <= bytes.length) {
      if (!looksLikePdu(bytes, at)) at++;
      else {
        flow.isRasta = true;
        const reached = this.rasta.take(bytes, at, bytes.length);
        if (reached === at) break;
        at = reached;
      }
    }
    this.keep(flow, data.length < size ? EMPTY : bytes.subarray(at));
  }
}
