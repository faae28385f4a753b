/**
 * Spellings that a naive plan makes quadratic. Each runs on two sizes of a document, and its work may grow only with the
 * size. Work is counted, and not timed: the items that operators account for, and the values that are read.
 */
import { describe, expect, test } from 'vitest';
import type { Snapshot } from '../../../store/read/snapshot.js';
import { snapshotOf } from '../../memory-store.js';
import { print, type RunOptions } from '../running.js';
import { countWork } from './work.js';

const times = (count: number, make: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => make(i)).join('');

/** People `p` and their sales `s`. Two people share each city, and a third of all have one kind. */
function shop(size: number): Snapshot {
  const person = (i: number): string =>
    `<p id="p${i}" kind="k${i % 3}"><name>n${i}</name>${i % 5 ? `<city>c${i >> 1}</city>` : ''}<v>${(i * 7) % size}</v></p>`;
  const sale = (i: number): string =>
    `<s buyer="p${(i * 3) % size}" seller="p${(i * 5) % size}" kind="k${i % 3}"><code type="t${i % 2}">p${i}</code><v>${i}</v></s>`;
  return snapshotOf({
    'shop.xml': `<shop><people>${times(size, person)}</people><sales>${times(size, sale)}</sales></shop>`,
    'other.xml': '<shop/>',
  });
}

const [tiny, small, large] = [24, 300, 1200].map(shop);

function growthOf(query: string, options: RunOptions = {}): number {
  const [less, more] = [small, large].map((snapshot) => countWork(() => print(snapshot, query, options)));
  return more / less;
}

const FIND = 'declare function local:find($all as element()*, $id as xs:string) as element()* { $all[@buyer = $id] };';
const WALK = `declare function local:walk($all as element()*, $ids as xs:string*, $sum as xs:integer) as xs:integer {
  if (empty($ids)) then $sum else local:walk($all, tail($ids), $sum + count($all[@buyer = head($ids)])) };`;

