import { describe } from 'vitest';
import { table } from './table.js';

const SHOP = `<shop>
<p id="a" age="30"><name>Ann</name><tag>x</tag><tag>y</tag></p>
<p id="b" age="4"><name>Bo</name><tag>y</tag></p>
<p id="c"><name>Cy</name></p>
<p id="d" age="n/a"><name>Di</name></p>
<p id="e" age="30.0"><name>Ed</name></p>
<s by="b" sum="5" on="2020-01-02"/><s by="a" sum="10" on="2020-01-01Z"/><s by="b" sum="NaN" on="2020-01-01"/><s by="z" sum="05" on="2019-12-31"/>
</shop>`;

describe('clauses', () =>
  table(SHOP, [
    ['for $p at $i in //p where $p/tag return $i', '1 2'],
    ['for $p at $i in //p, $t in $p/tag return $i', '1 1 2'],
    ['for $p at $i in //p where not($p/tag) count $n return $i * 10 + $n', '31 42 53'],
    ['for $p in //p count $n for $a in $p/@age return $n', '1 2 4 5'],
    ['for $p in //p count $n where $p/@id = "c" return $n', '3'],
    ['for $p in //p[position() < 4], $t allowing empty at $i in $p/tag return $i || $t', '1x 2y 1y 0'],
    ['for $p in //p, $t allowing empty in $p/tag where empty($t) return string($p/@id)', 'c d e'],
    ['let $all := //p[@age] for $n in $all/name return count($all | $n)', '5 5 5 5'],
    ['for $p allowing empty in //p[@id = "z"], $n in $p/name return 1', ''],
    ['count(for $p in //p, $n in $p/name return 1)', '5'],
    ['for $x as xs:string in (1, 2) return 0', 'error XPTY0004'],
    ['let $x as xs:string := 1 return 0', 'error XPTY0004'],
    ['every $p in //p satisfies $p/name, some $p in //none satisfies true()', 'true false'],
  ]));

describe('joins', () =>
  table(SHOP, [
    ['for $p in //p, $s in //s where $s/@by = $p/@id return $p/name || $s/@sum', 'Ann10 Bo5 BoNaN'],
    ['for $p in //p return count(//s[@by = $p/@id])', '1 2 0 0 0'],
    ['for $p in //p let $s := for $s in //s where $p/@id eq $s/@by return $s return count($s)', '1 2 0 0 0'],
    ['//p[some $s in //s satisfies $s/@by = @id]/string(name)', 'Ann Bo'],
    ['//p[every $s in //s satisfies $s/@by != @id]/string(name)', 'Cy Di Ed'],
    ['for $p in //p return count(//p[tag = $p/tag])', '2 2 0 0 0'],
    ['for $p in //p return count(//p[tag != $p/tag])', '2 1 0 0 0'],
    ['for $s in //s return count(//s[@sum = $s/@sum])', '1 1 1 1'],
    ['for $s in //s return count(//s[@sum = number($s/@sum)])', '2 1 0 2'],
    ['for $s in //s return count(//s[@sum < $s/@sum])', '2 1 3 0'],
    ['for $s in //s return count(//s[@sum <= number($s/@sum)])', '2 3 0 2'],
    ['for $s in //s return count(//s[@on = xs:date($s/@on)])', '1 2 2 1'],
    ['for $s in //s return count(//s[xs:date(@on) gt xs:date($s/@on)])', '0 1 1 3'],
    ['for $k in (5, "5", 5.0, xs:untypedAtomic("05"), 1e1) return count(//s[@sum = $k])', '2 1 2 1 1'],
    [
      'for $k in 9007199254740990 to 9007199254740994 return count((9007199254740992, 9007199254740993)[. = $k])',
      '0 0 1 1 0',
    ],
    ['for $k in (0.1, 0.1e0, xs:float(0.1), 1, 2) return count((0.1, xs:float(0.1))[. = $k])', '2 1 2 0 0'],
    ['for $k in 1 to 5 return count(//p[@age = $k])', 'error FORG0001'],
    ['for $p in //p return count(//p[tag eq $p/@id])', 'error XPTY0004'],
  ]));

describe('a condition guards what follows it', () =>
  table(SHOP, [
    ['//p[@age castable as xs:double][@age > 10]/string(@id)', 'a e'],
    ['//p[not(contains(@age, "/")) and @age = 4]/string(@id)', 'b'],
    ['for $k in 1 to 5 return count(//p[@age castable as xs:double][@age = $k])', '0 0 0 1 0'],
    ['for $k in 1 to 5 return count(//p[@id != concat("d", $k[0])][@age = $k])', '0 0 0 1 0'],
    ['for $p in //p, $t in $p/tag where $p/@age > 10 return string($t)', 'x y'],
    ['for $p in //p, $x in //none where $p/@age > 10 return 1', ''],
    ['for $p in //p, $x in //s[@by = "y"] where $p/@age > 10 return 1', ''],
    ['for $x in //none where 1 div 0 = 1 return 1', ''],
    ['for $i in 0 to 4 where $i != 0 return 4 idiv $i', '4 2 1 1'],
    ['for $i in 1 to 3 return if ($i > 5) then 1 div 0 else $i', '1 2 3'],
    ['for $k in ("x", "y") return count(//p[none[@k = xs:integer($k)]])', '0 0'],
    ['for $p in //p return try { xs:integer($p/@age) } catch err:FORG0001 { "?" }', '30 4 ? ?'],
    ['for $p in //p for $n in 1 return try { $n/a } catch * { for $each in $p return 1 }', '1 1 1 1 1'],
    ['let $n := xs:integer(//p[4]/@age) return try { $n } catch * { "caught" }', 'error FORG0001'],
    ['declare variable $n := 1 idiv count(//none); try { $n } catch * { "caught" }', 'error FOAR0001'],
  ]));

