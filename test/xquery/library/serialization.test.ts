/** Serialization 3.1, as a query declares it. Each row also runs unoptimised, with tiny thresholds, and in `fn:serialize`. */
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, type Database } from '../../../index.js';
import { useTinyThresholds } from '../../support/thresholds.js';

const SHOP = `<shop xmlns:x="urn:x"><!--c-->
  <item id="1"><name>Thé &amp; café</name><x:note>a <b>b</b></x:note></item>
  <item id="2"><name>€</name></item>
</shop>`;
const OUTPUT = 'http://www.w3.org/2010/xslt-xquery-serialization';

let db: Database;
beforeAll(async () => {
  db = await open();
  await db.load({ name: 'shop.xml', content: SHOP });
});
afterAll(() => db.close());

type Parameters = Record<string, string>;

function declaring(parameters: Parameters, body: string): string {
  return (
    Object.entries(parameters)
      .map(([name, value]) => `declare option output:${name} "${value}"; `)
      .join('') + body
  );
}

function calling(parameters: Parameters, body: string): string {
  const elements = Object.entries(parameters).map(([name, value]) => `<output:${name} value="${value}"/>`);
  return `serialize((${body}), <output:serialization-parameters>${elements.join('')}</output:serialization-parameters>)`;
}

const outcome = (query: string, optimize = true) =>
  db
    .query(query, { optimize })
    .text()
    .catch((error) => `error ${error.code}`);

test.for<[Parameters, string, string]>([
  [{ method: 'xml' }, '1, "<", <a/>, 2, [3, [4]], text { "t" }', '1 &lt;<a/>2 3 4t'],
  [
    { 'item-separator': '|' },
    '1, for $i in //item return <i n="{$i/@id}">{1, 2}{3}</i>, 2',
    '1|<i n="1">1 23</i>|<i n="2">1 23</i>|2',
  ],
  [
    { method: 'xml' },
    '<r xmlns="urn:d">{ (//*:name)[2], <e xmlns=""/> }</r>',
    '<r xmlns="urn:d"><name xmlns="" xmlns:x="urn:x">€</name><e xmlns=""/></r>',
  ],
  [
    { indent: 'yes', 'omit-xml-declaration': 'no' },
    '/',
    '<?xml version="1.0" encoding="UTF-8"?>\n<shop xmlns:x="urn:x">\n  <!--c-->\n  <item id="1">\n    <name>Thé &amp; café</name>\n    <x:note>a <b>b</b></x:note>\n  </item>\n  <item id="2">\n    <name>€</name>\n  </item>\n</shop>',
  ],
  [{ indent: 'yes', 'suppress-indentation': 'b' }, '<a><b><c/></b></a>, <d/>', '<a>\n  <b><c/></b>\n</a>\n<d/>'],
  [{ 'doctype-system': 'a.dtd', 'doctype-public': 'P' }, '<a/>', '<!DOCTYPE a PUBLIC "P" "a.dtd">\n<a/>'],
  [{ 'doctype-system': 'a.dtd' }, '<a/>, <b/>', 'error SEPM0004'],
  [{ standalone: 'yes', 'omit-xml-declaration': 'yes' }, '<a/>', 'error SEPM0009'],
  [{ 'cdata-section-elements': 'a' }, '<a>]]{">"}<b>&lt;</b></a>', '<a><![CDATA[]]]]><![CDATA[>]]><b>&lt;</b></a>'],
  [
    { 'cdata-section-elements': 'a', encoding: 'US-ASCII', 'omit-xml-declaration': 'yes' },
    '<a b="é">€x&#x1F332;</a>',
    '<a b="&#xE9;">&#x20AC;<![CDATA[x]]>&#x1F332;</a>',
  ],
  [{ encoding: 'ISO-8859-1' }, '<!--€-->', 'error SERE0008'],
  [{ 'normalization-form': 'NFC' }, '<a>e{"&#x301;"}&#x85;</a>', '<a>é&#x85;</a>'],
  [{ method: 'xml' }, '//@id', 'error SENR0001'],
  [{ method: 'text', 'item-separator': '&#10;' }, '//item[1], <a>&lt;<!--c--></a>, 1', 'Thé & caféa b\n<\n1'],
  [
    { method: 'html', indent: 'yes' },
    '<html><head><meta http-equiv="content-type"/><title>T</title><script>a &lt; b</script></head><body><p><b>x</b><br/></p><div/><a href="é?a&amp;b" hidden="hidden"/></body></html>',
    '<!DOCTYPE html>\n<html>\n  <head>\n    <meta http-equiv="Content-Type" content="text/html; charset=UTF-8">\n    <title>T</title>\n    <script>a < b</script>\n  </head>\n  <body>\n    <p><b>x</b><br></p>\n    <div></div><a href="%C3%A9?a&amp;b" hidden></a></body>\n</html>',
  ],
  [
    { method: 'xhtml' },
    '<h:p xmlns:h="http://www.w3.org/1999/xhtml"><h:br/><h:i/></h:p>',
    '<p xmlns="http://www.w3.org/1999/xhtml"><br /><i></i></p>',
  ],
  [
    { method: 'json', encoding: 'ASCII' },
    'map { "a": array { //name/string() }, "b": <b/>, "c": () }',
    '{"a":["Th\\u00E9 & caf\\u00E9","\\u20AC"],"b":"<b\\/>","c":null}',
  ],
  [{ method: 'json' }, '()', 'null'],
  [{ method: 'json' }, '1, 2', 'error SERE0023'],
  [
    { method: 'adaptive' },
    '//@id, map { 1: ("a", 1e3), 2: [abs#1, ()] }, xs:date("2020-01-02")',
    'id="1"\nid="2"\nmap{1:("a",1.0e3),2:[fn:abs#1,()]}\nxs:date("2020-01-02")',
  ],
])('%j of %s', async ([parameters, body, expected], { onTestFinished }) => {
  onTestFinished(() => useTinyThresholds(false));
  const query = declaring(parameters, body);
  expect([await outcome(query), await outcome(query, false), await outcome(calling(parameters, body))]).toEqual(
    Array(3).fill(expected),
  );
  useTinyThresholds(true);
  expect(await outcome(query)).toBe(expected);
});

