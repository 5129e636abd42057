/** A campaign as JUnit XML: one test for the sweep, one for each waived rule, one for each finding. */
import type { CampaignRecord, SavedFinding } from '../../src/results/formats.js';
import { standing, sweepSummary } from '../../src/results/summary.js';
import { printable } from '../../src/text.js';

function escaped(text: string): string {
  return text
    .split('\n')
    .map(printable)
    .join('\n')
    .replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function junitOf(record: CampaignRecord, show: (finding: SavedFinding) => string): string {
  const test = (name: string, body: string): string =>
    `    <testcase classname="${escaped(record.target)}" name="${escaped(name)}">${body}</testcase>`;
  const skipped = (why: string): string => `<skipped message="${escaped(why)}"/>`;
  const swept = record.sweep.done.length === record.sweep.units;
  const tests = [
    test('sweep', swept ? `<system-out>${escaped(sweepSummary(record))}</system-out>` : skipped(sweepSummary(record))),
    ...record.waived.map((rule) => test(rule, skipped('waived'))),
    ...record.findings.map((finding) =>
      test(
        finding.key,
        finding.status === 'fixed'
          ? ''
          : `<failure type="${finding.kind}" message="${escaped(finding.message)}">${escaped(show(finding))}</failure>`,
      ),
    ),
  ];
  const failures = standing(record.findings).length;
  const counts = `tests="${tests.length}" failures="${failures}" errors="0" skipped="${record.waived.length + Number(!swept)}" time="${record.seconds.toFixed(1)}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${counts}>`,
    `  <testsuite name="sci-hammer" ${counts}>`,
    ...tests,
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n');
}
