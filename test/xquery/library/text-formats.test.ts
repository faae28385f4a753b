/** The functions that take text apart: regular expressions, JSON, dates of the internet, and resources. */
import { describe } from 'vitest';
import { fails, testRows } from './rows.js';

const FN = 'xmlns="http://www.w3.org/2005/xpath-functions"';

describe('analyze-string', () =>
  testRows([
    [
      'analyze-string("x=1;", "((\\w)=)(\\d)(y)?")',
      `<analyze-string-result ${FN}><match><group nr="1"><group nr="2">x</group>=</group><group nr="3">1</group></match><non-match>;</non-match></analyze-string-result>`,
    ],
    ['analyze-string("a", "(a)(b*)")//fn:group ! (@nr || ":" || count(ancestor::fn:group))', '1:0 2:0'],
    ['//author ! count(analyze-string(., "[a-e]", "i")/fn:match)', '1 2 4'],
    ['let $r := (1 to 2) ! analyze-string("a", "a") return $r[1] is $r[2]', 'false'],
    ['analyze-string("a", "b*")', fails('FORX0003')],
  ]));

describe('JSON as XML', () =>
  testRows([
    [
      `json-to-xml('{"a":[1.50,null],"a":"<"}')`,
      `<map ${FN}><array key="a"><number>1.50</number><null/></array><string key="a">&lt;</string></map>`,
    ],
    [
      `xml-to-json(json-to-xml('{"k\\n":["\\u0000/",true,1e2,{}]}', map { "escape": true() }))`,
      '{"k\\n":["\\u0000\\/",true,100,{}]}',
    ],
    [`xml-to-json(json-to-xml('[[],{"a":1}]'), map { "indent": true() })`, '[\n  [],\n  {\n    "a": 1\n  }\n]'],
    [`parse-json('"a\\u0000"', map { "fallback": function($s) { "[" || $s || "]" } })`, 'a[\\u0000]'],
    [`string-length(parse-json('"' || string-join((1 to 300000) ! 'a\\n') || '"'))`, '600000'],
    [`json-to-xml('{"a":1,"a":2}', map { "duplicates": "reject" })`, fails('FOJS0003')],
    [`xml-to-json(<map ${FN}><null/></map>)`, fails('FOJS0006', /<null> is in a map, and has no attribute "key"/)],
    ['xml-to-json(/)', fails('FOJS0006', /<shelf> is not an element in the namespace/)],
  ]));

describe('parse-ietf-date', () =>
  testRows([
    ['parse-ietf-date("Wed, 6 Jun 2018 07:29:35 +0530")', '2018-06-06T07:29:35+05:30'],
    [
      'parse-ietf-date(" sunday, 06-NOV-94 8:49 edt"), parse-ietf-date("Nov  6 24:00 1994")',
      '1994-11-06T08:49:00-04:00 1994-11-07T00:00:00Z',
    ],
    ['parse-ietf-date("30 Feb 2018 07:29")', fails('FORG0010')],
  ]));

describe('places and lists', () =>
  testRows([
    [
      '("01", "07") ! format-dateTime(xs:dateTime("2020-" || . || "-01T23:00:00Z"), "[D] [H01] [Z] [ZN]", "en", (), "Europe/Paris")',
      '2 00 +01:00 CET 2 01 +02:00 CEST',
    ],
    [
      '("us", "No/Where") ! format-dateTime(xs:dateTime("2020-01-01T23:00:00Z"), "[H] [ZN]", (), (), .)',
      '23 +00:00 23 +00:00',
    ],
    ['xs:IDREFS(//@cites) ! (. instance of xs:IDREF)', 'true true'],
    ['xs:NMTOKENS(" ")', fails('FORG0001')],
  ]));

describe('resources', () =>
  testRows(
    [
      ['unparsed-text-lines("lines.txt") ! ("[" || . || "]")', '[a] [] [b]'],
      ['unparsed-text("latin.txt", "ISO-8859-1"), unparsed-text("wide.txt")', 'é é'],
      ['unparsed-text("latin.txt")', fails('FOUT1190', /not valid UTF-8/)],
      ['unparsed-text("nul.txt")', fails('FOUT1190', /Character 2/)],
      ['unparsed-text("lines.txt", "hex")', fails('FOUT1190')],
      ['json-doc("data.json")?ids?2', '8'],
      [
        '("lines.txt", "nul.txt", "package.json", "constructor") ! unparsed-text-available(.)',
        'true false false false',
      ],
      ['json-doc("package.json")', fails('FOUT1170', /--resource/)],
      ['count((environment-variable("PATH"), available-environment-variables()))', '0'],
    ],
    {
      baseUri: 'urn:test:/folder/',
      resources: {
        'lines.txt': 'a\r\n\rb\n',
        'latin.txt': new Uint8Array([0xe9]),
        'wide.txt': Buffer.from('\ufeffé', 'utf16le'),
        'nul.txt': 'a\0',
        'urn:test:/folder/data.json': Buffer.from('{"ids":[7,8]}'),
      },
    },
  ));
