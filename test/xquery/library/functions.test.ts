import { describe } from 'vitest';
import { fails, testRows } from './rows.js';

const CASE_BLIND = '"http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive"';

describe('strings', () =>
  testRows([
    ['string-length("a&#x1F332;b"), substring("a&#x1F332;bc", 2, 2)', '3 🌲b'],
    ['substring("12345", 1.5, 2.6), substring("12345", -1 div 0e0)', '234 12345'],
    ['translate("a&#x1F332;ba", "a&#x1F332;a", "xy")', 'xybx'],
    ['normalize-space(" a &#9; b&#xA0; ")', 'a b\u00a0'],
    [`substring-after("KEY=Value", "key=", ${CASE_BLIND})`, 'Value'],
    ['compare("a", "b", "urn:unknown")', fails('FOCH0002')],
    ['string-join(1 to 3), tokenize(" a  b ")', '123 a b'],
    [
      'let $s := string-join((1 to 10000) ! string-join((1 to 30) ! "é&#9;xy")) return (normalize-space($s), encode-for-uri($s), replace($s, "x", ""), translate($s, "y", "")) ! string-length()',
      '1200000 3300000 900000 900000',
    ],
    ['codepoints-to-string(0)', fails('FOCH0001')],
    [
      'encode-for-uri("a b/é!"), resolve-uri("../c?q", "http://example.org/a/b/")',
      'a%20b%2F%C3%A9%21 http://example.org/a/c?q',
    ],
    [
      'declare function local:f($s, $k) { if ($k = 0) then $s else local:f($s || $s, $k - 1) }; local:f("a", 40)',
      fails('XPDY0130'),
    ],
  ]));

describe('regular expressions', () =>
  testRows([
    [
      'matches("é", "^\\w$"), matches("_", "\\w"), matches("٣", "\\d"), matches("&#xA0;", "\\s")',
      'true false true false',
    ],
    ['replace("regular", "[a-z-[aeiou]]", "-")', '-e-u-a-'],
    ['matches("α", "\\p{IsGreek}"), matches("1", "[\\I]"), matches("a", "[^\\I]")', 'true true true'],
    ['matches("a", "\\p{Lu}", "i"), matches("aB", "A\\p{Lu}", "i")', 'false true'],
    ['matches("a&#10;", "a$"), matches("a&#10;b", "^b$", "m"), matches("&#x2028;", ".")', 'false true true'],
    ['matches("a b", "a [ ] b", "x"), replace("a.b", ".", "$", "q")', 'true a$b'],
    ['replace("ab", "(a)(x)?", "$10[$2]\\$")', 'a0[]$b'],
    ['string-join(tokenize(",a,,b", "(,)"), "|")', '|a||b'],
    ['matches("a", "(?=a)")', fails('FORX0002')],
    ['matches("a", "\\b")', fails('FORX0002', /no escape/)],
    ['tokenize("a", "x*")', fails('FORX0003')],
    ['replace("a", "a", "$")', fails('FORX0004')],
  ]));

describe('numbers', () =>
  testRows([
    ['round(2.5), round(-2.5), round(-0.2e0), round(1250, -2), round(35.425e0, 2)', '3 -2 -0 1300 35.42'],
    ['round-half-to-even(2.5), round-half-to-even(0.135, 2), floor(-0.001), ceiling(0.001)', '2 0.14 -1 1'],
    ['round(12, -99999999999), round(1.5, 99999999999)', '0 1.5'],
    ['format-number(1234567.891, "#,##0.00"), format-number(-0.256, "0.0%;(0.0%)")', '1,234,567.89 (25.6%)'],
    ['format-number(12345.678, "0.00e00"), format-number(1e21, "0")', '1.23e04 1000000000000000000000'],
    [
      'declare decimal-format de decimal-separator = "," grouping-separator = "."; format-number(1234.5, "#.##0,00", "de")',
      '1.234,50',
    ],
    ['format-number(1, "0#")', fails('FODF1310')],
    ['math:pow(2, 10), math:sqrt(-1), math:exp10(-5)', '1024 NaN 0.00001'],
  ]));

