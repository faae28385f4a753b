import path from 'node:path';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import * as twigdb from '../../index.js';
import { PLANETS, testFolder } from '../support/command.js';
import { failure, opened } from './opened.js';

const DOCUMENTS = { 'a.xml': '<r><i k="007"><n>x</n><n>y</n></i><i><n>z</n></i></r>', 'b.xml': '<s>t<!--c--></s>' };

test('the package exports exactly these names', async () => {
  expect(Object.keys(twigdb).sort()).toEqual(['TwigError', 'checkXml', 'edit', 'open', 'query', 'sql', 'startWorker']);
  const db = await opened();
  expect(Object.keys(db)).toEqual([]);
  expect(Object.getOwnPropertyNames(Object.getPrototypeOf(db)).sort().join(' ')).toBe(
    'check close compact complete constructor copy documents explain export hints load query remove renderPlan renderSummary summary table tables update',
  );
});

test('first() gives one item, and runs no further', async () => {
  const db = await opened(DOCUMENTS);
  expect(String(await db.query('//n').first())).toBe('x');
  expect(await db.query('//absent').first()).toBeUndefined();
  expect(await db.query('//n', { limit: 0 }).first()).toBeUndefined();
  expect(String(await db.query('(1 to 1000000000000) ! (. * 2)').first())).toBe('2');
  expect((await db.query('//i[1]/n', { withAncestors: true }).first()).toXml()).toBe(
    '<r><i k="007"><n>x</n><n>y</n></i></r>',
  );
  expect(String(await twigdb.query(PLANETS, '//planet/name').first())).toBe('Mercury');
});

test('await using closes a database', async () => {
  let kept;
  {
    await using db = await twigdb.open();
    kept = db;
    expect(await db.query('1').text()).toBe('1');
  }
  const error = await kept.documents().catch((thrown) => thrown);
  expect([error.is('STORE_CLOSED'), error.is('STORE_LOCKED')]).toEqual([true, false]);
});

test.each(['<a/>', `\uFEFF<?xml version="1.0"?>\n<a>${'x'.repeat(9000)}</a>\n`])(
  'says how to load text',
  async (xml) => {
    const db = await opened();
    await expect(db.load(xml)).rejects.toThrow("{ name: 'a.xml', content: text }");
    await expect(twigdb.query(xml, '/a').text()).rejects.toThrow('The source is XML');
  },
);

describe('management', () => {
  test('loads paths, strings, bytes and streams, and lists them in load order', async () => {
    const db = await opened();
    await db.load([{ name: 'z', content: '<z/>' }, PLANETS, { name: 'bytes', content: Buffer.from('<b/>') }]);
    await db.load({ name: 'stream', content: Readable.from(['<s>', 'é</s>']) });
    expect(await db.documents()).toEqual(['z', 'planets.xml', 'bytes', 'stream']);
    await db.remove('planets.xml');
    expect(await db.query('/*').text()).toBe('<z/>\n<b/>\n<s>é</s>');
    expect(await db.check()).toMatchObject({ ok: true, documents: 3 });
  });

  test('an export can be awaited or streamed', async () => {
    const db = await opened(DOCUMENTS);
    expect(await db.export('b.xml')).toBe(DOCUMENTS['b.xml']);
    expect(Buffer.concat(await db.export('a.xml').stream().toArray()).toString()).toBe(DOCUMENTS['a.xml']);
    await expect(db.export('c.xml').text()).rejects.toMatchObject(failure('DOCUMENT_NOT_FOUND'));
  });

  test('readOnly and create: false make no store', async () => {
    const folder = path.join(testFolder(), 'none');
    await expect(twigdb.open(folder, { readOnly: true })).rejects.toMatchObject(failure('STORE_NOT_FOUND'));
    await expect(twigdb.open(folder, { create: false })).rejects.toMatchObject(failure('STORE_NOT_FOUND'));
  });

  test('after close every call fails, and close may be repeated', async () => {
    const db = await opened(DOCUMENTS);
    const result = db.query('1');
    await Promise.all([db.close(), db.close()]);
    const calls = [
      () => result.text(),
      () => db.documents(),
      () => db.summary(),
      () => db.compact(),
      () => db.load(PLANETS),
    ];
    for (const call of calls) await expect(call()).rejects.toMatchObject(failure('STORE_CLOSED'));
  });
});

test('wrong arguments are refused by name', async () => {
  const db = await opened(DOCUMENTS);
  const wrong = (value: unknown) => value as never;
  const cyclic: unknown[] = [];
  cyclic.push(cyclic);
  const calls: [string, () => Promise<unknown>][] = [
    ['folder', () => twigdb.open(wrong(1))],
    ['folder', () => twigdb.open(wrong(null))],
    ['folder', () => twigdb.open(undefined, { readOnly: true })],
    ['folder', () => twigdb.open(undefined, { create: false })],
    ['memoryBudget', () => twigdb.open(undefined, { memoryBudget: wrong('2GB') })],
    ['source', () => twigdb.query(wrong(undefined), '1').text()],
    ['query', () => twigdb.query(PLANETS, wrong(1)).text()],
    ['options', () => twigdb.query(PLANETS, '1', wrong(null)).text()],
    ['threads', () => twigdb.query(PLANETS, '1', { threads: 0 }).text()],
    ['cacheSize', () => twigdb.open('x', { cacheSize: -1 })],
    ['source', () => db.load(wrong(undefined))],
    ['content', () => db.load({ name: 'n', content: wrong(5) })],
    ['name', () => db.load(wrong({ content: '<a/>' }))],
    ['threads', () => db.load(PLANETS, { threads: 0 })],
    ['query', () => db.query(wrong(null)).text()],
    ['options', () => db.query('1', wrong(null)).text()],
    ['limit', () => db.query('1', { limit: 1.5 }).items()],
    ['context', () => db.query('.', { context: wrong('<a/>') }).values()],
    ['format', () => db.query('1').text({ format: wrong('csv') })],
    ['$f', () => db.query('$f', { variables: { f: wrong(() => 1) } }).text()],
    ['$c', () => db.query('$c', { variables: { c: wrong(cyclic) } }).text()],
    ['columns', () => db.table('//i', { columns: {} }).rows()],
    ['depth', () => db.summary({ depth: -1 })],
    ['name', () => db.remove(wrong(3))],
  ];
  for (const [name, call] of calls) {
    await expect(call(), name).rejects.toMatchObject({
      ...failure('INVALID_ARGUMENT'),
      message: expect.stringContaining(name),
    });
  }
});

