/** Plain objects with short lower-case names. Like the other styles, it leaves the verdict to the example. */
import { decode as check } from '../../../examples/codec.js';

const LINE = ['vacant', 'occupied', 'resetRequested'];
const OUTPUT = ['off', 'on', 'flashing'];
const ROUTE = ['main', 'shunting', 'onSight', 'sr', 'special', 'tempShuntingArea'];

interface Message {
  sender: string;
  receiver: string;
  body: { state?: string; channels?: string[]; routeType?: string; entranceSpeed?: number; targetSpeed?: number };
}

function bodyOf(bytes: Buffer, protocol: number, type: number): Message['body'] {
  const speed = (at: number): number | undefined => (bytes[at] === 0xff ? undefined : bytes[at]);
  if (protocol === 0x90 && type === 1) return { channels: Array.from(bytes.subarray(44), (item) => OUTPUT[item - 1]) };
  if (protocol !== 0x01) return {};
  if (type === 0x04) return { state: LINE[bytes[63] - 1] };
  if (type === 0x09) return { routeType: ROUTE[bytes[83] - 1], entranceSpeed: speed(107), targetSpeed: speed(108) };
  return type === 0x07 ? { routeType: ROUTE[bytes[83] - 1] } : {};
}

export function decode(bytes: Buffer): Message | null {
  const valid = check(bytes);
  const text = (at: number): string => bytes.toString('latin1', at, at + 20);
  return valid && { sender: text(3), receiver: text(23), body: bodyOf(bytes, valid.protocol, valid.type) };
}

const WORDS: Record<string, string> = {
  resetRequested: 'request for line block reset',
  off: 'switched off',
  on: 'switched on',
  main: 'main route',
  shunting: 'shunting route',
  onSight: 'on-sight route',
  sr: 'SR train route',
  special: 'special train route',
  tempShuntingArea: 'temporary shunting area',
};

export function describe({ sender, receiver, body }: Message): object {
  const word = (name?: string): string | undefined => name && (WORDS[name] ?? name);
  const { state, channels, routeType, entranceSpeed, targetSpeed } = body;
  return {
    sender,
    receiver,
    entranceSpeed,
    targetSpeed,
    lineStatus: word(state),
    routeType: word(routeType),
    outputStates: channels?.map(word),
  };
}
