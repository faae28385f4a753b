/** Where plans are cut, and that parts give the bytes of the whole. The random tests cut their queries too. */
import { expect, test } from 'vitest';
import type { PlanDescription } from '../../planner/query.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { InlineCrew } from './inline-crew.js';
import { describePlan, outcome, print } from './running.js';

const row = (n: number): string =>
  `<a n="${n}" k="${n % 5}"><v>${(n * 37) % 11}.${n % 7}1</v>${n % 4 ? '' : '<x:w><x:w>é</x:w></x:w>'}</a>`;
const snapshot = snapshotOf(`<r xmlns:x="urn:x">${Array.from({ length: 60 }, (_, n) => row(n)).join('')}</r>`, TINY);

function exchangesIn({ operator, detail, children }: PlanDescription): string[] {
  return [
    ...(operator === 'Exchange' ? [/^of (.*), in parts/.exec(detail!)![1]] : []),
    ...children.flatMap(exchangesIn),
  ];
}

test.for([
  ['//a[v > 3]', 'output'],
  ['//a/v/string()', 'output'],
  ['"first", //a/@n/data(), "last"', 'output'],
  ['for $a in //a where $a/@k = 1 return <b>{ $a/@n, $a/v }</b>', 'output'],
  [
    '<out xmlns="urn:out" xmlns:x="urn:x" a="1">{ //*:a[@k = 2], 1 }{ for $a in //*:a return <c/> }</out>',
    'output,output',
  ],
  ['<out>{ //a[@k = 9] }</out>', 'output'],
  ['let $mean := avg(//v) for $a in //a where $a/v > $mean return $a/v - $mean', 'values,output'],
  ['count(//a[v > 3])', 'counts'],
  ['count(//a[following-sibling::a[1]/@k = 0][../@none or preceding::v > 9])', 'counts'],
  ['sum(//v) * 1e17, sum(//a/(v * 0.1))', 'values,values'],
  ['distinct-values(//@k)', 'distinct values'],
  ['reverse(//a[v > 3])', 'items'],
  ['count(//a[v > 3]/following::v)', 'items'],
  ['for $a in //a order by $a/v descending return $a', 'tuples'],
  ['(for $a in //a order by number($a/v) return $a)[position() <= 3]', 'tuples'],
  ['for $a in //a group by $k := $a/@k return sum($a/v) * 1e17', 'tuples'],
  ['for $a in //a return count(//a[@k = $a/@k][@n < 9])', 'output'],
])('%s is cut, and gives %s', ([query, gives]) => {
  const found = exchangesIn(describePlan(snapshot, query, { tiny: true }));
  expect(found).toEqual(gives.split(','));
  for (const output of [
    {},
    { indent: true },
    { format: 'json', indent: true },
    { format: 'jsonl' },
    { format: 'text' },
  ] as const) {
    const before = { ...InlineCrew.outcomes };
    expect(print(snapshot, query, { tiny: true, output })).toBe(print(snapshot, query, { optimize: false, output }));
    expect(InlineCrew.outcomes.failed).toBe(before.failed);
    if (!('format' in output || 'indent' in output)) expect(InlineCrew.outcomes.done).toBeGreaterThan(before.done + 3);
  }
});

test.for([
  'count(//a)',
  '(//a[v > 3])[1]',
  'exists(//a[v > 3])',
  'for $a at $i in //a return $i',
  'for $a in //a count $i return $i',
  'for $a in //a return generate-id(<b/>) = ""',
])('%s is not cut', (query) => {
  expect(exchangesIn(describePlan(snapshot, query, { tiny: true }))).toEqual([]);
});

test('a small store is not cut, and neither is any without the switch', () => {
  expect(exchangesIn(describePlan(snapshot, '//a[v > 3]'))).toEqual([]);
  expect(exchangesIn(describePlan(snapshot, '//a[v > 3]', { tiny: true, disable: ['exchange'] }))).toEqual([]);
});

test('the error of a part is raised in its turn, and can be caught', () => {
  const failing = 'for $a in //a return if ($a/@n = (41, 55)) then error(xs:QName("local:e" || $a/@n)) else 1';
  expect(print(snapshot, `try { sum(${failing}) } catch * { $err:code }`, { tiny: true })).toBe('local:e41');
  expect(outcome(() => print(snapshot, '//a/(1 idiv (@n - 50))', { tiny: true }))).toBe('error FOAR0001');
});

test('constructed nodes keep their identity, since their parts stay on one thread', () => {
  const query = 'let $e := <e/> return count((for $a in //a order by $a/v return $e) | $e)';
  expect(print(snapshot, query, { tiny: true })).toBe('1');
  const made = 'count((for $a in //a let $e := <e/> order by $a/v return ($e, $e))/.)';
  expect(print(snapshot, made, { tiny: true })).toBe('60');
});