test.for<[Parameters, string]>([
  [{ colour: 'red' }, 'XQST0109'],
  [{ method: 'csv' }, 'SEPM0016'],
  [{ encoding: 'base64' }, 'SESU0007'],
  [{ 'parameter-document': 'package.json' }, 'XQST0119'],
])('%j is refused with %s', async ([parameters, code]) => {
  expect(await outcome(declaring(parameters, '1'))).toBe(`error ${code}`);
});

test('a parameter document comes from the resources, and yields to declarations', async () => {
  const document = `<serialization-parameters xmlns="${OUTPUT}"><method value="json"/><use-character-maps>
    <character-map character="*" map-string="&amp;star;"/></use-character-maps></serialization-parameters>`;
  const query = declaring({ 'parameter-document': 'p.xml', method: 'xml' }, '<a>*&amp;</a>');
  expect(await db.query(query, { resources: { 'p.xml': document } }).text()).toBe('<a>&star;&amp;</a>');
});

test('the options format and indent win, and items are not affected', async () => {
  const result = db.query(declaring({ method: 'json', indent: 'yes', 'media-type': 'text/json' }, '[1]'));
  expect(await result.text()).toBe('[\n  1\n]');
  expect(await result.text({ indent: false })).toBe('[1]');
  expect(await result.text({ format: 'json' })).toBe('[[1]]');
  expect(await result.values()).toEqual([[1]]);
  expect(await result.serialization()).toEqual({ method: 'json', encoding: 'UTF-8', mediaType: 'text/json' });
  expect(await db.query('1').serialization()).toBeNull();
});

test.for([
  ['ISO-8859-1', 'iso-8859-1', '<a>é&#x20AC;</a>', '3c3f'],
  ['Shift_JIS', 'shift_jis', '<a>&#xE9;&#x20AC;</a>', '3c3f'],
  ['UTF-16', 'utf-16be', '<a>é€</a>', 'feff'],
  ['UTF-16LE', 'utf-16le', '<a>é€</a>', '3c00'],
])('in %s, a stream has the bytes of what text() has as characters', async ([encoding, label, markup, start]) => {
  const result = db.query(declaring({ encoding }, '<a>é€</a>'));
  const bytes = Buffer.concat(await result.stream().toArray());
  expect(await result.text()).toBe(`<?xml version="1.0" encoding="${encoding}"?>${markup}`);
  expect(new TextDecoder(label).decode(bytes)).toBe(await result.text());
  expect(bytes.toString('hex', 0, 2)).toBe(start);
});

test.for(['xml', 'html', 'text'])(
  'the method %s prints the start of an element before its end is computed',
  async (method) => {
    const query = declaring({ method }, '<r>{ for $i in 1 to 2000000000 return <n>{ $i }</n> }</r>');
    const chunks = db.query(query).chunks()[Symbol.asyncIterator]();
    expect((await chunks.next()).value.toString()).toMatch(/^(<r><n>1<\/n>|123)/);
    await chunks.return!();
  },
);
