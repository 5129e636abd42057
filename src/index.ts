import { type Codec, createCodec } from './codec/codec.js';

export { type Codec, createCodec };
export type { Decoded } from './codec/fast.js';
export type { Description } from './meaning/told/description.js';
export type { Problem, Verdict } from './spec/check.js';
export type { Profile } from './spec/profile.js';
export type { StandardTable } from './spec/table.js';
export type { Telegram } from './spec/telegram.js';

/** The codec of the default profile: edition 3.3, little-endian, the values of all infrastructure managers. */
export const { validate, validateBatch, decode, encode }: Codec = createCodec();
