/** A `{ ok, value }` wrapper around a Map of fields, with symbols, a numeric enumeration, and a view of the input. */
import { decode as check } from '../../../examples/codec.js';

const [UNDISTURBED, DISTURBED] = [Symbol('Undisturbed'), Symbol('Disturbed')];
const KINDS: Record<number, string> = { 0x21: 'InitRequest', 0x22: 'InitStart', 0x23: 'InitCompleted' };
const Request = { provision: 10, cancellation: 20 };

interface Telegram {
  kind?: string;
  fields: Map<string, unknown>;
  raw: Buffer;
}

export function decode(bytes: Buffer): { ok: true; value: Telegram } | { ok: false } {
  const valid = check(bytes);
  if (!valid) return { ok: false };
  const { protocol, type, sender, receiver } = valid;
  const fields = new Map<string, unknown>().set('from', { id: sender }).set('to', { id: receiver });
  if (protocol === 0x90 && type === 2) {
    const channels = Array.from(bytes.subarray(44), (item) => ({ health: item === 1 ? UNDISTURBED : DISTURBED }));
    fields.set('channels', channels);
  }
  if (protocol === 0x01 && type === 0x05)
    fields.set('request', bytes[63] === 1 ? Request.provision : Request.cancellation);
  if (protocol === 0x01 && type === 0x0c) fields.set('speed indicator', bytes[65]).set('speed announcement', bytes[66]);
  return { ok: true, value: { kind: KINDS[type], fields, raw: bytes.subarray(0) } };
}

const TYPES: Record<string, string> = {
  InitRequest: 'Initialisation Request',
  InitStart: 'Start Initialisation',
  InitCompleted: 'Initialisation Completed',
};

export function describe({ value: { kind, fields } }: { value: Telegram }): object {
  return {
    type: kind && TYPES[kind],
    sender: (fields.get('from') as { id: string }).id,
    receiver: (fields.get('to') as { id: string }).id,
    outputDisturbances: (fields.get('channels') as { health: symbol }[] | undefined)?.map(({ health }) =>
      health === DISTURBED ? 'physically disturbed' : 'not physically disturbed',
    ),
    flankProtectionRequestType: Object.entries(Request).find(([, number]) => number === fields.get('request'))?.[0],
    speedIndicator: fields.get('speed indicator'),
    speedAnnouncement: fields.get('speed announcement'),
  };
}