const LINEAR: Record<string, string[]> = {
  'a join with or': [
    'for $p in //p return count(//s[@buyer = $p/@id or @seller = $p/@id])',
    'for $p in //p, $s in //s where $p/@id eq $s/@seller or $s/@buyer eq $p/@id return $s/v',
    '//p[some $s in //s satisfies ($s/@buyer = @id and $s/v > 9 or $s/@seller = @id)]/name',
  ],
  'a join with a branch that does not depend on the tuple': [
    'for $p in //p return count(//s[@buyer = $p/@id or v = 7])',
    'for $p in //p return count(//s[if (v > 9) then @buyer = $p/@id else @seller = $p/@id])',
  ],
  'a join with a position after it': [
    'for $p in //p return //s[@buyer = $p/@id][1]/v',
    'for $p in //p return (//s[@kind = $p/@kind])[1]/v',
    'for $p in //p return /shop/sales/s[@buyer = $p/@id][last()]/v',
    'for $p in //p return head(//s[@kind = $p/@kind][v > 5])/v',
  ],
  'a join in a result': [
    'for $p in //p, $s in //s return if ($s/@buyer = $p/@id) then $s/v else ()',
    'for $p in //p, $s in //s return if (not($s/@buyer = $p/@id)) then () else $s/v',
    'for $p in //p, $s in //s return $s[@buyer = $p/@id]',
    'for $p in //p, $s in //s return $s[@buyer = $p/@id]/v',
    'for $p in //p return //s ! (if (@buyer = $p/@id) then v else ())',
    'for $p in //p, $s in //s let $buyer := string($s/@buyer) where $buyer = $p/@id return ($buyer, $s/v)',
  ],
  'a composite key': [
    'for $p in //p return //s[@kind = $p/@kind][@buyer = $p/@id]/v',
    'for $p in //p, $s in //s where $s/@kind = $p/@kind and $s/@buyer = $p/@id return $s/v',
    'for $p in //p return count(//s[number(v) >= $p/v - 1 and number(v) <= $p/v + 1])',
  ],
  'a join with a counter': [
    'for $p at $i in //p, $s at $j in //s where $s/@buyer = $p/@id return $i + $j',
    'for $p in //p, $s at $j in //s where $s/@kind = $p/@kind and $s/@buyer = $p/@id return ($j, $s/v)',
  ],
  'a correlated predicate in the key': [
    'for $p in //p return count(//s[code[. = $p/@id]/@type != "t1"])',
    'for $p in //p return //s[code[@type = concat("t", $p/v mod 2)] = $p/@id]/v',
    'for $p in //p return //s[code[@type = concat("t", $p/v mod 2) and . = $p/@id]]/v',
  ],
  'a source that is a parameter': [
    `${FIND} for $p in //p return local:find(//s, $p/@id)/v`,
    `${WALK} local:walk(//s, //p/@id, 0)`,
  ],
  'a source above the tuple': [
    'for $p in //p return $p/../../sales/s[@buyer = $p/@id]/v',
    'for $p in //p return $p/ancestor::shop//s[@buyer = $p/@id]/v',
    'for $p in //p return root($p)//s[@buyer = $p/@id]/v',
    'for $p in //p return $p/v div sum($p/../p/v)',
    '//p[@id = //s/@buyer]/name',
  ],
  'equal values among siblings': [
    '//p[not(lower-case(@id) = preceding-sibling::p/lower-case(@id))]/name',
    '//p[not(city = following-sibling::p/city)]/name',
    '//city[not(. = preceding::city)]',
    'for $p in //p where empty($p/preceding-sibling::p[@kind = $p/@kind]) return $p/name',
  ],
  'the greatest among siblings': [
    '//p[not(../p/v/number() > number(v))]/name',
    '//p[number(v) = max(../p/v)]/name',
    '//p[not(../p/v ! xs:decimal(.) < xs:decimal(v))]/name',
  ],
  'deep-equal under a quantifier': [
    '//p[some $q in preceding-sibling::p satisfies deep-equal($q/city, city)]/name',
    'for $p in //p where some $s in //s satisfies deep-equal($s/v, $p/v) return $p/name',
    '//p[every $q in following-sibling::p satisfies not(deep-equal(@kind, $q/@kind))]/name',
  ],
  'a set in a loop': [
    'let $set := //p[city] for $p in //p where $p intersect $set return $p/name',
    'let $set := //p[city] return //p[empty(. except $set)]/name',
    'let $set := //p[city] for $p in //p where some $q in $set satisfies $q is $p return $p/name',
    'let $ids := //p/string(@id) for $s in //s return index-of($ids, string($s/@buyer))',
  ],
  'windows of positions': [
    'let $v := //s/v for $i in 1 to count($v) return sum($v[position() = ($i + 1, $i, $i)])',
    'let $v := //s/v for $i in 1 to count($v) return count($v[position() < $i])',
    'let $v := //s/v for $i in 1 to count($v) return sum($v[position() = ($i to $i + 4)])',
    'let $v := //s/v for $i in 1 to count($v) return sum($v[position() >= $i and position() <= $i + 4])',
    'let $c := //city for $x at $i in $c where not($x = $c[position() < $i]) return $x',
    'let $c := //city for $x at $i in $c where not($x = subsequence($c, 1, $i - 1)) return $x',
  ],
  'a running total': [
    'let $v := //s/v for $i in 1 to count($v) return sum($v[position() <= $i] ! xs:decimal(.))',
    'let $v := //s/v for $x at $i in $v return max(for $y in subsequence($v, 1, $i) return xs:decimal($y))',
  ],
  'a subscript': [
    'let $tree := <t>{ //p/name }</t> for $i in 1 to count($tree/name) return string($tree/name[$i])',
    'for $i in 1 to count(//p) return /shop/people/p[$i]/name',
    'for $i in 1 to count(//p) return (//p)[last() - $i + 1]/name',
  ],
  'a fold': [
    'declare function local:sum($all) { if (empty($all)) then 0 else $all[1] + local:sum(remove($all, 1)) }; local:sum(//v)',
    `declare function local:run($all as element()*, $sum as xs:double) as xs:double* {
      if ($all) then let $next := $sum + $all[1] return ($next, local:run(tail($all), $next)) else () }; local:run(//v, 0)`,
    `declare function local:sum($all as xs:double*, $sum as xs:double) as xs:double {
      if (empty($all)) then $sum else local:sum(subsequence($all, 2), $sum + $all[1]) }; local:sum(//v, 0)`,
    `declare function local:at($all as xs:string*, $i as xs:integer) as xs:string? { $all[$i] };
     for $i in 1 to count(//p) return local:at(//p/name, $i)`,
  ],
};

describe.for(Object.entries(LINEAR))('%s', ([, queries]) => {
  test.for(queries)('%s', (query) => {
    expect(print(tiny, query)).toBe(print(tiny, query, { optimize: false }));
    expect(growthOf(query)).toBeLessThan(6);
  });
});

test('the count shows a quadratic plan', () => {
  expect(growthOf(LINEAR['a join with or'][0], { disable: ['plan-joins'] })).toBeGreaterThan(12);
});

describe('stops early', () => {
  const huge = shop(6000);
  test.for([
    'exists(//p[matches(name, "7")])',
    '(//p[matches(name, "7")])[1]/name',
    '(//p[matches(name, "7")]/name)[1]',
    'head(for $p in //p where matches($p/name, "7") return string($p/@id))',
    'some $p in //p satisfies matches($p/name, "7")',
    '/shop/people/p[9]/following::*[matches(name(), "^v") and . mod 2 = 0][1]',
    'for $p in /shop/people/p[position() < 9] return exists($p/following::v[. mod 2 = 0])',
  ])('%s', (query) => {
    expect(print(tiny, query)).toBe(print(tiny, query, { optimize: false }));
    const all = countWork(() => print(huge, 'count(//p[matches(name, "7")])'));
    expect(countWork(() => print(huge, query))).toBeLessThan(all / 8);
  });
});
