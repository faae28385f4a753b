import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { open } from '../../index.js';
import { RESERVED_WORDS } from '../../relational/linked/reserved-words.js';
import { Dice, seedsFor } from '../planner/random/dice.js';
import { randomDocuments, VALUES } from '../planner/random/documents.js';
import { SHARED, testFolder } from '../support/command.js';
import { FULL } from '../support/full.js';
import { duckdb, duckdbOver } from './duckdb.js';
import { inMemory, XSI } from './in-memory.js';

const outline = ({ tables }) =>
  tables.map(({ name, columns }) => `${name}(${columns.slice(3).map((column) => column.name)})`).join(' ');

it.each([
  ['<r><i id="1"><a><b k="x">y</b></a></i><i><id>2</id></i></r>', 'r() i(id,a_b,a_b_k,id_2)'],
  ['<r><x><i/><i/></x><y><i k="1"/></y></r>', 'r() i(_path,k)'],
  ['<n k="1"><m><n>x</n></m></n>', 'n(k,m_n,n)'],
  ['<r><a><t>1</t><t>2</t></a><a/><b><t>3</t></b><b/></r>', 'r() a() t(_parent_table,t) b(t)'],
  ['<r><p>a <b k="1">big</b> cat</p><p><b>all</b></p></r>', 'r() p(p,b,b_k)'],
  [
    '<r xmlns:a="u:a" xmlns:b="u:b"><a:i/><a:i/><i xmlns="u:c"/><i xmlns="u:c"/><i/><i/><I/><I/></r>',
    'r() a_i() i() i_2() I_3()',
  ],
  [
    '<order from="a" xmin="1" _id="x"><CON/><CON/><pg_class/><pg_class/><a.b-c>é</a.b-c></order>',
    'order_(from_,xmin_,_id_2,a_b_c) CON_() _pg_class()',
  ],
])('%s has the tables %s', async (xml, expected) => {
  expect(outline(await (await inMemory(xml)).tables())).toBe(expected);
});

it('keeps long names within 63 bytes, and distinct', async () => {
  const names = ['a', 'b'].map((letter) => `${'語'.repeat(40)}${letter}${'語'.repeat(40)}`);
  const { tables } = await (await inMemory(`<r>${names.map((name) => `<${name}/>`.repeat(2)).join('')}</r>`)).tables();
  expect(new Set(tables.map(({ name }) => name)).size).toBe(3);
  expect(tables.filter(({ name }) => Buffer.byteLength(name) > 63)).toEqual([]);
});

it('knows the words that DuckDB reserves', async () => {
  const words = await (
    await duckdb()
  ).rows("SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category IN ('reserved', 'type_function')");
  expect(words.flat().filter((word) => !RESERVED_WORDS.has(word))).toEqual([]);
});

it('links rows, types columns, and tells null from empty', async () => {
  const db = await inMemory(
    `<shop ${XSI}><o no="007"><l><n>2</n><s/></l><l><n/><s xsi:nil="true"/></l></o><o no="8"/></shop>`,
    '<shop><o no="9"><l><n>5</n></l></o></shop>',
  );
  const { rows, columns, tables } = await duckdbOver(db, testFolder());
  expect(await columns('l')).toEqual([
    '_id BIGINT',
    '_parent BIGINT',
    '_document VARCHAR',
    'n BIGINT',
    's VARCHAR',
    's_xsi_nil BOOLEAN',
  ]);
  expect(await rows('SELECT o.no, l._document, n, s FROM l JOIN o ON o._id = l._parent ORDER BY l._id')).toEqual([
    ['007', '0.xml', '2', ''],
    ['007', '0.xml', null, null],
    ['9', '1.xml', '5', null],
  ]);
  expect(tables[1]).toMatchObject({ name: 'o', rows: 3, references: [{ column: '_parent', tables: ['shop'] }] });
  expect(tables[1].columns[3]).toEqual({ name: 'no', type: 'string', required: true, source: '@no' });
});

it('continues a very wide table in another, and keeps stray text out of a huge cell', async () => {
  const wide = Array.from({ length: 1500 }, (_, at) => `<k${at}>v${at}</k${at}>`).join('');
  const { rows } = await duckdbOver(
    await inMemory(`<r>${wide}</r>`, `<big>stray ${'<i>x</i>\n'.repeat(40_000)}</big>`),
    testFolder(),
  );
  expect(await rows('SELECT k0, k1499 FROM r JOIN r_6 ON r_6._parent = r._id')).toEqual([['v0', 'v1499']]);
  expect(await rows('SELECT big FROM big')).toEqual([['stray ']]);
});

