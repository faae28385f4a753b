/** Function items, higher-order functions and string constructors. */
import { describe, expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { outcome, print, rewritesOf } from './running.js';
import { table as tableOfPlans, type Row } from './table.js';

/** The switches that decide how a function item runs. Random queries try the others. */
const SWITCHES = [
  'higher-order-loops',
  'direct-calls',
  'inline-functions',
  'simplify-folds',
  'batch-folds',
  'single-rows',
];
const PLANS = [{}, { tiny: true }, ...SWITCHES.map((name) => ({ disable: [name], tiny: true }))];
const table = (xml: string, rows: readonly Row[]): void => tableOfPlans(xml, rows, {}, PLANS);

const SHOP =
  '<r><p id="a" n="3"><t>x</t></p><p id="b" n="1"><t>y</t><t>a</t></p><p id="c" n="2"/><p id="d" n="1"><t>y</t></p>' +
  '<s to="b" v="5"/><s to="a" v="1.5"/><s to="b" v="none"/></r>';

describe('function items', () =>
  table(SHOP, [
    ['for $p in //p let $f := function($s) { $p/@id || $s } order by $p/@n return $f("!")', 'b! d! c! a!'],
    ['let $fs := for $p in //p return function($x) { $x * $p/@n } for $f in reverse($fs) return $f(2)', '2 4 2 6'],
    [
      'for $f in (abs#1, map { -1: 7 }, xs:string#1, max#1, function($x as xs:double) { $x div 0 }) return $f(-1)',
      '1 7 -1 -1 -INF',
    ],
    ['(//p ! position#0, //p[1]/name#0) ! .()', '1 2 3 4 p'],
    ['//p[1] ! function() { . }()', 'error XPDY0002'],
    ['let $n := <n/>, $f := function() { $n } return $f() is $f()', 'true'],
    ['let $fs := [function() { <n/> }] return count((for $i in 1 to 3 return $fs(1)()) | ())', '3'],
    [
      'let $join := string-join(?, "-"), $f := concat(?, "+", ?)(?, 1) return (//p/@id => $join(), $f(0))',
      'a-b-c-d 0+1',
    ],
    [
      '(substring(?, 2) instance of function(xs:string?) as xs:string, abs#1 instance of function(item()) as item()*)',
      'true false',
    ],
    [
      'declare function local:f($g as function(xs:double) as xs:string) { $g(1) }; local:f(function($x) { <a>{ $x instance of xs:double }</a> })',
      'true',
    ],
    ['declare function local:f($g as function(xs:integer) as item()) { $g("a") }; local:f(string#1)', 'error XPTY0004'],
    ['abs#1(1, 2)', 'error XPTY0004'],
    [
      'declare function local:f($a) { $a + 1 }; for $n in ("local:f", "fn:abs", "fn:none") return function-lookup(xs:QName($n), 1) ! .(-3)',
      '-2 3',
    ],
    ['function-name(count#1), function-arity(concat#5), apply(concat#3, [1, 2, 3])', 'fn:count 5 123'],
    ['let $f := function($f, $n) { if ($n = 0) then 1 else $n * $f($f, $n - 1) } return $f($f, 10)', '3628800'],
    [
      'for $p in //p let $f := function() { string($p/@id) } group by $n := $p/@n order by $n return string-join($f ! .())',
      'bd c a',
    ],
    ['abs#1', 'error SENR0001'],
    ['[abs#1]', 'error SENR0001'],
    ['<a>{ abs#1 }</a>', 'error XQTY0105'],
    ['data(abs#1)', 'error FOTY0013'],
    ['``[<`{ //p/@id }`> &amp; `{}`(: :)]``', '<a b c d> &amp; (: :)'],
  ]));

describe('higher-order functions', () =>
  table(SHOP, [
    ['let $all := //s return for-each(//p, function($p) { count($all[@to = $p/@id]) })', '1 2 0 0'],
    ['filter(reverse(//p), function($p) { $p/@n < 3 }) ! string(@id)', 'd c b'],
    ['filter(//p, function($p) { 1 })', 'error XPTY0004'],
    ['filter(//p, function($p) { $p/@none eq "x" })', 'error XPTY0004'],
    ['fold-left(//p/@id, "", concat#2), fold-right(//p/@id, "", function($x, $s) { $s || $x })', 'abcd dcba'],
    [
      'for $p in //p return fold-left(//s[@to = $p/@id]/@v, 0, function($n, $v) { if ($v = "none") then $n else $n + $v })',
      '1.5 5 0 0',
    ],
    ['fold-left(//p, 0, function($n, $p) { $n + count($p/t) }) instance of xs:integer', 'true'],
    ['fold-left((1, 1, 1), 9007199254740990, function($n, $x) { $n + $x })', '9007199254740993'],
    ['fold-left(//p, 0, function($n, $p) { $n + $p/@none })', ''],
    ['fold-left(//s, 0, function($n, $s) { $n + $s/@v })', 'error FORG0001'],
    ['fold-left(//s, 0, function($n, $s) { try { $n + $s/@v } catch * { -$n } })', '-6.5'],
    ['fold-left(//p, "z", function($all, $p) { if ($p/t) then ($all, $p/t/string()) else $all })', 'z x y a y'],
    [
      'fold-left(//p, (), function($top, $p) { if (empty($top) or $p/@n < $top/@n) then $p else $top })/string(@id)',
      'b',
    ],
    [
      'fold-left(//p, map {}, function($m, $p) { let $k := string($p/@n) return map:put($m, $k, ($m($k), 0)[1] + 1) })',
      '{"3":1,"1":2,"2":1}',
    ],
    ['fold-left((4, 1, 1, 7, "x", 1), 5, function($n, $x) { if ($n = 7 or $x <= $n) then $n else $x })', '7'],
    ['fold-left(//p/@n, 0, function($n as xs:double, $x as xs:double) as xs:double { $n + $x })', '7'],
    ['fold-left(//p/@n, 0, function($n as xs:integer, $x) { $n + $x })', 'error XPTY0004'],
    ['fold-left((), "none", function($s, $x) { max(($s, $x)) })', 'none'],
    ['sort(//p, (), function($p) { $p/t }) ! string(@id)', 'c a d b'],
    ['sort(//p, (), function($p) { number($p/@n), $p/t }) ! string(@id)', 'd b c a'],
    ['sort(1 to 3, (), function($i) { -$i, ("a", 1, true())[$i] })', '3 2 1'],
    ['sort(//s, (), function($s) { number($s/@v) })[position() le 2] ! string(@v)', 'none 1.5'],
    ['sort((1, 2), (), function($i) { ("a", 1)[$i] })', 'error XPTY0004'],
    ['for-each-pair(//p, //s, function($p, $s) { $p/@id || $s/@to })', 'ab ba cb'],
    ['map:for-each(map { "a": (1, 2), "b": () }, function($k, $v) { $k || count($v) })', 'a2 b0'],
    ['array:fold-right([(1, 2), (), 3], (), function($m, $all) { $all, count($m) })', '1 0 2'],
    [
      '[3, (1, 1), 2] => array:sort((), sum#1) => array:filter(function($m) { count($m) = 1 }) => array:for-each(string#1)',
      '["2","3"]',
    ],
    ['let $r := random-number-generator(1) return ($r?number = $r?next()?number, sum($r?permute(1 to 9)))', 'false 45'],
  ]));

describe('calls through items', () => {
  const snapshot = snapshotOf(SHOP);
  const run = (query: string, patience?: number) => outcome(() => print(snapshot, query, { patience }));

  test('take no native stack', () => {
    const down = (step: string, depth: number) =>
      run(`let $f := function($f, $n) { if ($n = 0) then 0 else ${step} } return $f($f, ${depth})`);
    expect(down('1 + $f($f, $n - 1)', 20_000)).toBe('20000');
    expect(down('$f($f, $n - 1)', 100_000)).toBe('0');
    expect(down('apply($f($f, ?), [$n - 1]) + 1', 5000)).toBe('5000');
    expect(down('for-each($n - 1, $f($f, ?)) + 1', 5000)).toBe('5000');
    expect(down('1 + $f($f, $n + 1)', 1)).toBe('error XPDY0130');
  });

  test('pause', () => {
    const endless = 'let $f := function($f) { $f($f) } return ';
    expect(run(`${endless}$f($f)`, 10)).toBe('error TIMEOUT');
    expect(run(`${endless}apply($f, [$f])`, 10)).toBe('error TIMEOUT');
    expect(run('fold-left(1 to 4000000000, 1, function($a, $b) { $a * 1 })', 10)).toBe('error TIMEOUT');
  });

  test.for([
    'let $all := //s return for-each(//p, function($p) { $all[@to = $p/@id] })',
    'let $all := //s return array:for-each-pair(array { //p }, [1, 2], function($p, $i) { $all[@to = $p/@id] })',
    'for $p in //p return filter(//s, function($s) { $s/@to = $p/@id })',
    'let $all := //s return fold-left(//p, 0, function($n, $p) { $n + count($all[@to = $p/@id]) })',
  ])('have their joins planned: %s', (query) => expect(rewritesOf(snapshot, query)).toContain('plan-joins'));
});