describe('order by and group by', () =>
  table(SHOP, [
    ['for $p in //p order by $p/@age return string($p/@id)', 'c a e b d'],
    ['for $p in //p order by $p/@age/number() return string($p/@id)', 'c d b a e'],
    ['for $p in //p order by $p/@age/number() empty greatest return string($p/@id)', 'b a e d c'],
    ['for $p in //p order by $p/@age/number() descending, $p/name descending return string($p/@id)', 'e a b d c'],
    ['(for $p in //p order by $p/name descending return $p/tag/string())[position() <= 2]', 'y x'],
    ['(for $p in //p order by $p/name descending count $n where $n > 3 return $n)[1]', '4'],
    ['for $x in (1, "a") order by $x return $x', 'error XPTY0004'],
    ['for $p in //p order by $p/tag return 1', 'error XPTY0004'],
    ['for $list in ([2, 1], ["b", "a"]) return (for $x in $list?* order by $x return $x)', '1 2 a b'],
    ['for $s in //s group by $by := $s/@by return $by || count($s)', 'b2 a1 z1'],
    ['for $p in //p group by $age := $p/@age/number() return string-join($p/@id)', 'ae b c d'],
    ['for $x in (1, 1.0, 1e0, "1", xs:untypedAtomic("1")) group by $k := $x return count($x)', '3 2'],
    ['for $s in //s let $one := 1 group by $by := $s/@by where count($s) > 1 return sum($one)', '2'],
    ['for $p in //p group by $k := 1 for $t in $p/tag return count($p)', '5 5 5'],
    ['for $i in 1 to 2 return (for $j in 1 to 3 group by $odd := $j mod 2 return $i * sum($j))', '4 2 8 4'],
  ]));

describe('constructors', () =>
  table('<r xmlns:p="urn:p"><p:a k="1">t</p:a><b xmlns="urn:d"/></r>', [
    ['<e>{ 1, 2 }{ 3 }x{ "", "" }</e>', '<e>1 23x </e>'],
    ['<e>{ for $i in 1 to 2 return ($i, <f/>, $i) }</e>', '<e>1<f/>1 2<f/>2</e>'],
    ['<e>{ "" }</e>, <e>{ text { "" } }</e>', '<e/> <e/>'],
    ['<e a="{ 1, 2 }{ //@k }&lt;">{ //@k }</e>', '<e a="1 21&lt;" k="1"/>'],
    ['<e>{ //p:a }</e>', '<e><p:a xmlns:p="urn:p" k="1">t</p:a></e>'],
    ['<e xmlns="urn:x"><f xmlns=""/></e>', '<e xmlns="urn:x"><f xmlns=""/></e>'],
    ['<e>x{ //@k }</e>', 'error XQTY0024'],
    ['<e k="2">{ //@k }</e>', 'error XQDY0025'],
    ['<e>{ //p:a }</e>/*/name(..), <e>{ //p:a }</e>/* is //p:a', 'e false'],
    ['count((for $i in 1 to 3 return <e/>) | ())', '3'],
    ['let $e := <e/> return count((for $i in 1 to 3 return $e) | ())', '1'],
    ['declare function local:new() { <e/> }; count(((1 to 3) ! local:new()) | ())', '3'],
  ]));

describe('functions and aggregates', () =>
  table(SHOP, [
    [
      'declare function local:f($n) { if ($n < 2) then $n else local:f($n - 1) + local:f($n - 2) }; (0 to 7) ! local:f(.)',
      '0 1 1 2 3 5 8 13',
    ],
    ['declare function local:f($n as xs:double) { $n }; local:f(//p[1]/@age) instance of xs:double', 'true'],
    ['declare function local:f() { //p }; local:f()', 'error XPDY0002'],
    ['declare variable $a := local:f(); declare function local:f() { $a }; $a', 'error XQDY0054'],
    ['sum(//none) instance of xs:integer, avg(//none), max(//s/@sum), sum(//s[1]/@sum)', 'true NaN 5'],
    ['for $p in //p[position() < 4] return sum($p/@age) instance of xs:integer', 'false false true'],
    ['distinct-values((//s/@by, "a", 1, 1.0))', 'b a z 1'],
    ['(1, 2) ! (. * 9007199254740991)', '9007199254740991 18014398509481982'],
    ['(1, 0) ! (1 mod .)', 'error FOAR0001'],
  ]));

describe('an element that is built after it was to be printed keeps the order of its declarations', () =>
  table('<r k="1"/>', [
    [
      'declare namespace p = "urn:p"; for $i in 1 to 2 return <a>{ /r/@k }<n:e xmlns:n="urn:n" p:x=""/></a>',
      Array(2).fill('<a k="1"><n:e xmlns:n="urn:n" xmlns:p="urn:p" p:x=""/></a>').join(' '),
    ],
  ]));
