/** The table of telegrams against rules: what the sweep tried, and what failed. It is made to be printed and filed. */
import type { CampaignRecord, SavedFinding } from '../formats.js';
import { kindOf } from '../overview.js';
import { whole } from '../summary.js';
import { type Child, element, table } from './dom.js';

interface Cell {
  telegram: string;
  rule: string;
  tried: number;
  findings: SavedFinding[];
}

const FIRST_RULES = ['legal', 'open', 'header', 'payload', 'generic'];

function cellsOf({ sweep: { tried }, findings }: CampaignRecord): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  const at = (telegram: string, rule: string): Cell => {
    const id = `${telegram}\n${rule}`;
    if (!cells.has(id)) cells.set(id, { telegram, rule, tried: 0, findings: [] });
    return cells.get(id)!;
  };
  for (const [telegram, rule, count] of tried) at(telegram, rule).tried += count;
  for (const finding of findings.filter(({ status }) => status !== 'fixed'))
    for (const [telegram, rule] of finding.cells) at(telegram, rule).findings.push(finding);
  return cells;
}

const failuresIn = ({ findings }: Cell): string => [...new Set(findings.map(kindOf))].join(', ');

function cellView(cell: Cell | undefined): HTMLElement {
  if (!cell) return element('td');
  const { telegram, rule, tried, findings } = cell;
  const isNew = findings.some(({ status }) => status !== 'known');
  const view = isNew
    ? element('td.failed', '×')
    : findings.length > 0
      ? element('td.known', '!')
      : element('td.tried', '✓');
  const title = `${telegram}, ${rule}: ${whole(tried)} tried in the sweep${findings.length > 0 ? `; ${failuresIn(cell)}` : ''}`;
  return Object.assign(view, { title });
}

/** A spreadsheet would run a text that starts like a formula. */
function csvOf(rows: string[][]): string {
  const quoted = (text: string): string => `"${text.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  return `\uFEFF${rows.map((row) => `${row.map(quoted).join(',')}\r\n`).join('')}`;
}

/** With `only`, the row of that telegram alone. The file to save always has all. */
export function matrixView(record: CampaignRecord, only?: string): Child[] {
  const cells = cellsOf(record);
  const rank = (rule: string): number => FIRST_RULES.toReversed().indexOf(rule.split('.')[0]);
  const standardOf = ({ rule }: Cell): string => rule.split('.')[0];
  const byRule = [...cells.values()].sort(
    (a, b) => rank(b.rule) - rank(a.rule) || standardOf(a).localeCompare(standardOf(b)),
  );
  const rowsOf = (telegrams: string[]): Cell[] =>
    telegrams.flatMap((name) => byRule.filter((cell) => cell.telegram === name));
  const all = [...new Set([...cells.values()].map(({ telegram }) => telegram))];
  const telegrams = all.filter((name) => !only || name === only);
  if (telegrams.length === 0) return [element('p.quiet', 'The sweep tried nothing here.')];
  const rules = [...new Set(byRule.filter(({ telegram }) => telegrams.includes(telegram)).map(({ rule }) => rule))];
  const listOf = (some: Cell[], number: (count: number) => string): string[][] => [
    ['telegram', 'rule or verdict', 'tried in the sweep', 'failed', 'findings'],
    ...some.map((cell) => [
      cell.telegram,
      cell.rule,
      number(cell.tried),
      failuresIn(cell),
      cell.findings.map(({ id }) => id).join(' '),
    ]),
  ];
  const save = Object.assign(element('a', 'Save all as CSV'), {
    href: URL.createObjectURL(new Blob([csvOf(listOf(rowsOf(all), String))], { type: 'text/csv' })),
    download: 'telegrams-against-rules.csv',
  });
  const list = element('details.counts', element('summary', 'As a list, with the counts'));
  list.addEventListener('toggle', () => list.append(table(listOf(rowsOf(telegrams), whole))), { once: true });
  return [
    // On paper, the table has a page of its own.
    element('p.caption', record.covered ?? [record.target, ...record.flags].join(' ')),
    element(
      'p.quiet',
      '✓ tried in the sweep, with no finding · × failed · ! failed, and known · empty: not tried, or no rule of that telegram. ',
      save,
    ),
    element(
      'div.scroll',
      element(
        'table.matrix',
        element('tr', element('th'), ...rules.map((rule) => element('th', element('span', rule)))),
        ...telegrams.map((telegram) =>
          element('tr', element('td', telegram), ...rules.map((rule) => cellView(cells.get(`${telegram}\n${rule}`)))),
        ),
      ),
    ),
    list,
  ];
}
