/** Joins whose keys are not stored nodes, with enough probes for an index. */
import { describe, expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { print } from './running.js';
import { table } from './table.js';

describe('keys that must be atomized item by item', () =>
  table('<r><p c="pe"/><p/><p c="de"/><p/><!--pe--><!--de--></r>', [
    ['let $t := (<c>1</c>, <c>2</c>) for $i in 1 to 4 return count($t[. = $i])', '1 1 0 0'],
    ['let $t := <t><c n="9"/><c n="1"/><c n="3"/></t> for $i in 1 to 4 return count($t/c[@n <= $i])', '1 1 2 2'],
    ['for $c in ("pe", "none", "de", "fr") return count(//p[(@c, "none")[1] = $c])', '1 2 1 0'],
    ['let $t := ([1], [2, 3], [3]) for $i in 1 to 4 return count($t[. = $i])', '1 1 2 0'],
    [
      'let $t := parse-xml("<t><c>b</c><c>a</c></t>")//c for $k in ("a", "b", "c", "a") return $t[. = $k]/string()',
      'a b a',
    ],
    ['for $c in ("pe", "x", "de", "fr") return count(//comment()[. eq $c])', '1 0 1 0'],
  ]));

test('an array of more members than the stack holds arguments', () => {
  expect(print(snapshotOf('<r/>'), 'count(distinct-values(array { 1 to 300000 }))')).toBe('300000');
});
