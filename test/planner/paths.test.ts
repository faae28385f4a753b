import { describe } from 'vitest';
import { table, type Row } from './table.js';

const TREE =
  '<r n="0"><a n="1"><b n="2"/><a n="3"><b n="4"/><c n="5"/></a><b n="6"/></a><c n="7"><b n="8"/></c><a n="9"/></r>';

/** Rows whose results are the `n` of elements. */
const numbered = (rows: readonly Row[]): Row[] =>
  rows.map(([query, expected]) => [`(${query}) ! string(@n)`, expected]);

describe('axes', () =>
  table(
    TREE,
    numbered([
      ['//a/b', '2 4 6'],
      ['//a//b', '2 4 6'],
      ['//a/descendant-or-self::a', '1 3 9'],
      ['//b/..', '1 3 7'],
      ['//b/ancestor::*', '0 1 3 7'],
      ['//c/ancestor-or-self::*', '0 1 3 5 7'],
      ['//a/following::*', '6 7 8 9'],
      ['//c/preceding::*', '1 2 3 4 5 6'],
      ['//*[@n = 5]/preceding::*', '2 4'],
      ['//b/following-sibling::*', '3 5 6'],
      ['//b/preceding-sibling::*', '2 3'],
      ['//*/self::c', '5 7'],
      ['//a[@n = 3]/@n/following::*', '4 5 6 7 8 9'],
      ['//a[@n = 3]/@n/preceding::*', '2'],
      ['//a[@n = 3]/@n/ancestor::*', '0 1 3'],
      ['//@n/(following-sibling::node(), preceding-sibling::node(), child::node(), self::*)', ''],
      ['//c/@n/descendant-or-self::node()/..', '5 7'],
      ['//c | //a/a | //c', '3 5 7'],
      ['//b intersect //a//*', '2 4 6'],
      ['//b except //a/a/*', '2 6 8'],
      ['(//c, //a)/.', '1 3 5 7 9'],
      ['(//c, //a) ! .', '5 7 1 3 9'],
      ['reverse(//a)/b', '2 4 6'],
    ]),
  ));

describe('positions', () =>
  table(
    TREE,
    numbered([
      ['//b[1]', '2 4 8'],
      ['(//b)[1]', '2'],
      ['/descendant::b[2]', '4'],
      ['//b[last()]', '4 6 8'],
      ['//a/*[last() - 1]', '3 4'],
      ['//a/*[position() > 1][1]', '3 5'],
      ['//a/*[self::b][2]', '6'],
      ['//a/*[2][self::b]', ''],
      ['//c/ancestor::*[1]', '0 3'],
      ['//c/ancestor::*[last()]', '0'],
      ['(//c/ancestor::*)[2]', '1'],
      ['//c/preceding::*[1]', '4 6'],
      ['//c/preceding::*[position() > 4]', '1 2'],
      ['//b/following::*[2]', '4 6 8'],
      ['//b/following::*[@n > 5][2]', '7 8'],
      ['//b/preceding-sibling::*[1]', '3'],
      ['//b[0], //b[1.5], //b[last() + 1], //b[-1], //b[number("x")]', ''],
      ['(//b)[2.0], (//b)[3e0]', '4 6'],
      ['//a/*[count(../*) - 1]', '3 4'],
      ['//c[@n and 2]', '5 7'],
      ['for $i in (3, 1) return (//b)[$i]', '6 2'],
      ['for $i in ("x", "", 2) return (//c)[$i]', '5 7 7'],
    ]),
  ));

describe('errors', () =>
  table(TREE, [
    ['(1, 2)/a', 'error XPTY0019'],
    ['(1, 2)[a]', 'error XPTY0020'],
    ['//a/(b, 1)', 'error XPTY0018'],
    ['//a | 1', 'error XPTY0004'],
    ['//a[(1, 2)]', 'error FORG0006'],
    ['<x/>/(/)', 'error XPDY0050'],
    ['string(//a)', 'error XPTY0004'],
    ['//a[*/@n eq "2"]', 'error XPTY0004'],
    ['doc("other.xml")', 'error FODC0002'],
  ]));

