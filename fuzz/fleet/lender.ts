/** The worker command: lends this machine's pool to one campaign after another. */
import { randomInt } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { Judge, type Settings } from '../../src/codec/judge.js';
import { sweepUnits } from '../../src/samples/sweep.js';
import { isUsageError, messageOf, UsageError } from '../../src/errors.js';
import { hexBytes } from '../../src/results/formats.js';
import { buildTarget } from '../../src/target/build.js';
import type { Build, Target } from '../../src/target/target.js';
import { counted } from '../../src/text.js';
import { Pool } from '../campaign/pool.js';
import type { SliceResult } from '../campaign/slice.js';
import { identityOf, type Offer, offerSchema, sliceSchema } from './messages.js';
import { connect, type Connection, corpusKey, offerKey, PREFIX, within } from './redis.js';

const POLL = 250;
/** How long to look for a campaign that fits, once there are only others. */
const GRACE = 8000;
/** After a restart of Redis, how long the coordinator has to put its offer back. */
const OFFER_GRACE = 5000;
const WORKER_OPTIONS = {
  prefix: PREFIX,
  lockDuration: 4000,
  stalledInterval: 2000,
  maxStalledCount: 1000,
  drainDelay: 1,
  runRetryDelay: 300,
};

export interface LendOptions {
  queue: string;
  target: Target;
  settings: Settings;
  workers: number;
  signal: AbortSignal;
  say(text: string): void;
}

function parsed(json: string | null): unknown {
  try {
    return JSON.parse(json ?? 'null');
  } catch {
    return undefined;
  }
}

class Lender {
  private readonly identity: ReturnType<typeof identityOf>;
  private connectedAt = -Infinity;

  constructor(
    private readonly connection: Connection,
    private readonly build: Build,
    private readonly options: LendOptions,
  ) {
    this.identity = identityOf(build, options.settings);
    connection.redis.on('ready', () => (this.connectedAt = performance.now()));
  }

  async lend(): Promise<void> {
    const { signal, say } = this.options;
    const mentioned = new Set<string>();
    let refusingSince: number | undefined;
    let hasServed = false;
    say('Waiting for a campaign');
    for (; !signal.aborted; await setTimeout(POLL)) {
      const offers = await within(2000, this.offers()).catch(() => []);
      const fitting = offers.filter((offer) => !this.objection(offer));
      const objections = offers.flatMap((offer) =>
        this.objection(offer) ? `campaign ${offer.id}: ${this.objection(offer)}` : [],
      );
      for (const text of objections) if (!mentioned.has(text) && mentioned.add(text)) say(`Refusing ${text}`);
      refusingSince =
        objections.length > 0 && fitting.length === 0 && !hasServed ? (refusingSince ?? performance.now()) : undefined;
      if (refusingSince !== undefined && performance.now() - refusingSince > GRACE)
        throw new UsageError(`refused ${objections.join('; ')}`);
      if (fitting.length === 0) continue;
      const crews = await within(2000, this.crews(fitting)).catch(() => [0]);
      await this.serve(fitting[crews.indexOf(Math.min(...crews))]);
      hasServed = true;
    }
  }

  private async offers(): Promise<Offer[]> {
    const { redis } = this.connection;
    const keys: string[] = [];
    for await (const some of redis.scanStream({ match: offerKey('*'), count: 1000 })) keys.push(...(some as string[]));
    const texts = keys.length > 0 ? await redis.mget(keys) : [];
    return texts.flatMap(
      (text, i) => offerSchema.refine(({ id }) => offerKey(id) === keys[i]).safeParse(parsed(text)).data ?? [],
    );
  }

  /** How many workers each campaign has. BullMQ names their connections after the queue. */
  private async crews(offers: Offer[]): Promise<number[]> {
    const clients = String(await this.connection.redis.client('LIST'));
    return offers.map(({ id }) => clients.split(`name=${PREFIX}:${Buffer.from(id).toString('base64')}`).length - 1);
  }

