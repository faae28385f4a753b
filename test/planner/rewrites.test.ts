/** For each rewrite, queries where it fires, and queries just beside them where it would be wrong or useless. */
import { describe, expect, test } from 'vitest';
import { prepareQuery, type PlanDescription } from '../../planner/query.js';
import type { REWRITES } from '../../planner/algebra/switches.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { comparePlans } from './comparing.js';
import { isError } from './running.js';

const snapshot = snapshotOf(
  '<r><a k="1"><one/><b k="2">x</b><b k="1"/></a><a k="2"><one/></a><c k="1"><c k="x"><d/></c><d/></c></r>',
  TINY,
);

const EXAMPLES: Record<(typeof REWRITES)[number], { fires: string[]; not: string[] }> = {
  'fold-constants': {
    fires: ['2 * 3', 'xs:date("2020-01-01")'],
    not: ['if (//none) then 1 div 0 else 1', 'text { 1 }'],
  },
  'push-duplicate-elimination': { fires: ['//b/../b'], not: ['(/, /)'] },
  'merge-descendant-steps': {
    fires: ['//b', '//@k', '//b[@k]'],
    not: ['//b[1]', '//b[last()]', '//b[@k + 0]', '//parent::a'],
  },
  'inline-functions': {
    fires: ['declare function local:f($a) { $a/b }; //a ! local:f(.)'],
    not: ['declare function local:f($a) { $a/* ! local:f(.) }; local:f(/)'],
  },
  'higher-order-loops': {
    fires: [
      'for-each(//a, name#1)',
      'sort(//b, (), function($b) { $b/@k, $b })',
      'fold-right(//b, 0, function($b, $n) { $n + 1 })',
    ],
    not: [
      'sort(//b, (//none/string())[1], data#1)',
      'try { filter((), concat#2) } catch * { 1 }',
      'array:for-each-pair([1], [2], concat#2)',
    ],
  },
  'direct-calls': {
    fires: [
      'let $n := count(//b), $f := function($x) { $x + $n } return $f(1)',
      'declare variable $f := concat("a", ?); $f("b")',
      'declare function local:add($n) { function($x) { $x + $n } }; let $f := local:add(count(//b)) return $f(1)',
    ],
    not: [
      'for $f in (abs#1, floor#1) return $f(-1.5)',
      'let $f := if (//b) then abs#1 else floor#1 return $f(-1.5)',
      'for $b in //b let $f := function() { $b } group by $k := $b/@k return $f()',
      'try { let $f as function(item()) as item() := abs#1 return $f(1) } catch * { 0 }',
    ],
  },
  'simplify-folds': {
    fires: [
      'fold-left(//b, 1, function($n, $b) { if ($b/@k = 1) then $n else $n * 2 })',
      'fold-right(//b, 0, function($b, $all) { $all, $b/@k + 1 })',
      'fold-left(//b, "", function($s, $b) { $s || $b })',
      'fold-left(//b, 5, function($n, $b) { 2 + $n })',
      'fold-left(//b, (), function($n, $b) { min(($b/@k, $n)) })',
    ],
    not: [
      'fold-left(//b, 1, function($n, $b) { if ($b/@k = $n) then $n else $n * 2 })',
      'fold-left(//b, 0, function($all, $b) { $all, count($all) })',
      'fold-left(1 to 10, 0, function($n, $b) { $n + 0.1e0 })',
      'fold-left(//none, 1, function($s, $b) { $s || $b }) + 1',
      'fold-left(//none, (1, 2), function($n, $b) { max(($n, $b/@k)) })',
    ],
  },
  'batch-folds': {
    fires: [
      'fold-left(//b, 1, function($n, $b) { $n * $b/@k })',
      'fold-left(//@k, 1, function($n, $k) { if ($k castable as xs:integer) then $n * xs:integer($k) else $n })',
    ],
    not: [
      'fold-left(//c/@k, 0, function($n, $k) { if ($n > 0) then 1 else xs:integer($k) })',
      'fold-left((1, 0), true(), function($found, $n) { $found or 1 div $n > 0 })',
    ],
  },
  'drop-checks': {
    fires: ['//b treat as element(b)*', '//a ! exactly-one(one)', 'let $n as xs:integer := count(//b) return $n'],
    not: ['//* treat as element()+', '//a[b] ! one-or-more(b)', 'let $n as xs:double := sum(//b/@k) return $n'],
  },
  'normal-form': {
    fires: [
      '//a[string(@k) = "1"]',
      '//a[@k eq "1"]',
      '//a/one[1]',
      'for $a in //a return if ($a/b) then 1 else ()',
      '//b[@k = preceding-sibling::b/@k]',
    ],
    not: ['//*[string(@k) = ""]', '//*/(@k eq "1")', '//a/b[1]', 'for $a in //a return if ($a/b) then 1 else 2'],
  },
  'inline-variables': {
    fires: ['let $b := //b[@k] return count($b)', 'for $b in //b return $b'],
    not: [
      'let $e := <e/> return $e is $e',
      'let $e := <e/> for $i in 1 to 2 return ($i, $e)',
      'let $n := count(//b) return try { $n } catch * { 0 }',
    ],
  },
  'position-ranges': {
    fires: [
      '//b[2]',
      '//b[last() - 1]',
      '//b[position() < 3]',
      'subsequence(//b, 1, 1)',
      'for $i in (1, 2) return //b[$i]',
    ],
    not: ['//b[position() != 1]', '//b[@k + 0]', '//b[position() > 1 or position() < last()]'],
  },
  'context-size': { fires: ['//b[position() mod 2 = 0]'], not: ['//b[position() * 2 = last()]'] },
  'push-selections': { fires: ['for $a in //a where $a/b return 1'], not: ['(//b)[position() mod 2 = 1 and @k]'] },
  'early-aggregates': { fires: ['count(//b) > 0', 'count(//b) = 0'], not: ['count(//b) > 1', 'count(//b) >= 0'] },
  'count-tuples': {
    fires: ['count(for $a in //a, $b in $a/b return $a)', 'count(for $x in //none return 1 div 0)'],
    not: ['count((for $a in //a return $a/b)[2])'],
  },
  'share-roots': { fires: ['//a[@k = //b/@k]'], not: ['//a[@k = .//b/@k]'] },
  'tree-patterns': { fires: ['//a[b]/one'], not: ['<a><b/></a>/b'] },
  'minimize-paths': {
    fires: ['//a[one]', 'for $a in //a, $o in $a/one return $a'],
    not: [
      '//a[b]',
      '//a[one = "x"]',
      'for $a in //a, $b in $a/b return $a',
      'for $a in //a, $o at $i in $a/one return $i',
    ],
  },
  'drop-sorts': { fires: ['//a/b'], not: ['(<e><f/></e>, <e/>)/*'] },
  'cheap-predicates-first': {
    fires: ['//b[contains(., "x")][@k = "2"]'],
    not: ['//c[not(contains(@k, "x"))][@k = 1]', '//b[contains(., "x")][1]'],
  },
  'plan-joins': {
    fires: [
      'for $a in //a, $b in //b where $a/@k = $b/@k return $b',
      'for $a in //a return //b[@k < $a/@k]',
      '//a[some $b in //b satisfies $b/@k eq @k]',
      'for $a in //a let $bs := for $b in //b where $b/@k = $a/@k return $b return count($bs)',
      'for $a in //a return //b[@k = $a/@k][1]',
      'for $a in //a return //b[@k = $a/@k or . = $a]',
    ],
    not: [
      'for $a in //a return //b[@k != $a/@k]',
      'for $a in //a return $a/b[@k = $a/@k]',
      'for $a in //a return <e k="1"/>[@k = $a/@k]',
      'for $a in //a return //b[@k = $a/@k or contains(., string($a/@k))]',
      'for $a in //a return //b[concat(@k, $a) = $a/@k]',
    ],
  },
  'top-k': {
    fires: ['(for $b in //b order by $b/@k return $b)[1]'],
    not: [
      '(for $b in //b order by $b/@k return $b)[last()]',
      '(for $b in //b order by $b/@k group by $k := $b/@k return $b)[1]',
    ],
  },
  memox: { fires: ['//b[count(../b[count(../b[@k]) > 1]) > 1]'], not: ['//b[count(../b) > 1]'] },
  'hoist-invariants': {
    fires: ['for $a in //a return $a/@k div sum(//b/@k)'],
    not: ['for $a in //a return sum($a/b/@k)', 'for $a in //a return <e/>'],
  },
  xmlize: { fires: ['<e>{ //b }</e>'], not: ['<e>{ //b }</e>/b', 'count(<e/>)'] },
};

