/** Runs a campaign on this machine's pool. */
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import type { Campaign } from './campaign.js';
import { Pool } from './pool.js';
import type { Plan } from './slice.js';

const SLICE = 250;
/** After Ctrl-C, a worker that is waiting out a long timeout must not hold the report back. */
const GRACE = 5000;

export async function runLocally(campaign: Campaign, plan: Plan, workers: number, signal: AbortSignal): Promise<void> {
  const pool = new Pool(plan, workers, campaign.corpus);
  const isOver = (): boolean => campaign.isOver || signal.aborted;
  const watch = setInterval(() => isOver() && pool.stop(), 20);
  const lane = async (): Promise<void> => {
    while (!isOver()) {
      const slice = campaign.take(workers, SLICE);
      if (slice) campaign.merge(slice, await pool.run(slice));
      else await setTimeout(2);
    }
  };
  try {
    await Promise.race([
      Promise.all(Array.from({ length: workers }, lane)),
      once(signal, 'abort').then(() => setTimeout(GRACE)),
    ]);
    campaign.end();
  } finally {
    clearInterval(watch);
    await pool.close();
  }
}
