/** The candidate's flamegraph, and the same frames coloured by how they differ from the baseline's. */
import type { BenchRecord } from '../formats.js';
import { nanoseconds } from '../summary.js';
import { type Child, element } from './dom.js';

const ROW = 20;
/** A change of this share of the whole time has the full colour, unless there is a greater one. Chance stays pale. */
const FULL_CHANGE = 0.08;

export const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;

function graph(flames: BenchRecord['flames'], paint: (row: number) => { colour: string; remark: string }): HTMLElement {
  const box = element(
    'div.flames',
    ...flames.map(([depth, name, start, width], row) => {
      const { colour, remark } = paint(row);
      const frame = element('div', name);
      frame.title = `${name}: ${percent(width)}${remark}`;
      Object.assign(frame.style, {
        top: `${depth * ROW}px`,
        left: `${start * 100}%`,
        width: `${width * 100}%`,
        background: colour,
      });
      return frame;
    }),
  );
  box.style.height = `${ROW * (1 + Math.max(...flames.map(([depth]) => depth)))}px`;
  return box;
}

function differential({ flames, flameChanges }: BenchRecord): HTMLElement {
  const whole = flameChanges.reduce((sum, [, after]) => sum + after, 0);
  const full = Math.max(FULL_CHANGE * whole, ...flameChanges.map(([before, after]) => Math.abs(after - before)));
  return graph(flames, (row) => {
    const [before, after] = flameChanges[row];
    const strength = Math.abs(after - before) / full;
    return {
      colour: `hsl(${after > before ? 4 : 214} ${90 * Math.sqrt(strength)}% ${91 - 26 * strength}%)`,
      remark: `; its own time went from ${nanoseconds(before)} to ${nanoseconds(after)} ns per telegram`,
    };
  });
}

export function flamegraphs(record: BenchRecord): Child[] {
  const { flames, flameChanges, profiled } = record;
  if (flames.length === 0) return [];
  const isCompared = flameChanges.length === flames.length;
  return [
    isCompared && element('h3', 'Flamegraph of the candidate against the baseline'),
    isCompared &&
      element(
        'p.quiet',
        "Widths are the candidate's. Red functions take more time of their own than before, and blue ones less.",
      ),
    isCompared && differential(record),
    element('h3', profiled.length > 0 ? `Flamegraph of ${profiled.join(', ')}` : 'Flamegraph'),
    graph(flames, (row) => ({ colour: `hsl(${18 + ((flames[row][1].length * 7) % 32)} 90% 72%)`, remark: '' })),
  ];
}
