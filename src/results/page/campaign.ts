/** A campaign: its course, what was tried, and its findings. */
import { dumpRows } from '../dump.js';
import type { CampaignRecord, SavedFinding } from '../formats.js';
import type { Entry } from '../report.js';
import { brief, coverageSummary, findingTitle, standing, sweepSummary, whole } from '../summary.js';
import { axis, chart, type Child, COLOURS, element, facts, link } from './dom.js';

function overTime(title: string, data: { x: number; y: number }[]): HTMLElement {
  return chart(190, {
    type: 'line',
    data: { datasets: [{ data, borderColor: COLOURS.plain, borderWidth: 1.5, pointRadius: data.length < 3 ? 3 : 0 }] },
    options: {
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: { ...axis('seconds'), type: 'linear', min: 0 },
        y: { ...axis(title), beginAtZero: true, ticks: { callback: (value) => brief(Number(value)) } },
      },
    },
  });
}

function course({ timeline, coverage }: CampaignRecord): HTMLElement {
  const rates = timeline.flatMap(([x, executions], i) => {
    const [seconds, before] = timeline[i - 2] ?? [0, 0];
    return x > seconds ? { x, y: (executions - before) / (x - seconds) } : [];
  });
  return element(
    'div.pair',
    overTime('executions per second', rates),
    !coverage.off &&
      overTime(
        'edges covered',
        timeline.map(([x, , y]) => ({ x, y })),
      ),
  );
}

function matrix({ sweep: { tried }, findings }: CampaignRecord): HTMLElement {
  const counts = new Map(tried.map(([telegram, rule, count]) => [`${telegram}\n${rule}`, count]));
  const failures = standing(findings).flatMap((finding) =>
    finding.cells.map(([telegram, rule]) => [telegram, rule, finding.kind]),
  );
  const failed = new Map(failures.map(([telegram, rule, kind]) => [`${telegram}\n${rule}`, kind]));
  const [telegrams, rules] = [0, 1].map((i) => [...new Set([...tried, ...failures].map((row) => String(row[i])))]);
  const rank = (rule: string): number =>
    ['legal', 'open', 'header', 'payload', 'generic'].reverse().indexOf(rule.split('.')[0]);
  rules.sort((a, b) => rank(b) - rank(a));
  const cell = (telegram: string, rule: string): HTMLElement => {
    const [count, kind] = [counts.get(`${telegram}\n${rule}`), failed.get(`${telegram}\n${rule}`)];
    return Object.assign(kind ? element('td.failed', '×') : element(count ? 'td.tried' : 'td'), {
      title: `${telegram}, ${rule}: ${whole(count ?? 0)} tried in the sweep${kind ? `; ${kind}` : ''}`,
    });
  };
  return element(
    'div.scroll',
    element(
      'table.matrix',
      element('tr', element('th'), ...rules.map((rule) => element('th', rule))),
      ...telegrams.map((telegram) =>
        element('tr', element('td', telegram), ...rules.map((rule) => cell(telegram, rule))),
      ),
    ),
  );
}

function dump(hex: string, marks: number[]): HTMLElement {
  const bytes = Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  return element(
    'pre',
    ...dumpRows(bytes, marks).flatMap(({ offset, cells, characters, afterGap }) => [
      `${afterGap ? '...\n' : ''}${offset} `,
      ...cells.flatMap(({ text, marked }) => [' ', marked ? element('mark', text) : text]),
      `${' '.repeat(50 - 3 * cells.length)}${characters}\n`,
    ]),
  );
}

function findingView(finding: SavedFinding, folder: string): HTMLElement {
  const { status, telegram, field, value, permitted, rule, section, count, hex, offsets, output, stack, id } = finding;
  return element(
    `div.finding.${status}`,
    element('h4', findingTitle(finding)),
    element(
      'div.pair',
      facts({ telegram, field, value, permitted, rule, section, seen: whole(count) }),
      element(
        'div',
        dump(hex, offsets),
        output !== undefined && element('div.quiet', 'came back as', dump(output, offsets)),
        link(`${id}.bin`, folder, 'findings', `${id}.bin`),
      ),
    ),
    stack.length > 0 && element('pre', stack.map((frame) => `at ${frame}`).join('\n')),
  );
}

export function campaignView(record: Entry<CampaignRecord>): Child[] {
  const { target, flags, engine, executions, seconds, corpus, waived, findings, folder } = record;
  const { length } = standing(findings);
  return [
    element(
      `p.banner.${length > 0 ? 'bad' : 'good'}`,
      `${[target, ...flags].join(' ')}: ${length === 0 ? 'no' : length} finding${length === 1 ? '' : 's'}`,
    ),
    facts({
      executions: `${whole(executions)} in ${seconds.toFixed(1)} s, with the ${engine} engine`,
      sweep: sweepSummary(record),
      coverage: coverageSummary(record),
      corpus: `${whole(corpus)} inputs`,
      waived: waived.join(', '),
    }),
    course(record),
    ...(findings.length === 0
      ? []
      : [element('h3', 'Findings'), ...findings.map((finding) => findingView(finding, folder))]),
    element('h3', 'Telegrams against rules'),
    element('p.quiet', 'Green: tried in the sweep. Red: failed. Point at a cell for its count.'),
    matrix(record),
  ];
}
