/** RaSTA PDUs, known by their shape. All numbers in them are little-endian. */

/** The bytes that `looksLikePdu` reads. */
export const PDU_SHAPE = 12;

export const AT = { safetyLayer: 8, type: 10, receiver: 12, sender: 16, sequence: 20, confirmed: 24, body: 36 };

export const TYPE = {
  data: 6240,
  heartbeat: 6220,
  retransmittedData: 6241,
  connectionRequest: 6200,
  connectionResponse: 6201,
  retransmissionRequest: 6212,
  retransmissionResponse: 6213,
  disconnectionRequest: 6216,
};
const TYPES = Object.values(TYPE);

export const u16 = (bytes: Buffer, at: number): number => bytes[at] | (bytes[at + 1] << 8);

export function looksLikePdu(bytes: Buffer, at: number): boolean {
  if (u16(bytes, at + 2) !== 0) return false;
  const checkCode = u16(bytes, at) - 8 - u16(bytes, at + 8);
  return (
    (checkCode === 0 || checkCode === 2 || checkCode === 4) &&
    8 + u16(bytes, at + 8) >= AT.body &&
    TYPES.includes(u16(bytes, at + 10))
  );
}

/** Whether it was meant as a PDU, whatever its lengths say. */
export const isDamagedPdu = (bytes: Buffer, at: number): boolean =>
  u16(bytes, at + 2) === 0 && TYPES.includes(u16(bytes, at + AT.type));

/** Where the first PDU starts, or -1. */
export function findPdu(bytes: Buffer, from = 0): number {
  for (let at = from; at + PDU_SHAPE <= bytes.length; at++) if (looksLikePdu(bytes, at)) return at;
  return -1;
}
