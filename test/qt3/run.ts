/**
 * Runs chosen sets of QT3 and prints each failure.
 *
 *     npx tsx test/qt3/run.ts [--new] [--core] [--names] [--shrink] [SET...]
 *
 * A SET is a name in which `*` matches anything, as in `prod-*`. `--new` hides known failures, `--core` hides cases
 * that need XQuery 3, `--names` prints names only, and `--shrink` takes cases that now pass off the known failures.
 */
import { parseArgs } from 'node:util';
import { allowsXQuery1 } from './applicability.js';
import { attribute, children, textOf, type Element } from './markup.js';
import { keepKnownFailures, readKnownFailures } from './known-failures.js';
import { idOf, report, runSets, type Verdict } from './runner.js';

const flag = { type: 'boolean' } as const;
const { values, positionals } = parseArgs({
  options: { new: flag, core: flag, names: flag, shrink: flag },
  allowPositionals: true,
});
const pattern = new RegExp(`^(${positionals.join('|').replaceAll('*', '.*') || '.*'})$`);
const known = readKnownFailures();
const verdicts: Verdict[] = [];

const brief = (text: string) => text.replace(/\s+/g, ' ').trim().slice(0, 400);

function describeAssertion(element: Element): string {
  const inner = children(element).map(describeAssertion).join(', ');
  return `${element.local}(${inner || (attribute(element, 'code') ?? attribute(element, 'file') ?? textOf(element))})`;
}

function print(verdict: Verdict): void {
  const { testCase, found, disagreement } = verdict;
  console.log(idOf(verdict));
  if (values.names) return;
  console.log(`  query:     ${brief(testCase.query)}`);
  console.log(`  expected:  ${brief(describeAssertion(testCase.assertion.element))}`);
  if (found) console.log(`  found:     ${brief(found)}`);
  if (disagreement) console.log(`  otherwise: ${brief(disagreement)}`);
}

for await (const verdict of runSets((set) => pattern.test(set))) {
  verdicts.push(verdict);
  const hidden = (values.new && known.has(idOf(verdict))) || (values.core && !allowsXQuery1(verdict.testCase));
  if (verdict.disagreement || (verdict.status === 'failed' && !hidden)) print(verdict);
  if (verdict.status !== 'failed') known.delete(idOf(verdict));
}
console.error(report(verdicts));
if (values.shrink) keepKnownFailures(known);
