/** Sorts, groupings, distinct values and joins past the budget give what they give in memory, and leave no file open. */
import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { Spool } from '../../../planner/operators/holding/spool.js';
import { SpillFile } from '../../../store/spill-file.js';
import { snapshotOf } from '../../memory-store.js';
import { Dice } from '../random/dice.js';
import { fingerprint, outcome, rewritesOf } from '../running.js';

const dice = new Dice(14);
const row = (n: number): string =>
  `<a n="${n}" k="k${dice.below(2500)}" g="${dice.below(7)}">` +
  dice.several(0, 2, () => `<v>${dice.below(10_000) / 7}</v>`).join('') +
  '</a>';
const snapshot = snapshotOf(`<r>${Array.from({ length: 5000 }, (_, n) => row(n)).join('')}</r>`);
const TIGHT = { memoryBudget: 100_000 };

afterEach(() => void vi.restoreAllMocks());

function spyOnFiles() {
  return { written: vi.spyOn(SpillFile.prototype, 'append'), closed: vi.spyOn(SpillFile.prototype, 'close') };
}

test.for([
  'for $a in //a order by $a/@k return $a',
  'for $a in //a order by $a/@g descending, number($a/v[1]) empty greatest return $a/@n',
  'for $a in //a order by (xs:double("NaN"), $a/v ! number())[xs:integer($a/@g)] descending empty greatest return $a',
  'for $a in //a let $d := xs:date("2020-01-01") + xs:dayTimeDuration("P1D") * $a/@n order by $a/@k, $d descending return $d',
  'for $a in //a let $m := map { "a": [$a, xs:decimal($a/@g) div 4] } order by $a/@k return $m?a?*',
  'let $e := <e/> for $a in //a let $b := ($e, <b>{ $a/@n }</b>) order by $a/@k return ($b[1] is $e, $b[2])',
  'for $g in 1 to 2 return (for $a in //a order by $a/@k return $a)[position() mod 9 = $g]',
  '(for $a in //a order by $a/@k return $a[@g = 1])[position() <= 700]',
  'for $a in //a group by $k := $a/@k return ($k, $a)',
  'for $a in //a group by $k := $a/@k, $g := number($a/@g) return ($k, $g, sum($a/v), avg($a/v), max($a/v), count($a))',
  'for $a in //a group by $k := (1, 1e0, 1.0, "1", true())[xs:integer($a/@g)], $n := $a/@n mod 900 return ($k, $a[1])',
  'distinct-values((//@k, //v, //@n, //@k))',
  'count(distinct-values((//v ! number(), //@n ! xs:integer(.), //@n ! xs:decimal(.))))',
  'distinct-values((//@n ! xs:integer(.), //v ! xs:float(.), 0.1, xs:float(0.1)))',
  'for $a in //a return //a[@k = $a/@k]/@n',
  'for $a in //a return count(//a[v = $a/v or @n = $a/@g])',
  'for $a in //a[@g = 1] return count(//a[@g = $a/@g])',
  'for $i in 1 to 300 return (//a[@n > $i * 16])[1]',
  'for $a in //a[@g = 2] return $a/following-sibling::a[@k = $a/@k]',
  'for $i in 1 to 500 return //a[@n = $i * 7][@g = $i mod 7]',
])('%s', (query) => {
  const { written, closed } = spyOnFiles();
  const expected = fingerprint(snapshot, query, { disable: ['fold-groups'] });
  expect(written).not.toHaveBeenCalled();
  expect(fingerprint(snapshot, query, TIGHT) === expected).toBe(true);
  expect(written).toHaveBeenCalled();
  expect(new Set(closed.mock.contexts)).toEqual(new Set(written.mock.contexts));
});

test('an error closes the files, and keys that cannot be compared are found across runs', () => {
  const { written, closed } = spyOnFiles();
  const query = 'for $a at $i in //a order by (if ($i <= 4352) then $i else "text") return $a';
  expect(outcome(() => fingerprint(snapshot, query, TIGHT))).toBe('error XPTY0004');
  expect(written).toHaveBeenCalled();
  expect(new Set(closed.mock.contexts)).toEqual(new Set(written.mock.contexts));
});

test('a full disk is a clear error, which no try catches', () => {
  vi.spyOn(fs, 'writeSync').mockImplementation(() => {
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  });
  const query = 'try { for $a in //a order by $a/@k return $a } catch * { 0 }';
  const error = { code: 'STORE_IO', message: expect.stringMatching(/no space left.*Free some space/) };
  expect(() => fingerprint(snapshot, query, TIGHT)).toThrow(expect.objectContaining(error));
});

test.for([
  ['count($a)', true],
  ['sum($a/v) div count($a/v), min($a/@n), avg($a/v)', true],
  ['<g total="{ sum($a/(@n * 2)) }"/>', true],
  ['sum(for $each in $a return count($each/v))', true],
  ['if ($g = 1) then sum($a/@k) else 0', true],
  ['if ($g = 9) then sum($a/xs:integer(@k)) else 0', false],
  ['count($a), $a[1]', false],
  ['count($a[2])', false],
  ['count($a/..)', false],
  ['count($a[@n > $g])', false],
] as const)('a group that gives %s keeps no members: %s', ([result, folds]) => {
  const query = `for $a in //a group by $g := $a/@g return (${result})`;
  const put = vi.spyOn(Spool.prototype, 'put');
  expect(rewritesOf(snapshot, query).includes('fold-groups')).toBe(folds);
  const expected = outcome(() => fingerprint(snapshot, query, { optimize: false }));
  expect(outcome(() => fingerprint(snapshot, query, TIGHT))).toBe(expected);
  if (folds && !result.includes('@k')) expect(put).not.toHaveBeenCalled();
});

test.for([
  'for $i in 1 to 2, $a in //a group by $g := $a/@g return sum($a/v)',
  'for $a in //* group by $g := 1 return count($a//v)',
  'for $a in //a order by $a/@k group by $g := $a/@g return sum($a/v)',
])('members that repeat, nest or are out of order stay: %s', (query) => {
  expect(rewritesOf(snapshot, query)).not.toContain('fold-groups');
});
