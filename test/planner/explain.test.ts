/** What `explain` says of single plans. The query tables check that it names what runs. */
import { expect, test } from 'vitest';
import type { PlanDescription } from '../../planner/query.js';
import { snapshotOf } from '../memory-store.js';
import { describePlan } from './running.js';

const snapshot = snapshotOf(
  `<r>${Array.from({ length: 20 }, (_, n) => `<a k="${n % 4}"><b>${n}</b><c>x${n}</c></a>`).join('')}</r>`,
);

function find(plan: PlanDescription, operator: string): PlanDescription | undefined {
  return plan.operator === operator ? plan : plan.children.map((child) => find(child, operator)).find(Boolean);
}

const analyzed = (query: string, operator: string) => find(describePlan(snapshot, query, { analyze: true }), operator);

test('each operator has its rows and its time, but only after a run', () => {
  const query = 'for $a in //a[@k = "1"] where $a/b > 5 order by $a/c return $a/b';
  expect(analyzed(query, 'StackTreeDesc')).toMatchObject({ rows: 20, milliseconds: expect.any(Number) });
  expect(analyzed(query, 'Select')?.rows).toBe(3);
  expect(analyzed(query, 'OrderBy')?.rows).toBe(3);
  expect(find(describePlan(snapshot, query), 'Select')).not.toHaveProperty('rows');
});

test('recursion is counted call by call', () => {
  const query = 'declare function local:f($n) { if ($n = 0) then 0 else 1 + local:f($n - 1) }; local:f(500)';
  expect(analyzed(query, 'Compare')?.rows).toBe(501);
});

test.for([
  ['for $i in 1 to 9 return //a[b = $i]', 'HashJoin', undefined],
  ['for $i in 1 to 2 return //a[b = $i]', 'HashJoin', 'too few tuples to pay for an index'],
  ['for $i in 1 to 9 return //a[(b, c)[1] = ($i, "x")]', 'HashJoin', 'keys that an index cannot compare'],
  ['//a[contains(c, "")]', 'ByValue', 'an operand that no scan can take'],
  ['(//a, <a><b/></a>)/b', 'NestedJoin', 'some nodes were not stored, so UnnestMap ran'],
  ['//a/* ! (try { xs:integer(.) } catch * { 0 })', 'Try', 'some rows failed, so each ran alone'],
] as const)('%s says whether %s fell back', ([query, operator, reason]) => {
  expect(analyzed(query, operator)).toSatisfy((found) => found !== undefined && found.fallback === reason);
});
