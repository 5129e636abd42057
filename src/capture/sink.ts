/** Where a telegram was found. */
export interface Origin {
  file: string;
  line?: number;
  packet?: number;
  /** In a capture: stands for one direction of one RaSTA connection, from its start to its end. */
  connection?: object;
  retransmitted?: boolean;
}

/** What a capture held besides telegrams, in packets or PDUs. */
export class Tally {
  packets = 0;
  /** RaSTA PDUs without a telegram, such as heartbeats. */
  control = 0;
  copies = 0;
  other = 0;
  cut = 0;
  damaged = 0;
}

export interface Sink {
  readonly tally: Tally;
  /** `bytes` are only valid during the call. */
  telegram(bytes: Buffer, origin: Origin): void;
  /** Something that was lost or left out, with its place. */
  note(text: string): void;
  /** Awaited between chunks of input, so that output can't pile up. */
  drain?(): Promise<void>;
}

/** Takes a file chunk by chunk. Throws a UsageError at what it can't read. */
export interface Parser {
  push(chunk: Buffer): void;
  end(): void;
}

export function sourceOf({ file, line, packet }: Origin): string {
  return line !== undefined ? `${file}:${line}` : packet !== undefined ? `${file}#${packet}` : file;
}

/** Keeps a map from growing with the input, by forgetting its older half. */
export function limitSize<V>(map: Map<string, V>, limit: number, forget?: (value: V) => void): void {
  if (map.size < limit) return;
  for (const [key, value] of [...map].slice(0, limit / 2)) {
    map.delete(key);
    forget?.(value);
  }
}
