/** Measures a candidate against a baseline in rounds of fresh processes, and spends more only on what is undecided. */
import { part, sizeOf } from '../src/batch.js';
import type { Judge } from '../src/codec/judge.js';
import type { BenchRecord } from '../src/results/formats.js';
import { ProcessRunner } from '../src/target/process-runner.js';
import { type Operation, TIME } from '../src/target/protocol.js';
import type { Launch } from '../src/target/target.js';
import { counted } from '../src/text.js';
import { audit } from './audit.js';
import { measureRound, type Timing } from './measure.js';
import { type Case, SideFailed } from './side.js';
import { judgeRatios, LOOKS, midMean } from './statistics.js';
import type { Workloads } from './workloads.js';

const ROUNDS_ALONE = 3;
const CYCLES = 24;
const AUDIT_PIECES = 32;
const AUDIT_TIME = 2000;
const CALL_LIMIT = 2000;

export interface Contest {
  judge: Judge;
  workloads: Workloads;
  /** The baseline, if there is one, and then the candidate. */
  launches: Launch[];
  core?: string;
  threshold: number;
  /** The value of `performance.now()` after which no round starts. */
  deadline: number;
  say(text: string): void;
}

export interface Judgement {
  cases: BenchRecord['cases'];
  notes: string[];
  /** Why the candidate fails whatever its speed. */
  disqualified?: string;
}

/** Mistakes that the baseline makes too are noted. New ones disqualify. A slow target gets a sample of each workload. */
async function auditSides({ judge, workloads: { batch, list }, launches }: Contest): Promise<Omit<Judgement, 'cases'>> {
  const verdicts = judge.judgeBatch(batch);
  const runners = launches.map((launch) => new ProcessRunner(launch, CALL_LIMIT));
  const deadline = performance.now() + AUDIT_TIME;
  const fresh = new Map<string, number>();
  let wrong = 0;
  try {
    for (let piece = 0; piece < AUDIT_PIECES && performance.now() < deadline; piece++) {
      for (const { name, first, count } of list) {
        const [from, to] = [piece, piece + 1].map((edge) => first + Math.floor((count * edge) / AUDIT_PIECES));
        const audits = await Promise.all(
          runners.map((runner) => audit(runner, part(batch, from, to), verdicts.subarray(from))),
        );
        const dead = audits.findLastIndex(({ aborted }) => aborted);
        if (dead >= 0) throw new SideFailed(dead, audits[dead].failure!);
        for (const [i, mistake] of audits.at(-1)!.mistakes) {
          wrong++;
          if (audits.length > 1 && !audits[0].mistakes.has(i))
            fresh.set(`${mistake} in ${name}`, (fresh.get(`${mistake} in ${name}`) ?? 0) + 1);
        }
      }
    }
  } finally {
    for (const runner of runners) runner.close();
  }
  const listed = [...fresh].map(([what, count]) => `${count} ${what}`).join(', ');
  if (fresh.size > 0)
    return { notes: [], disqualified: `the candidate gives wrong verdicts where the baseline is right: ${listed}` };
  return {
    notes:
      wrong > 0
        ? [
            `The candidate gives wrong verdicts on ${counted(wrong, 'telegram')} of ${sizeOf(batch)}. Run sci-hammer fuzz on it, or narrow it with --only.`,
          ]
        : [],
  };
}

function casesOf({ list }: Workloads): Case[] {
  return (Object.keys(TIME) as Operation[]).flatMap((operation) =>
    list
      .filter(({ accepted }) => operation !== 'encode' || accepted !== false)
      .map((workload) => ({ name: `${operation} ${workload.name}`, operation, workload })),
  );
}

function summarise(
  name: string,
  rounds: (Timing | undefined)[][],
  comparable: number,
  threshold: number,
): BenchRecord['cases'][number] {
  const [sides] = rounds;
  const own = rounds.flatMap((round) => round.at(-1) ?? []);
  const known = { name, nsPerTelegram: own.length > 0 ? midMean(own.map(({ ns }) => ns)) : null, pairs: rounds.length };
  if (sides.length === 1 || sides.includes(undefined))
    return { ...known, ratio: null, interval: null, verdict: sides.length === 1 ? 'no-baseline' : 'missing' };
  const { value, interval, verdict } = judgeRatios(
    own.map(({ ratio }) => ratio),
    comparable,
    threshold,
  );
  return { ...known, ratio: value, interval, verdict };
}

/** Throws SideFailed if a side dies. */
export async function runGate(contest: Contest): Promise<Judgement> {
  const { launches, core, workloads, threshold, deadline, say } = contest;
  const { notes, disqualified } = await auditSides(contest);
  const timings = new Map(casesOf(workloads).map((one): [Case, (Timing | undefined)[][]] => [one, []]));
  const results = new Map<Case, BenchRecord['cases'][number]>();
  let open = [...timings.keys()];
  let round = 0;
  let isSettled = false;
  for (const look of launches.length > 1 && !disqualified ? LOOKS : [ROUNDS_ALONE]) {
    say(
      `Timing ${round === 0 ? 'every case' : counted(open.length, 'undecided case')} in ${look - round} ${round === 0 ? '' : 'more '}rounds of fresh processes`,
    );
    for (; round < look && (round < ROUNDS_ALONE || performance.now() < deadline); round++) {
      const measured = await measureRound({ launches, core, workloads, cases: open, cycles: CYCLES }, round);
      measured.forEach((sides, i) => timings.get(open[i])!.push(sides));
      for (const one of open) if (!timings.get(one)![0].some(Boolean)) timings.delete(one);
      open = open.filter((one) => timings.has(one));
    }
    const comparable = [...timings.values()].filter(([sides]) => !sides.includes(undefined)).length;
    for (const one of open) results.set(one, summarise(one.name, timings.get(one)!, comparable, threshold));
    open = open.filter((one) => results.get(one)!.verdict === 'inconclusive');
    // After a regression the verdict stands, and one more look is enough to name its neighbours.
    if (open.length === 0 || isSettled || performance.now() >= deadline) break;
    isSettled = [...results.values()].some(({ verdict }) => verdict === 'regression');
  }
  const wrongIn = (side: number): string[] =>
    [...timings].filter(([, rounds]) => rounds.some((sides) => sides.at(side)?.wrong)).map(([{ name }]) => name);
  const cheated = wrongIn(0).length === 0 ? wrongIn(-1) : [];
  for (const [side, role] of ['baseline', 'candidate'].slice(0, launches.length).entries()) {
    const missing = [...timings].filter(([, [sides]]) => !sides[side]).map(([{ name }]) => name);
    if (missing.length > 0) notes.push(`Missing in the ${role}: ${missing.join(', ')}.`);
  }
  return {
    cases: [...results.values()],
    notes,
    disqualified:
      disqualified ?? (cheated.length > 0 ? `the candidate gives wrong verdicts in ${cheated.join(', ')}` : undefined),
  };
}
