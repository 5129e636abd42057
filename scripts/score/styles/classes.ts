/** Classes that read their private bytes in getters, with the long names that a generator makes of the standard's. */
import { decode as check } from '../../../examples/codec.js';

const OCCUPANCY: Record<number, string> = {
  1: 'TvpsIsInStateVacant',
  2: 'TvpsIsInStateOccupied',
  3: 'TvpsIsInStateDisturbed',
  4: 'TvpsIsInStateWaitingForASweepingTrainAfterFcPAOrFcPCommand',
  5: 'TvpsIsInStateWaitingForAnAcknowledgmentAfterFcPACommand',
  6: 'TvpsIsInStateSweepingTrainDetected',
};

class Message {
  readonly #bytes: Buffer;
  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }
  protected byte(at: number): number {
    return this.#bytes[at];
  }
  protected text(at: number): string {
    return this.#bytes.toString('latin1', at, at + 20).replace(/\0+$/, '');
  }
  get senderIdentifier(): string {
    return this.text(3);
  }
  get receiverIdentifier(): string {
    return this.text(23);
  }
}

class TvpsStatusMessage extends Message {
  get occupancyStatus(): string {
    return OCCUPANCY[this.byte(63)];
  }
}

class FlankProtectionStatusMessage extends Message {
  get isProvided(): boolean {
    return this.byte(63) === 1;
  }
}

class RouteCancellationRequestCommand extends Message {
  get boundaryId(): string {
    return this.text(43);
  }
  get routeId(): string {
    return this.text(63);
  }
}

const CLASSES: Record<number, typeof Message> = {
  0x0a: RouteCancellationRequestCommand,
  0x0d: TvpsStatusMessage,
  0x13: FlankProtectionStatusMessage,
};

export function decode(bytes: Buffer): Message | null {
  const valid = check(bytes);
  return valid && new ((valid.protocol === 0x01 && CLASSES[valid.type]) || Message)(bytes);
}

const WORDS: [RegExp, string][] = [
  [/Vacant/, 'vacant'],
  [/Occupied/, 'occupied'],
  [/Disturbed/, 'disturbed'],
  [/ForASweeping/, 'waiting for sweeping train'],
  [/Acknowledgment/, 'waiting for acknowledgment'],
  [/Detected/, 'sweeping train detected'],
];

export function describe(message: Message): object {
  const header = { sender: message.senderIdentifier, receiver: message.receiverIdentifier };
  if (message instanceof TvpsStatusMessage)
    return { ...header, occupancyStatus: WORDS.find(([pattern]) => pattern.test(message.occupancyStatus))?.[1] };
  if (message instanceof FlankProtectionStatusMessage)
    return { ...header, flankProtectionStatus: message.isProvided ? 'provided' : 'not provided' };
  if (message instanceof RouteCancellationRequestCommand)
    return { ...header, boundaryId: message.boundaryId, routeId: message.routeId };
  return header;
}