describe('structure', () => {
  test('the summary lists paths in preorder', async () => {
    const { documents, paths } = await (await opened(DOCUMENTS)).summary({ path: '/r/i' });
    expect(documents).toBe(2);
    expect(paths.map(({ path, kind, count, cardinality }) => `${path} ${kind} ${count} ${cardinality}`)).toEqual([
      '/r/i element 2 +',
      '/r/i/@k attribute 1 ?',
      '/r/i/n element 3 +',
      '/r/i/n/text() text 3 1',
    ]);
  });

  test('explain runs the query only with analyze, and reports its reads', async () => {
    const db = await opened(DOCUMENTS);
    expect(await db.explain('//n/error()')).not.toHaveProperty('read');
    const { plan, read, items } = await db.explain('//i[@k]/n', { analyze: true });
    expect(plan).toMatchObject({ operator: expect.any(String), children: expect.any(Array) });
    expect(items).toBe(2);
    expect(read!.paths).toContain('/r/i/n/text()');
    expect(read!.paths.filter((path) => !path.startsWith('/r/i'))).toEqual([]);
    expect((await db.explain('//absent', { analyze: true })).read).toEqual({
      paths: [],
      blocks: 0,
      blocksSkipped: 0,
      bytes: 0,
      requests: 0,
    });
  });

  test('the text of a plan lists the steps of a path in the order in which they run', async () => {
    const db = await opened(DOCUMENTS);
    expect((await db.renderPlan('/r/i/@k')).split('\n\n')[0].split('\n')).toEqual([
      'Plan:',
      '  Path /r/i/@k',
      '  ├─ ChildJoin child::r on /r',
      '  ├─ ChildJoin child::i on /r/i',
      '  ├─ ChildJoin attribute::k on /r/i/@k',
      '  └─ Merge',
    ]);
    expect(await db.renderPlan('reverse(//i)/n[1]', { optimize: false })).toMatch(/Call fn:reverse[^]*child::n/);
  });

  test('hints and completions come from the summary', async () => {
    const db = await opened(DOCUMENTS);
    expect(await db.hints('//i/k')).toMatchObject([{ query: '//i/@k' }]);
    expect(await db.hints('//i[n = "absent"]')).toEqual([]);
    expect(await db.complete('count(/r/i/@')).toEqual({ from: 11, steps: [{ step: '@k', count: 1 }] });
  });
});

test('a source may be a file URL, and its content an ArrayBuffer', async () => {
  const db = await opened();
  const content = new Uint8Array(Buffer.from('<a/>')).buffer;
  await db.load([new URL('../../data/planets.xml', import.meta.url), { name: 'a.xml', content }]);
  expect(await db.query('/*/name()').values()).toEqual(['system', 'a']);
});

describe('tables', () => {
  test('finds its own columns', async () => {
    const table = (await opened(DOCUMENTS)).table('//i');
    expect(await table.columns()).toEqual(['k', 'n']);
    expect(await table.rows()).toEqual([
      { k: '007', n: ['x', 'y'] },
      { k: null, n: ['z'] },
    ]);
    expect(await table.text()).toBe('k,n\r\n007,x|y\r\n,z\r\n');
    expect(table.rowsRead).toBe(2);
  });

  test('a table and an export can be used as promises, and an export as bytes', async () => {
    const db = await opened({ 'a.xml': '<r><i k="1"/></r>' });
    expect(await db.table('//i')).toEqual([{ k: '1' }]);
    expect(await db.table('//i[').catch((error) => error.code)).toBe('XPST0003');
    expect(await db.export('absent').catch((error) => error.code)).toBe('DOCUMENT_NOT_FOUND');
    expect(await text(db.export('a.xml'))).toBe('<r><i k="1"/></r>');
  });

  test('with xpath1, cells spell numbers as XPath 1.0 does', async () => {
    const columns = { a: '17 * 100000000', b: '1 div 0' };
    const table = (await opened(DOCUMENTS)).table('//i', { columns, xpath1: true, limit: 1 });
    expect(await table.text()).toBe('a,b\r\n1700000000,Infinity\r\n');
  });

  test("columns see the rows' prolog, and keep the order of the rows", async () => {
    const rows = 'declare variable $s := ";"; for $n in //n order by $n descending return $n[. != ";"]';
    const table = (await opened(DOCUMENTS)).table(rows, { columns: { v: '. || $s' }, limit: 2 });
    expect(await table.text({ format: 'tsv' })).toBe('v\nz;\ny;\n');
  });

  test('a fault in a column is placed in that column, which cannot reach into the others', async () => {
    const table = (await opened(DOCUMENTS)).table('//i', { columns: { a: 'n), (n' } });
    await expect(table.rows()).rejects.toMatchObject({ ...failure('XPST0003'), column: 2 });
  });
});
