/** All that travels through Redis. It is checked before use, and none of it is code, a path or a command. */
import { z } from 'zod';
import type { Settings } from '../../src/codec/judge.js';
import { hashOf } from '../../src/hash.js';
import { VERSION } from '../../src/package.js';
import { count, findingSchema, hexBytes, triedSchema } from '../../src/results/formats.js';
import { resolveSpec } from '../../src/spec/spec.js';
import type { Build } from '../../src/target/target.js';
import type { Slice, SliceResult } from '../campaign/slice.js';

const word = z.string().max(100);

/** A campaign that wants workers. A user's own tables stay with each worker; only their fingerprint travels. */
export const offerSchema = z.object({
  id: z.string().regex(/^[0-9a-f]{16}$/),
  version: word,
  target: word,
  tables: word,
  profile: z.object({
    edition: z.enum(['3.3', '3.2']).optional(),
    byteOrder: z.enum(['little', 'big']).optional(),
    im: word.optional(),
  }),
  scope: z.object({
    only: z.array(word).optional(),
    protocols: z.array(count).optional(),
    sender: word.optional(),
    receiver: word.optional(),
    waive: z.array(word).optional(),
  }),
  timeout: z
    .number()
    .positive()
    .max(2 ** 30),
  crashesOnly: z.boolean(),
});

export type Offer = z.infer<typeof offerSchema>;

export const sliceSchema = z.object({
  sweep: z.object({ unit: count, from: count }).optional(),
  runs: count,
  milliseconds: count.max(60_000),
}) satisfies z.ZodType<Slice>;

export const resultSchema = z.object({
  executions: count,
  sweep: z.object({ next: count.optional(), inputs: count, setAside: count, tried: triedSchema }).optional(),
  findings: z.array(findingSchema.extend({ status: z.enum(['confirmed', 'flaky']) })).max(10_000),
  discoveries: z.array(z.object({ hex: hexBytes.optional(), features: z.array(count) })),
}) satisfies z.ZodType<SliceResult>;

/** What a coordinator and its workers must have in common. */
export function identityOf(
  { fingerprint }: Build,
  { profile }: Settings,
): Pick<Offer, 'version' | 'target' | 'tables'> {
  return {
    version: VERSION,
    target: fingerprint,
    tables: hashOf(JSON.stringify(resolveSpec({ spec: profile.spec }).standards)),
  };
}