describe('formatting dates and integers', () =>
  testRows([
    ['format-date(xs:date("2024-03-01"), "[FNn], [D1o] [MNn] [Y]")', 'Friday, 1st March 2024'],
    ['format-date(xs:date("2021-01-03"), "[Y01] [MN,*-3] [W] [d]")', '21 JAN 53 3'],
    ['format-time(xs:time("00:05:09.987-05:30"), "[h]:[m]:[s].[f01] [P] [Z]")', '12:05:09.98 am -05:30'],
    ['format-date(xs:date("2024-03-01"), "[m]")', fails('FOFD1350')],
    ['format-integer(1994, "I"), format-integer(28, "a"), format-integer(-1234567, "#,##0")', 'MCMXCIV ab -1,234,567'],
    ['format-integer(1020, "w;o"), format-integer(112, "1;o")', 'one thousand and twentieth 112th'],
  ]));

describe('sequences', () =>
  testRows([
    ['distinct-values((2, "2", 2.0, 2e0, 0.1, 0.1e0, xs:untypedAtomic("2")))', '2 2 0.1'],
    ['distinct-values((9007199254740993, 9007199254740992))', '9007199254740993 9007199254740992'],
    ['count(distinct-values((1 div 3, 1e0 div 3)))', '1'],
    ['sum(()), avg((1, 2)), max((1, 2.5e0)), min(("b", "a")), max((1, number("x"), 3))', '0 1.5 2.5 a NaN'],
    ['sum((1, "2"))', fails('FORG0006')],
    ['index-of((1, "1", 1e0), 1), subsequence(1 to 5, 0, 3), remove(1 to 3, 2)', '1 3 1 2 1 3'],
    ['sort((3, 1.5, 2e0))', '1.5 2 3'],
    ['deep-equal(<a x="1" y="2">t<!--c--></a>, <a y="2" x="1">t</a>), deep-equal([1, 2], [(1, 2)])', 'true false'],
  ]));

describe('nodes', () =>
  testRows([
    ['id("b3 b1 none", /) ! name()', 'book n:note'],
    ['idref("b3", /)', 'cites="b2 b3"'],
    ['id("k", document { <a><b xml:id="k"/></a> })', '<b xml:id="k"/>'],
    ['(//author)[1] ! (lang("EN"), lang("e"))', 'true false'],
    [
      '//author ! path()',
      ['1]/Q{}author[1', '1]/Q{}author[2', '2]/Q{}author[1'].map((end) => `/Q{}shelf[1]/Q{}book[${end}]`).join(' '),
    ],
    ['outermost((//author, //book)) ! name(), innermost((//book, //price)) ! name()', 'book book price price'],
    ['parse-xml("<a>&amp;lt;</a>")/a/string(), count(parse-xml-fragment("x<a/>")/node())', '< 2'],
    ['parse-xml("<a>")', fails('FODC0006')],
    ['serialize((1, 2, <a b="&quot;">&lt;</a>))', '1 2<a b="&quot;">&lt;</a>'],
    [
      'serialize(<a><b><c/></b><p>x<i/></p></a>, map { "indent": true() })',
      '<a>\n  <b>\n    <c/>\n  </b>\n  <p>x<i/></p>\n</a>',
    ],
    ['serialize(map { "a": [1, (), "x"] }, map { "method": "json" })', '{"a":[1,null,"x"]}'],
    ['doc("none.xml")', fails('FODC0002', /load it/)],
  ]));

describe('maps and arrays', () =>
  testRows([
    ['map:keys(map:put(map { "b": 1, 2: 1, "a": 1 }, "b", 2))', 'b 2 a'],
    ['let $m := map { 1: "a" } return (map:put($m, 1.0, "b")?1, $m?1, map:size(map:remove($m, 1e0)))', 'b a 0'],
    ['map:merge((1 to 4) ! map { . mod 2: . }, map { "duplicates": "combine" })?1', '1 3'],
    ['map { 1: 1, 1.0: 2 }', fails('XQDY0137')],
    ['let $a := [1] return (array:append($a, 2)?2, array:append($a, 3)?2, array:size($a))', '2 3 1'],
    ['array:flatten([1, [2, [3]], ()]), array:tail([1, 2])?1', '1 2 3 2'],
    ['[1](2)', fails('FOAY0001')],
    ['map:keys(parse-json(\'{"2": 1, "1": null}\')), parse-json(\'["a\\u0041", 1e2]\')?*', '2 1 aA 100'],
    ['parse-json("[1,]")', fails('FOJS0001')],
  ]));
