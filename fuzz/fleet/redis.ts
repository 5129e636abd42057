/** The connection to Redis. Its URL may hold a password, so messages only ever name the host and the port. */
import type { Redis } from 'ioredis';
import { messageOf, UsageError } from '../../src/errors.js';
import { optionalPeer } from '../../src/package.js';

const CONNECT_LIMIT = 4000;

export const PREFIX = 'sci-hammer';
export const offerKey = (id: string): string => `${PREFIX}:offer:${id}`;
export const corpusKey = (id: string): string => `${PREFIX}:corpus:${id}`;

export interface Connection {
  redis: Redis;
  bullmq: typeof import('bullmq');
}

function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !/^rediss?:$/.test(parsed.protocol) || !/^\/?\d*$/.test(parsed.pathname) || parsed.hash) {
    throw new UsageError(
      '--queue must look like redis://:PASSWORD@HOST:6379 or rediss://HOST, with special characters percent-encoded',
    );
  }
  return `${parsed.hostname}:${parsed.port || 6379}`;
}

/** Gives up waiting for Redis, which queues commands for as long as it is away. */
export async function within<T>(milliseconds: number, promise: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>(
    (_, reject) => (timer = setTimeout(() => reject(new Error('no answer in time')), milliseconds)),
  );
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/** Fails if Redis isn't there now. Later outages are ridden out, and mentioned through `say`. */
export async function connect(url: string, say: (text: string) => void): Promise<Connection> {
  const address = addressOf(url);
  const [{ Redis }, bullmq] = await optionalPeer('--queue', 'bullmq ioredis', () =>
    Promise.all([import('ioredis'), import('bullmq')]),
  );
  const redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => 300, connectTimeout: CONNECT_LIMIT });
  try {
    await within(CONNECT_LIMIT, new Promise((resolve, reject) => redis.once('ready', resolve).on('error', reject)));
    await within(CONNECT_LIMIT, redis.ping());
  } catch (error) {
    redis.disconnect();
    throw new UsageError(`cannot reach Redis at ${address}: ${messageOf(error) || 'the connection was refused'}`);
  }
  let away = false;
  redis.on('reconnecting', () => {
    if (!away) say(`Lost Redis at ${address}; trying again until it is back`);
    away = true;
  });
  redis.on('ready', () => {
    say('Redis is back');
    away = false;
  });
  return { redis, bullmq };
}
