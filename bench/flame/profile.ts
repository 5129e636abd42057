/** Boils a .cpuprofile down to the target's own calls. */
import type { Profiler } from 'node:inspector';
import type { BenchRecord } from '../../src/results/formats.js';

/** Narrower frames can't be read anyway, and a history of many commits must stay small. */
const LEAST_SHARE = 0.004;
const LEAST_GROWTH = 0.01;
const OWN_CODE = /codec\.[cm]?js$|^wasm:/;

export interface Call {
  name: string;
  /** Samples in it and below it. */
  total: number;
  callees: Map<string, Call>;
}

/** Frames of the harness are left out, and what they call moves up in their place. */
export function callTree({ nodes, samples = [] }: Profiler.Profile): Call {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const hits = new Map<number, number>();
  for (const id of samples) hits.set(id, (hits.get(id) ?? 0) + 1);
  const root: Call = { name: 'all', total: 0, callees: new Map() };
  const visit = ({ id, callFrame: { functionName, url }, children = [] }: Profiler.ProfileNode, path: Call[]): void => {
    if (path.length > 1 || (OWN_CODE.test(url) && functionName) || functionName === '(garbage collector)') {
      const name = functionName || '(anonymous)';
      const { callees } = path.at(-1)!;
      if (!callees.has(name)) callees.set(name, { name, total: 0, callees: new Map() });
      path = [...path, callees.get(name)!];
    }
    if (path.length > 1) for (const call of path) call.total += hits.get(id) ?? 0;
    for (const child of children) visit(byId.get(child)!, path);
  };
  visit(nodes[0], [root]);
  return root;
}

const rounded = (share: number): number => Number(share.toFixed(4));

export function flamesOf(call: Call, all = call.total, depth = 0, start = 0): BenchRecord['flames'] {
  if (!(call.total / all >= LEAST_SHARE)) return [];
  const flames: BenchRecord['flames'] = [[depth, call.name, rounded(start / all), rounded(call.total / all)]];
  for (const callee of [...call.callees.values()].sort((a, b) => b.total - a.total)) {
    flames.push(...flamesOf(callee, all, depth + 1, start));
    start += callee.total;
  }
  return flames;
}

function ownShares(call: Call, all = call.total, shares = new Map<string, number>()): Map<string, number> {
  const own = [...call.callees.values()].reduce((rest, { total }) => rest - total, call.total);
  shares.set(call.name, (shares.get(call.name) ?? 0) + own / (all || 1));
  for (const callee of call.callees.values()) ownShares(callee, all, shares);
  return shares;
}

export function grownMost(baseline: Call, candidate: Call): BenchRecord['grown'] {
  const before = ownShares(baseline);
  return [...ownShares(candidate)]
    .map(([name, share]) => ({ name, before: rounded(before.get(name) ?? 0), after: rounded(share) }))
    .filter((row) => row.after - row.before >= LEAST_GROWTH)
    .sort((a, b) => b.after - b.before - (a.after - a.before))
    .slice(0, 8);
}