describe('several documents', () =>
  table({ 'x.xml': '<r><a k="1"/><b k="2"/></r>', 'y.xml': '<r><a k="2"/><b k="2"/><a k="3"/></r>' }, [
    ['//a/string(@k)', '1 2 3'],
    ['count(/), count(collection())', '2 2'],
    ['//a[@k = //b/@k]/string(@k)', '2'],
    ['//a ! count(//a)', '1 2 2'],
    ['//a/following::* ! name()', 'b b a'],
    ['//b ! count(preceding::*)', '1 1'],
    ['/descendant::a[1]/string(@k)', '1 2'],
    ['//*[name() = "b"]/following::*[1 idiv (@k - 2)][1]/string(@k)', '3'],
    ['doc("y.xml")//a/document-uri(/)', 'y.xml y.xml'],
    ['for $b in doc("x.xml")//b return count(//a[@k >= $b/@k])', '2'],
  ]));

describe('values', () =>
  table(
    '<r><p n="1">gol<i>d</i>en</p><p n="2">go<!--x-->ld</p><p n="3">g<i>o</i><i>l</i>d</p><p n="4">gol</p><p n="5">d</p><p n="6"/>' +
      '<v n="7">1<!--one--></v><w n="8"><x>1</x><x>n/a</x></w><x n="9"> 1.0 </x><x n="10">1e0</x><x n="11">NaN</x></r>',
    [
      ...numbered([
        ['//p[contains(., "gold")]', '1 2 3'],
        ['//p[. = "gold"]', '2 3'],
        ['//p[text() = "gol"]', '1 4'],
        ['//p[ends-with(., "ld")]', '2 3'],
        ['//p[. = ""]', '6'],
        ['//p[contains(@none, "")]', '1 2 3 4 5 6'],
        ['//p[i != "d"]', '3'],
        ['//p[not(i = "d")]', '2 3 4 5 6'],
        ['//p[. < "gol"]', '5 6'],
        ['/r/x[. = 1]', '9 10'],
        ['/r/x[. = "1"]', ''],
        ['/r/x[. != 1]', '11'],
        ['//w[x = 1]', '8'],
        ['/r/x/following::x[. = 1][1]', '10'],
        ['//v[node() = 1]', '7'],
      ]),
      ['//w[x = 2]', 'error FORG0001'],
      ['//v[comment() = 1]', 'error XPTY0004'],
    ],
  ));

describe('a leading slash where there is no document', () =>
  table(TREE, [
    ['(1, 2) ! (if (true()) then 0 else count(/r))', '0 0'],
    ['(<x/>, <y/>) ! (try { count(/r) } catch err:XPDY0050 { "none" })', 'none none'],
    ['let $off := false() return (<x/>, <y/>)[$off and /r]', ''],
    ['(<x/>, <y/>)[/r]', 'error XPDY0050'],
  ]));

describe('XPath 1.0', () =>
  table(
    '<r xmlns:p="urn:p"><a k="1">x</a><a k="02">y</a><b>1e1</b><b>+1</b><b>-</b><b> -1. </b><z>-0</z></r>',
    [
      ['contains(//a, "x"), string(//a/@k), //a/@k + 1', 'true 1 2'],
      ['//none = false(), //a = true(), //none != //none', 'true true false'],
      ['count(//a[none = false()]), count(//a[none < true()])', '2 2'],
      ['count(//a[@k = 2]), count(//a[@k = "2"]), count(//a[@k >= "2"])', '1 0 1'],
      ['count(//b[. > 0]), count(//b[. = -1]), count(//b[. != 10])', '0 1 4'],
      ['"a" < "b", "2" < "10", 1 = "1.0", true() = "false"', 'false true true true'],
      ['string(sum(//a)), string(sum(//none)), string(1 div 0), string(-0)', 'NaN 0 Infinity 0'],
      ['count(//a/namespace::*), name(//a/namespace::*[. = "urn:p"])', '4 p'],
      ['string(1 div sum(//z))', 'Infinity'],
      ['count(1)', 'error XPTY0004'],
    ],
    { xpath1: true },
  ));

describe('an XPath 1.0 inequality against nodes of several kinds', () =>
  table(
    '<r><a>1</a><a>4</a><a>9</a><b><!--5-->2<?p x?></b></r>',
    [
      ['count(//a[. < /r/b/node()]), count(//a[. > /r/b/node()])', '2 2'],
      ['count(//a[. >= /r/b/processing-instruction()])', '0'],
    ],
    { xpath1: true },
  ));