it('refuses tables that exist, and leaves nothing behind when it fails', async () => {
  const db = await inMemory('<r><i a="=1" b="" c="x,&quot;y"/><i/></r>');
  const to = testFolder({ 'i.csv': 'mine' });
  const options = { to, format: 'csv', formulaGuard: true } as const;
  await expect(db.tables(options)).rejects.toMatchObject({ code: 'TABLE_EXISTS' });
  await expect(db.tables({ ...options, replace: true, timeout: 0 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect([readdirSync(to), readFileSync(`${to}/i.csv`, 'utf8')]).toEqual([['i.csv'], 'mine']);

  expect((await db.tables({ ...options, replace: true })).cellsGuarded).toBe(1);
  expect(readFileSync(`${to}/i.csv`, 'utf8')).toBe(
    '_id,_parent,_document,a,b,c\r\n2,1,0.xml,\'=1,"","x,""y"\r\n6,1,0.xml,,,\r\n',
  );
  mkdirSync(`${to}/r.parquet`);
  await expect(db.tables({ to, replace: true })).rejects.toThrow(/it is a folder/);
  await expect(db.tables({ to: `${to}/i.csv` })).rejects.toThrow(/not a folder/);
  await expect(db.tables({ to: 'mysql://127.0.0.1/x' })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
});

/** Each table and each column equals the same question in XQuery, and each row finds its parent. */
async function expectTablesToMatch(db): Promise<number> {
  const { rows, tables } = await duckdbOver(db, testFolder());
  const ask = (text: string) => db.query(text, { ignoreNamespaces: true }).values();
  const elementOf = Object.fromEntries(tables.map(({ name, element }) => [name, element]));
  const isRow = tables.map(({ element }) => `self::${element}`).join(' or ');
  let checks = 0;
  for (const { name, element, columns, references } of tables) {
    expect((await rows(`SELECT count(DISTINCT _id)::INT FROM ${name}`))[0], name).toEqual(
      await ask(`count(//${element})`),
    );
    const parents = references[0]?.tables ?? [];
    for (const parent of parents.slice(0, 5)) {
      const joined = await rows(
        `SELECT count(*)::INT FROM ${name} c JOIN ${parent} p ON p._id = c._parent AND p._document = c._document`,
      );
      expect(joined[0], `${name} in ${parent}`).toEqual(
        await ask(`count(//${element}[ancestor::*[${isRow}][1]/self::${elementOf[parent]}])`),
      );
    }
    for (const { name: column, source, type } of columns.filter(({ source }) => source)) {
      const read = (texts) =>
        texts.filter((text) => /\S/.test(text)).map((text) => (type === 'decimal' ? Number(text) : text));
      const cells = read(
        (await rows(`SELECT ${column}::VARCHAR FROM ${name} WHERE ${column} IS NOT NULL ORDER BY _id`)).flat(),
      );
      const values = read(await ask(`//${element} ! ${source} ! string()`));
      // The text of these may be in other cells alone: elements with child elements, and those with a table of their own.
      const [elsewhere] = await ask(
        `count(//${element} ! ${source}[(* and not(text()[normalize-space()])) or (${source !== '.'}() and (${isRow}))])`,
      );
      let at = 0;
      const inOrder = cells.every((cell) => (at = values.indexOf(cell, at) + 1) > 0);
      expect([inOrder, cells.length >= values.length - elsewhere], `${name}.${column}`).toEqual([true, true]);
      checks++;
    }
  }
  return checks;
}

it.each(seedsFor(6, 1))('has every attribute and every text of random documents in a cell (%i)', async (seed) => {
  const dice = new Dice(seed);
  let serial = 0;
  const documents = randomDocuments(dice, 2, {
    values: ['§', '§', '', ' '],
    regular: dice.oneIn(2),
    decorated: dice.oneIn(2),
  });
  const db = await inMemory(...documents.map((xml) => xml.replaceAll('§', () => `[${serial++}]`)));
  const { rows, tables } = await duckdbOver(db, testFolder());
  const cells = [];
  for (const { name } of tables) cells.push(await rows(`FROM ${name}`));
  expect(new Set(JSON.stringify(cells).match(/\[\d+\]/g)).size).toBe(serial);
  await expectTablesToMatch(
    await inMemory(...randomDocuments(dice, 2, { values: VALUES, regular: dice.oneIn(2), decorated: false })),
  );
});

describe('real documents', () => {
  const large = [
    'data/xmark-0.1.xml.gz',
    'data/shakespeare',
    'data/treebank/treebank.xml',
    '/usr/share/edict/kanjidic2.xml.gz',
  ];
  it.for(['data/dblp', 'data/tei', ...(FULL ? large : [])])('%s', async (name, { skip }) => {
    const source = path.resolve(SHARED, name);
    if (!existsSync(source)) skip(`${name} is absent`);
    const db = await open();
    onTestFinished(() => db.close());
    await db.load(source);
    expect(await expectTablesToMatch(db)).toBeGreaterThan(5);
  });
});
