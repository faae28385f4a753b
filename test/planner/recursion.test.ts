/** Recursive functions, which run row by row. */
import { describe, expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { table } from './table.js';
import { print } from './running.js';

const TREE = '<r xmlns:n="u"><a k="1" n:m="2">x<b>1</b><!--c--></a><a k="2"><b>2</b><b>y</b></a></r>';
const COPY = `declare function local:copy($n as node()) as node() { typeswitch ($n)
  case element() return element { node-name($n) } { $n/@*, $n/node() ! local:copy(.) } default return $n };`;
const DOWN = (body: string): string => `declare function local:f($n) { if ($n = 0) then () else ${body} };`;

describe('row by row', () =>
  table(TREE, [
    [`${COPY} local:copy(/r/a[1])`, '<a xmlns:n="u" k="1" n:m="2">x<b>1</b><!--c--></a>'],
    [`${COPY} count(local:copy(/r)//b), <w>{ //b ! local:copy(.) }</w>`, '3 <w><b>1</b><b>2</b><b>y</b></w>'],
    [`${DOWN('<e>{ $n, $n }{ $n, local:f($n - 1), "" }</e>')} local:f(2)`, '<e>2 22<e>1 11 </e></e>'],
    [`${DOWN('<e>{ "", attribute k { $n }, [$n, [0]], local:f($n - 1) }</e>')} local:f(1)`, '<e k="1">1 0</e>'],
    [`${DOWN('<e>{ local:f($n - 1), attribute k { $n } }</e>')} local:f(2)`, 'error XQTY0024'],
    [`${DOWN('<e k="">{ attribute k { $n }, local:f($n - 1) }</e>')} local:f(1)`, 'error XQDY0025'],
    [
      `${DOWN('(try { local:f($n - 1), 1 idiv ($n - 2) } catch err:FOAR0001 { "caught", $n })')} local:f(3)`,
      'caught 2 1',
    ],
    [`${DOWN('(for $i at $p in (7, 8, 9) where $p <= $n return $i, local:f($n - 1))')} local:f(2)`, '7 8 7'],
    [`${DOWN('(for $i in 1 to $n order by -$i return ($i, local:f($i - 1)))')} local:f(2)`, '2 1 1'],
    [`${DOWN('(collection()//b)[. != "y"][empty(local:f($n - 1)) or position() = $n]/string()')} local:f(2)`, '2'],
    [
      `declare function local:grow($all, $n) { if ($n = 0) then $all else (local:grow(($all, "a"), $n - 1), "|", local:grow(($all, "b"), $n - 1)) };
       string-join(local:grow((0, 1), 2) ! string())`,
      '01aa|01ab|01ba|01bb',
    ],
  ]));

describe('depth', () => {
  const snapshot = snapshotOf(TREE);
  test.for([
    'declare function local:f($n, $sum) { if ($n = 0) then $sum else local:f($n - 1, $sum + 1) }; local:f(200000, 0)',
    `declare function local:f($all as xs:integer*, $sum as xs:integer) as xs:integer {
       let $rest := tail($all) return if (empty($all)) then $sum else local:f($rest, $sum + 1) }; local:f(1 to 200000, 0)`,
    `declare function local:even($n, $all) { if ($n = 0) then count($all) else local:odd($n - 1, ($all, $n)) };
     declare function local:odd($n, $all) { local:even($n - 1, ($all, $n)) }; local:even(200000, ())`,
  ])('a tail call has no limit: %s', (query) => expect(print(snapshot, query)).toBe('200000'));

  test('an error passes through calls that wait, to the try around them', () => {
    const query = `declare function local:f($n) { if ($n = 0) then error() else if ($n = 20000) then
      try { 1 + local:f($n - 1) } catch * { 0 } else 1 + local:f($n - 1) }; local:f(30000)`;
    expect(print(snapshot, query)).toBe('10000');
  });

  test('a limit ends a transform that never would', () => {
    expect(
      print(snapshot, 'declare function local:f($n) { <e>{ $n }</e>, local:f($n + 1) }; local:f(1)', { limit: 2 }),
    ).toBe('<e>1</e>\n<e>2</e>');
  });
});
