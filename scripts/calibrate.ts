/** npm run bench:calibrate [-- SCENARIO...] [--publish]: how often the gate fails identical code, and how often it catches a slowdown. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { benchCore, pinnedTo } from '../bench/machine.js';
import { finish, printTable, say } from '../cli/terminal.js';
import { ROOT } from '../src/package.js';
import type { BenchRecord } from '../src/results/formats.js';
import { killGroup, scratch, spawnGuarded } from '../src/target/guard.js';
import { hammer, median, publish, wanted } from './support.js';

/** The example's decoder, made to decode one in so many telegrams twice, of those that meet a condition. */
function variant(oneIn: number, condition = 'true'): string {
  const file = join(scratch(), 'codec.ts');
  writeFileSync(
    file,
    `import { decode as real } from ${JSON.stringify(join(ROOT, 'examples/codec.ts'))};
    let calls = 0, earlier;
    export let spare;
    export function decode(bytes) {
      if (${condition} && ++calls % ${oneIn} === 0) { spare = real(earlier ?? bytes); earlier = bytes; }
      return real(bytes);
    }`,
  );
  return file;
}

const baseline = variant(1e9);
const against = (candidate: string): string[] => [candidate, '--against', baseline, '--no-flame'];
/** `allowed` is the least and the most regressions. */
const SCENARIOS = [
  { name: 'identical', runs: 20, words: against(baseline), busy: false, allowed: [0, 0] },
  { name: 'identical-busy', runs: 20, words: against(baseline), busy: true, allowed: [0, 0] },
  { name: 'slower', runs: 20, words: against(variant(10)), busy: false, allowed: [18, 20] },
  {
    name: 'slower-io',
    runs: 3,
    words: against(variant(4, 'bytes[0] === 0x90 && bytes[1] < 4')),
    busy: false,
    allowed: [3, 3],
  },
  { name: 'core', runs: 3, words: ['--against', 'HEAD'], busy: false, allowed: [0, 0] },
];

const rows = [];
for (const { name, runs, words, busy, allowed } of SCENARIOS.filter((scenario) => wanted(scenario.name))) {
  // On the very core that the gate pins itself to, which is the worst case.
  const hog = busy
    ? spawnGuarded([...pinnedTo(benchCore()), process.execPath, '-e', 'for (;;);'], { stdio: 'ignore' })
    : undefined;
  const results: (BenchRecord & { seconds: number })[] = [];
  while (results.length < runs) {
    const start = performance.now();
    results.push({ ...(await hammer<BenchRecord>(['bench', ...words])), seconds: (performance.now() - start) / 1000 });
    say(`${name} ${results.length}/${runs}: ${results.at(-1)!.verdict}`);
  }
  killGroup(hog?.pid);
  const count = (verdict: string): number => results.filter((result) => result.verdict === verdict).length;
  const cases = results[0].cases.map((one, i) => ({
    name: one.name,
    nsPerTelegram: median(results.map((result) => result.cases[i].nsPerTelegram!)),
    ratio: median(results.map((result) => result.cases[i].ratio!)),
    named: results.filter((result) => result.cases[i].verdict === 'regression').length,
  }));
  const sound = count('regression') >= allowed[0] && count('regression') <= allowed[1];
  rows.push({
    name,
    runs,
    regression: count('regression'),
    inconclusive: count('inconclusive'),
    pass: count('pass'),
    longestSeconds: Math.max(...results.map(({ seconds }) => seconds)),
    sound,
    cases,
  });
}

printTable([
  ['scenario', 'runs', 'regression', 'inconclusive', 'pass', 'longest', 'most often named'],
  ...rows.map(({ name, runs, regression, inconclusive, pass, longestSeconds, cases }) => {
    const [top] = cases.toSorted((a, b) => b.named - a.named || b.ratio - a.ratio);
    return [
      name,
      ...[runs, regression, inconclusive, pass].map(String),
      `${longestSeconds.toFixed(0)} s`,
      top.named > 0 ? `${top.name} at ${top.ratio.toFixed(2)}` : '-',
    ];
  }),
]);
for (const row of rows) publish(`gate-${row.name}`, row);
await finish(Number(rows.some(({ sound }) => !sound)));
