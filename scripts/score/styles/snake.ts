/** As ported from C: keys in snake case, prefixed constants, and one result that every call fills again. */
import { decode as check } from '../../../examples/codec.js';

const ZONE: Record<number, string> = { 1: 'ZONE_ACTIVE', 2: 'ZONE_INACTIVE' };
const SPEED_KIND: Record<number, string> = { 1: 'SK_DYNAMIC', 2: 'SK_STATIC', 255: 'SK_NA' };
const ROUTE_STATE = ['', 'RS_INITIATED', 'RS_LOCKED', 'RS_NO_ROUTE', 'RS_CANCELLING'];
const ROUTE_TYPE = ['', 'MAIN', 'SHUNTING', 'ON_SIGHT', 'SR_TRAIN', 'SPECIAL_TRAIN', 'TEMPORARY_AREA'];

type Result = Record<string, string | number | undefined>;
const result: Result = { seq_no: 0 };

export function decode(bytes: Buffer): Result | null {
  const valid = check(bytes);
  if (!valid) return null;
  const type = valid.protocol === 0x01 ? valid.type : 0;
  result.seq_no = Number(result.seq_no) + 1;
  result.src_id = valid.sender;
  result.dst_id = valid.receiver;
  result.msg_type = type;
  if (type === 0x01 || type === 0x02) result.zone_status = ZONE[bytes[83]];
  if (type === 0x08 || type === 0x09) result.route_type = ROUTE_TYPE[bytes[83]];
  if (type === 0x08) result.route_state = ROUTE_STATE[bytes[84]];
  if (type === 0x09) result.target_speed_kind = SPEED_KIND[bytes[109]];
  return result;
}

const WORDS: Result = {
  ZONE_ACTIVE: 'active',
  ZONE_INACTIVE: 'not active',
  SK_DYNAMIC: 'dynamic',
  SK_STATIC: 'static',
  SK_NA: 'not applicable',
  RS_INITIATED: 'initiated',
  RS_LOCKED: 'locked',
  RS_NO_ROUTE: 'no route',
  RS_CANCELLING: 'cancelling',
  MAIN: 'main route',
  SHUNTING: 'shunting route',
  ON_SIGHT: 'on-sight route',
  SR_TRAIN: 'SR train route',
  SPECIAL_TRAIN: 'special train route',
  TEMPORARY_AREA: 'temporary shunting area',
};

export function describe(read: Result): object {
  const word = (key: string): unknown => WORDS[String(read[key])];
  const payloads: Record<number, object> = {
    0x01: { activationZoneStatus: word('zone_status') },
    0x02: { approachZoneStatus: word('zone_status') },
    0x08: { routeType: word('route_type'), routeStatus: word('route_state') },
    0x09: { routeType: word('route_type'), dynamicOrStaticTargetSpeed: word('target_speed_kind') },
  };
  return { sender: read.src_id, receiver: read.dst_id, ...payloads[Number(read.msg_type)] };
}
