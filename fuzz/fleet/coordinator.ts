/**
 * Runs a campaign through a BullMQ queue. Leases and retries are BullMQ's. The campaign's folder is the only record that
 * matters: whatever Redis loses is put back from here, and a result counts only while its job is outstanding.
 */
import { randomBytes } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { messageOf, UsageError } from '../../src/errors.js';
import type { Campaign } from '../campaign/campaign.js';
import type { Plan, Slice } from '../campaign/slice.js';
import { identityOf, type Offer, resultSchema } from './messages.js';
import { connect, type Connection, corpusKey, offerKey, PREFIX, within } from './redis.js';

const SLICE = 1000;
const POLL = 100;
const UPKEEP = 1000;
/** An offer outlives a killed coordinator by this many seconds. */
const OFFER_LIFE = 30;
const LAST_CALL = 2500;
const JOB_OPTIONS = { attempts: 3, stackTraceLimit: 1 };

class Coordinator {
  private readonly queue: Queue;
  private readonly outstanding = new Map<string, Slice>();
  private readonly run = randomBytes(4).toString('hex');
  private jobs = 0;
  private published = 0;
  private workers?: number;

  constructor(
    private readonly connection: Connection,
    private readonly campaign: Campaign,
    private readonly offer: Offer,
    private readonly say: (text: string) => void,
  ) {
    this.queue = new connection.bullmq.Queue(offer.id, {
      connection: connection.redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
    }).on('error', () => {});
  }

  async coordinate(signal: AbortSignal): Promise<void> {
    const { campaign } = this;
    // Jobs that an earlier run left waiting are handed out again by this one.
    await this.patiently(() => this.queue.drain());
    for (let upkeepAt = 0; !campaign.isOver && !signal.aborted; await setTimeout(POLL)) {
      if (performance.now() >= upkeepAt) {
        upkeepAt = performance.now() + UPKEEP;
        await this.patiently(() => this.upkeep());
      }
      await this.patiently(() => this.collect());
      await this.patiently(() => this.supply());
    }
    await this.patiently(() => this.collectLast());
    campaign.end();
    await this.patiently(() => this.removeKeys(), 3 * UPKEEP);
    this.connection.redis.disconnect();
  }

  /** Trouble with Redis passes. Trouble with the disk or the target does not. */
  private async patiently(step: () => Promise<unknown>, limit = LAST_CALL + UPKEEP): Promise<void> {
    if (this.connection.redis.status !== 'ready') return;
    await within(limit, step()).catch((error: unknown) => {
      if (error instanceof UsageError) throw error;
      if (this.connection.redis.status === 'ready') this.say(`Redis: ${messageOf(error)}`);
    });
  }

  private add(jobs: [string, Slice][]): Promise<unknown> {
    return this.queue.addBulk(jobs.map(([jobId, data]) => ({ name: 'slice', data, opts: { ...JOB_OPTIONS, jobId } })));
  }

  /** Puts back what a restart of Redis may have lost. Adding a job that is still there does nothing. */
  private async upkeep(): Promise<void> {
    const { redis } = this.connection;
    const { id } = this.offer;
    this.published = await redis.llen(corpusKey(id));
    await this.publishCorpus();
    await redis.set(offerKey(id), JSON.stringify(this.offer), 'EX', OFFER_LIFE);
    const counts = await this.queue.getJobCounts('waiting', 'active', 'completed', 'failed');
    const ours = this.jobs === 0 ? 0 : Object.values(counts).reduce((sum, count) => sum + count, 0);
    if (ours !== this.outstanding.size) await this.add([...this.outstanding]);
    for (const job of await this.queue.getFailed()) {
      if (this.outstanding.has(job.id ?? '') && job.failedReason?.startsWith('refused: '))
        throw new UsageError(`a worker ${job.failedReason.slice(0, 2000)}`);
      await (this.outstanding.has(job.id ?? '') ? job.retry() : job.remove());
    }
    const workers = await this.queue.getWorkersCount();
    if (workers !== this.workers)
      this.say(workers === 0 ? 'Waiting for a worker: none is connected' : `Workers connected: ${workers}`);
    this.workers = workers;
  }

  /** The list only grows. An earlier run's may be in another order, so the first time all is sent. */
  private async publishCorpus(): Promise<void> {
    const { corpus } = this.campaign;
    const key = corpusKey(this.offer.id);
    if (this.jobs === 0 && this.published !== 0) {
      await this.connection.redis.del(key);
      this.published = 0;
    }
    while (this.published < corpus.length)
      this.published = await this.connection.redis.rpush(key, ...corpus.slice(this.published, this.published + 1000));
  }

  private async collect(): Promise<void> {
    for (const job of await this.queue.getCompleted(0, 999)) {
      const slice = this.outstanding.get(job?.id ?? '');
      const { data: result } = resultSchema.safeParse(job?.returnvalue);
      const isSound = result !== undefined && (!slice || (slice.sweep === undefined) === (result.sweep === undefined));
      if (!isSound) this.say('A malformed result was ignored');
      else if (!slice) this.campaign.salvage(result);
      else if (this.outstanding.delete(job.id!)) this.campaign.merge(slice, result);
      await job?.remove();
    }
    await this.publishCorpus();
  }

  /** Keeps every core's next slice waiting. Those of the sweep are short, so they all go at once. */
  private async supply(): Promise<void> {
    const { waiting, active } = await this.queue.getJobCounts('waiting', 'active');
    const fresh: [string, Slice][] = [];
    while (this.campaign.hasSweepLeft || waiting + fresh.length < active + 2) {
      const slice = this.campaign.take(Math.max(2, active), SLICE);
      if (!slice) break;
      fresh.push([`${this.run}-${++this.jobs}`, slice]);
      this.outstanding.set(...fresh.at(-1)!);
    }
    if (fresh.length > 0) await this.add(fresh);
  }

  private async collectLast(): Promise<void> {
    await this.queue.drain();
    for (const end = performance.now() + LAST_CALL; performance.now() < end && (await this.queue.getActiveCount()) > 0;)
      await setTimeout(20);
    await this.collect();
  }

  /** Workers leave when the offer goes. One that is still there would make keys again, so they get a moment. */
  private async removeKeys(): Promise<void> {
    const { redis } = this.connection;
    await redis.del(offerKey(this.offer.id), corpusKey(this.offer.id));
    for (
      const end = performance.now() + 2 * UPKEEP;
      performance.now() < end && (await this.queue.getWorkersCount()) > 0;
    )
      await setTimeout(50);
    await this.queue.obliterate({ force: true });
    const rest = await redis.keys(`${PREFIX}:${this.offer.id}:*`);
    if (rest.length > 0) await redis.del(...rest);
  }
}

export async function connectCoordinator(
  url: string,
  say: (text: string) => void,
): Promise<{ run(campaign: Campaign, plan: Plan, signal: AbortSignal): Promise<void> }> {
  const connection = await connect(url, say);
  return {
    run(campaign, { build, settings, timeout, crashesOnly }, signal) {
      const { edition, byteOrder, im } = settings.profile;
      const offer = {
        ...identityOf(build, settings),
        id: campaign.record.id,
        profile: { edition, byteOrder, im },
        scope: settings.scope,
        timeout,
        crashesOnly,
      };
      return new Coordinator(connection, campaign, offer, say).coordinate(signal);
    },
  };
}
