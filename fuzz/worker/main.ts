/** The entry of a pool thread. The loop runs in here: the coordinator hears from it only once a slice. */
import { workerData } from 'piscina';
import { Hammer } from './hammer.js';
import type { Task, TaskResult, WorkerData } from '../campaign/pool.js';
import { tidyHeap } from '../../src/tidy-heap.js';

const { plan, stop, started } = workerData as WorkerData;
const index = Atomics.add(started, 0, 1);
let hammer: Hammer | undefined;

export default async function runSlice({ slice, entries }: Task): Promise<TaskResult> {
  hammer ??= await Hammer.start(plan, index, () => Atomics.load(stop, 0) !== 0);
  tidyHeap();
  return { index, result: await hammer.run(slice, entries) };
}
