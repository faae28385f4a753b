/** The control characters of XML 1.1, in each output. */
import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../index.js';
import { Xml11Escaper } from '../../xquery/serialize/xml11.js';

const DECLARATION = '<?xml version="1.1" encoding="UTF-8"?>';
const CASE = '<case why="&#x1;&#x9;">&#x1B;[31mred&#x8;</case>';

async function storeOf(documents: Record<string, string>, chunkSize?: number) {
  const db = await open();
  onTestFinished(() => db.close());
  await db.load(
    Object.entries(documents).map(([name, content]) => ({ name, content })),
    { chunkSize } as object,
  );
  return db;
}

test.for([undefined, 50])('a document that needs XML 1.1 exports so, in chunks of %s', async (chunkSize) => {
  const clean = `<n>${'plain text\n'.repeat(20)}</n>`.repeat(30);
  const late = `${DECLARATION}\n<r>${clean}<!--&#x1B;--><n>&#x85;&#x2028;&#x7F;${'x'.repeat(90)}&#x1F;</n></r>`;
  const inValue = `${DECLARATION}\n<r k="&#x2;"/>`;
  const needless = '<r><!--&#x1B;-->&#x85;</r>';
  const db = await storeOf({ late, inValue, needless: DECLARATION + needless }, chunkSize);
  await db.compact();
  expect(await db.export('late')).toBe(late);
  expect(await db.export('inValue')).toBe(inValue);
  expect(await db.export('needless')).toBe('<r><!--&#x1B;-->\x85</r>');
});

test('each output escapes control characters in its own way', async () => {
  const db = await storeOf({ doc: `${DECLARATION}<r>${CASE}<leaf>&#x1B;</leaf></r>` });
  for (const query of ['//case', '<x>{//case}</x>/case', '<case>{//@why, string(//case)}</case>']) {
    expect(await db.query(query).text(), query).toBe(CASE);
    expect(await db.query(query).text({ indent: true }), query).toBe(CASE);
    expect((await db.query(query).items())[0].toXml(), query).toBe(CASE);
    expect(await db.query(`serialize(${query})`).values(), query).toEqual([CASE]);
    const json = JSON.parse(await db.query(query).text({ format: 'jsonl' })) as unknown;
    expect(json, query).toEqual({ '@why': '\x01\t', '#text': '\x1b[31mred\b' });
  }
  expect(await db.query('<x>{//leaf}</x>, //leaf, //leaf/text()').text()).toBe(
    '<x><leaf>&#x1B;</leaf></x>\n<leaf>&#x1B;</leaf>\n&#x1B;',
  );
  expect(await db.table('//case').text({ format: 'csv' })).toContain('\x1b[31mred\b');
  expect(JSON.parse(await db.table('/r').text({ format: 'jsonl' }))).toMatchObject({ leaf: '\x1b' });
  const again = "string(parse-xml(serialize(//case, map { 'omit-xml-declaration': false() })))";
  expect(await db.query(again).values()).toEqual(['\x1b[31mred\b']);
});

test('the escapes of XML 1.1 do not depend on where the markup is split', () => {
  const markup = '<a k="\x85"><!-->\x7f>\x7f--><?p >\x7f?>\u2028</a>';
  for (let size = 1; size < markup.length; size++) {
    const escaper = new Xml11Escaper();
    const parts = markup.match(new RegExp(`[^]{1,${size}}`, 'g'))!.map((part) => escaper.write(part));
    expect(parts.join('') + escaper.end()).toBe('<a k="&#x85;"><!-->\x7f>\x7f--><?p >\x7f?>&#x2028;</a>');
  }
});