describe.for(Object.entries(EXAMPLES))('%s', ([name, { fires, not }]) => {
  const check = (query: string, fired: boolean): void => {
    expect(prepareQuery(query, snapshot).rewrites.includes(name)).toBe(fired);
    expect(prepareQuery(query, snapshot, { disable: [name] }).rewrites).not.toContain(name);
    const { canonical, disagreement } = comparePlans(snapshot, query);
    expect(isError(canonical)).toBe(false);
    expect(disagreement).toBeNull();
  };
  test.for(fires)('fires on %s', (query) => check(query, true));
  test.for(not)('leaves %s alone', (query) => check(query, false));
});

test('the canonical plan has no rewrite and no pattern', () => {
  const { rewrites, patterns } = prepareQuery('<e>{ //a[one][1] }</e>', snapshot, { optimize: false });
  expect([rewrites, patterns]).toEqual([[], []]);
});

test('an unknown switch is refused', () => {
  expect(() => prepareQuery('1', snapshot, { disable: ['joins'] })).toThrow(/no rewrite named "joins".*plan-joins/);
});

test('a step keeps its sort where one context may contain another', () => {
  const lines = ({ operator, detail, children }: PlanDescription): string[] => [
    `${operator} ${detail ?? ''}`,
    ...children.flatMap(lines),
  ];
  const sorts = (query: string): number =>
    lines(prepareQuery(query, snapshot).describe()).filter((line) => /sort/i.test(line)).length;
  expect(sorts('(/r, /r) ! .//a/b')).toBe(0);
  expect(sorts('(/r, /r) ! .//c/d')).toBe(1);
});
