/** The judge of the random tests must be able to say no. */
import { expect, test } from 'vitest';
import { snapshotOf } from '../../memory-store.js';
import { isAllowed } from '../comparing.js';
import { mayFail, mayFailToCompare, unmarked } from '../risks.js';
import { shrinkDocument, shrinkQuery } from '../random/shrink.js';
import { outcome, print } from '../running.js';

const snapshot = snapshotOf('<r><a k="1"/><a k="x"/><a k="2"/></r>');
const canonicalOf = (query: string): string => outcome(() => print(snapshot, query, { optimize: false }));
const cast = mayFail('integer', 'xs:integer(@k)');

test.for([
  [`(//a ! ${cast})[1]`, '1', true],
  [`(//a ! ${cast})[1]`, '2', false],
  [`(//a ! ${cast})[2]`, '', false],
  [`(//a ! ${cast})[2]`, '0', false],
  [`count(//a ! ${cast})`, '3', true],
  [`count(//a[${cast} > 0])`, '2', false],
  [`count(//a[${mayFailToCompare('@k', '=', '2')}])`, '1', false],
  [mayFailToCompare('//@k', '=', '2'), 'true', true],
  [mayFailToCompare('//@k', '=', '3'), 'false', false],
  ['sum(//a ! xs:integer(@k))', '3', false],
  ['sum(//a ! xs:integer(@k))', 'error FOAR0001', true],
  ['sum(//a ! xs:integer(@k))', 'error INTERNAL', false],
  ['$unknown', 'error FOAR0001', false],
  ['count(//a)', 'error FOAR0001', false],
] as const)('%s may give %j: %s', ([marked, result, allowed]) => {
  expect(isAllowed(result, canonicalOf(unmarked(marked)), marked, canonicalOf)).toBe(allowed);
});

test('a failing case shrinks', async () => {
  const query = 'for $a in //a[@k][1] return (count($a/*), string-join((name($a), 1 idiv 0)))';
  const shrunk = await shrinkQuery(query, (smaller) => canonicalOf(smaller) === 'error FOAR0001');
  expect(shrunk.trim().replace(/\s+/g, ' ')).toBe('1 idiv 0');
  const document = '<r><a k="1"><b v="2">t</b></a><c></c></r>';
  expect(shrinkDocument(document, (smaller) => smaller.includes('v='))).toBe('<r><a><b v="2">t</b></a></r>');
});