  /** A worker takes over the campaign's profile flags, except where it was given its own. */
  private objection(offer: Offer): string | undefined {
    const {
      identity,
      options: {
        settings: { profile, scope },
        target,
      },
    } = this;
    if (offer.version !== identity.version)
      return `its version of sci-hammer is ${offer.version}, and this worker's is ${identity.version}`;
    if (offer.target !== identity.target) return `its target differs from this worker's (${target.name})`;
    if (offer.tables !== identity.tables) return "its tables differ from this worker's; give both the same --spec";
    const theirs: Record<string, unknown> = { edition: '3.3', byteOrder: 'little', ...offer.profile, ...offer.scope };
    const [differing] =
      Object.entries({ ...profile, ...scope, spec: undefined }).find(
        ([name, value]) => value !== undefined && String(value) !== String(theirs[name]),
      ) ?? [];
    if (differing) return `its tables differ from this worker's in the profile setting "${differing}"`;
    try {
      return void this.judgeFor(offer);
    } catch (error) {
      return messageOf(error);
    }
  }

  private judgeFor({ profile, scope }: Offer): Judge {
    return new Judge({ profile: { ...profile, spec: this.options.settings.profile.spec }, scope });
  }

  /** Whether the offer stands unchanged, and no campaign that fits is going without while this one has plenty. */
  private async shouldStay(offer: Offer, tick: number): Promise<boolean> {
    const current = offerSchema.safeParse(parsed(await this.connection.redis.get(offerKey(offer.id)))).data;
    if (JSON.stringify(current) !== JSON.stringify(offer))
      return current === undefined && performance.now() - this.connectedAt < OFFER_GRACE;
    if (tick % 4 !== 0 || randomInt(2) === 0) return true;
    const [ours, ...others] = await this.crews([
      offer,
      ...(await this.offers()).filter((other) => other.id !== offer.id && !this.objection(other)),
    ]);
    return ours - Math.min(...others) < 2;
  }

  private async serve(offer: Offer): Promise<void> {
    const { redis, bullmq } = this.connection;
    const { workers, signal, say } = this.options;
    const judge = this.judgeFor(offer);
    const corpus: string[] = [];
    const { timeout, crashesOnly } = offer;
    const pool = new Pool(
      {
        build: this.build,
        settings: judge.settings,
        timeout,
        crashesOnly,
        engine: 'hammer',
        seed: randomInt(2 ** 32),
        starts: 0,
      },
      workers,
      corpus,
    );
    let fetched = 0;
    let fatal: Error | undefined;
    const runJob = async ({ data }: { data: unknown }): Promise<SliceResult> => {
      const slice = sliceSchema.refine(({ sweep }) => !sweep || sweep.unit < sweepUnits(judge)).parse(data);
      const from = fetched;
      const entries = await redis.lrange(corpusKey(offer.id), from, -1);
      if (from === fetched) fetched += entries.length;
      for (const entry of entries) if (hexBytes.safeParse(entry).success) corpus.push(entry);
      if (corpus.length === 0) throw new Error('the corpus is not there yet');
      return pool.run(slice).catch((error: Error) => {
        fatal = error;
        throw isUsageError(error) ? new bullmq.UnrecoverableError(`refused: ${error.message}`) : error;
      });
    };
    const worker = new bullmq.Worker(offer.id, runJob, {
      ...WORKER_OPTIONS,
      connection: redis,
      concurrency: workers,
    }).on('error', () => {});
    say(`Working on campaign ${offer.id} with ${counted(workers, 'thread')}`);
    for (
      let tick = 1;
      !signal.aborted && !fatal && (await within(2000, this.shouldStay(offer, tick)).catch(() => true));
      tick++
    )
      await setTimeout(POLL);
    pool.stop();
    await within(3000, worker.close()).catch(() => {});
    await pool.close();
    if (fatal) throw fatal;
    say(`Left campaign ${offer.id}`);
  }
}

export async function lend(options: LendOptions): Promise<void> {
  const build = await buildTarget(options.target, 'fuzz', options.settings.profile);
  await new Lender(await connect(options.queue, options.say), build, options).lend();
}
