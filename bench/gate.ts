/** Measures a candidate against a baseline in rounds of fresh processes, and spends more only on what is undecided. */
import type { Judge } from '../src/codec/judge.js';
import type { BenchRecord } from '../src/results/formats.js';
import { type Operation, TIME } from '../src/target/protocol.js';
import type { Launch } from '../src/target/target.js';
import { counted } from '../src/text.js';
import { auditSides } from './audit.js';
import { measureRound } from './measure.js';
import type { Case } from './side.js';
import { pairsAt } from './statistics.js';
import { LEAST_ROUNDS, Tally } from './tally.js';
import type { Workloads } from './workloads.js';

/**
 * Starting a pair costs as much as some hundreds of cycles. So after the first look, the undecided cases share about
 * `round` cycles in each round: the fewer they are, the closer each is measured.
 */
const CYCLES = { least: 16, most: 64, round: 384 };
/** In seconds. A case that needs this much more lies as good as on the threshold. */
const LONGEST_WAIT = 4 * 3600;

export interface Contest {
  judge: Judge;
  workloads: Workloads;
  /** The baseline, if there is one, and then the candidate. */
  launches: Launch[];
  core?: string;
  threshold: number;
  /** The milliseconds after which no round starts. */
  budget: number;
  signal?: AbortSignal;
  say(text: string): void;
}

export interface Judgement extends Pick<BenchRecord, 'cases' | 'notes' | 'timeToSettle'> {
  /** Why the candidate fails whatever its speed. */
  disqualified?: string;
}

export function casesOf({ list }: Workloads): Case[] {
  return (Object.keys(TIME) as Operation[]).flatMap((operation) =>
    list
      .filter(({ accepted }) => operation !== 'encode' || accepted !== false)
      .map((workload) => ({ name: `${operation} ${workload.name}`, operation, workload })),
  );
}

/** Returns how many more milliseconds would settle the verdict, if it is not settled. */
async function measure(contest: Contest, tally: Tally, deadline: number, most: number): Promise<number | undefined> {
  let open = casesOf(contest.workloads);
  let [round, roundTime] = [0, 0];
  const mayGoOn = (): boolean => round < LEAST_ROUNDS || (round < most && performance.now() < deadline);
  for (let look = 0; open.length > 0 && mayGoOn(); look++) {
    const until = Math.min(most, pairsAt(look));
    const share = look === 0 ? 0 : CYCLES.round / open.length;
    const cycles = Math.min(CYCLES.most, Math.max(CYCLES.least, share));
    const what = look === 0 ? 'every case' : counted(open.length, 'undecided case');
    contest.say(`Timing ${what} in ${until - round} ${look === 0 ? '' : 'more '}rounds of fresh processes`);
    for (; round < until && mayGoOn(); round++) {
      const start = performance.now();
      open = tally.add(open, await measureRound({ ...contest, cases: open, cycles }, round));
      roundTime = performance.now() - start;
    }
    open = tally.look(open);
    if (!tally.hasRegression) continue;
    // The verdict stands. Only the cases that may be slower too get two more looks, so that they can be named.
    open = open.filter((one) => tally.looksSlower(one));
    most = Math.min(most, pairsAt(look + 2));
  }
  return open.length > 0 && !tally.hasRegression ? (tally.roundsToSettle(open) - round) * roundTime : undefined;
}

/** Throws SideFailed if a side dies. */
export async function runGate(contest: Contest): Promise<Judgement> {
  const { judge, workloads, launches, threshold, budget, signal } = contest;
  const start = performance.now();
  const { notes, disqualified } = await auditSides(judge, workloads, launches, signal);
  const tally = new Tally(threshold);
  const most = launches.length > 1 && !disqualified ? Infinity : LEAST_ROUNDS;
  const more = await measure(contest, tally, start + budget, most);
  const seconds = Math.ceil((performance.now() - start + (more ?? Infinity)) / 1000);
  const wrongIn = (side: number): string[] => tally.named(side, (timing) => timing?.wrong);
  const cheated = wrongIn(0).length === 0 ? wrongIn(-1) : [];
  for (const [side, role] of ['baseline', 'candidate'].slice(0, launches.length).entries()) {
    const missing = tally.named(side, (timing) => !timing);
    if (missing.length > 0) notes.push(`Missing in the ${role}: ${missing.join(', ')}.`);
  }
  return {
    cases: [...tally.results.values()],
    notes,
    timeToSettle: seconds <= budget / 1000 + LONGEST_WAIT && !disqualified ? seconds : undefined,
    disqualified:
      disqualified ?? (cheated.length > 0 ? `the candidate gives wrong verdicts in ${cheated.join(', ')}` : undefined),
  };
}
