/** npm start: a short campaign on the core, then its figures and its flamegraph. */
import { spawnSync } from 'node:child_process';
import { CLI } from './support.js';

const STEPS = [
  ['A worker pool hammers the core with mutated telegrams.', 'fuzz', '--time', '6s'],
  ['The core is timed and profiled.', 'bench', '--against', 'none'],
];

for (const [title, ...words] of STEPS) {
  console.log(`\n${title}\n$ sci-hammer ${words.join(' ')}`);
  const { status } = spawnSync(CLI[0], [CLI[1], ...words], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 2);
}
console.log('\nNext, see it find faults:\n$ npm run fuzz -- examples/faulty-codec.ts --time 10s');
