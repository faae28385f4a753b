import { writeFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { testFolder } from '../support/command.js';
import { duckdb } from './duckdb.js';
import { inMemory, XSI } from './in-memory.js';

const listOf = (values: string[]): string => `<r>${values.map((value) => `<i><v>${value}</v></i>`).join('')}</r>`;

async function readBack(table) {
  const folder = testFolder();
  writeFileSync(`${folder}/t.parquet`, await buffer(table.stream({ format: 'parquet' })));
  return duckdb(folder, ['t.parquet']);
}

it.each([
  [['1', '-20', '0'], 'integer', 'BIGINT', ['1', '-20', '0'], [1, -20, 0]],
  [['9223372036854775807', '-9223372036854775808', '1'], 'integer', 'BIGINT', null, null],
  [['3', '', '4'], 'integer', 'BIGINT', ['3', null, '4'], [3, null, 4]],
  [['12.50', '3', '-0.125'], 'decimal', 'DECIMAL(18,3)', ['12.500', '3.000', '-0.125'], [12.5, 3, -0.125]],
  [['0.30000000000000004'], 'decimal', 'DECIMAL(18,17)', null, [0.30000000000000004]],
  [['-12345678901234567890.123456789'], 'decimal', 'DECIMAL(38,9)', null, null],
  [['true', 'false'], 'boolean', 'BOOLEAN', null, [true, false]],
  [['2020-02-29', '0001-01-01', '1969-12-31'], 'date', 'DATE', null, null],
  [
    ['1969-12-31T23:59:59.000001', '2020-01-01T10:00:00'],
    'dateTime',
    'TIMESTAMP',
    ['1969-12-31 23:59:59.000001', '2020-01-01 10:00:00'],
    null,
  ],
  ...[
    ['007', '1'],
    ['+4930123456'],
    ['12345678901234567890'],
    ['9223372036854775808'],
    ['1e5', '2'],
    ['03/04/2020'],
    ['2021-02-29'],
    ['-0'],
    ['1.', '.5'],
    [' 7'],
    ['1.1', '1.10'],
    ['true', '1'],
    ['2020-01-01', '2020-01-01T10:00:00'],
    ['2020-01-01T10:00:00+02:00'],
    ['2020-01-01T10:00:00Z', '2020-01-01T10:00:00'],
    ['2020-01-01T10:00:00.1234567'],
    [`0.${'1'.repeat(38)}`],
    ['é😀', ''],
  ].map((values) => [values, 'string', 'VARCHAR', null, null]),
])('%j is %s', async (values, type, sqlType, inSql, inJson) => {
  const db = await inMemory(listOf(values));
  const { paths } = await db.summary({ stats: true });
  expect(paths.find(({ path }) => path === '/r/i/v')!.stats!.type).toBe(type);

  const parquet = await readBack(db.table('//i'));
  expect(await parquet.columns('t')).toEqual([`v ${sqlType}`]);
  expect((await parquet.rows('SELECT v::VARCHAR FROM t')).flat()).toEqual(inSql ?? values);

  const json = inJson ?? values;
  expect(await db.query('//v').values({ types: true })).toEqual(json);
  expect(await db.table('//i', { types: true })).toEqual(json.map((v) => ({ v })));
  expect(await db.table('//i ! <i>{v}</i>', { types: true })).toEqual(json.map((v) => ({ v })));
  expect(await db.query('<r>{//i}</r>').values({ types: true })).toEqual(await db.query('/r').values({ types: true }));
});

it('keeps times in UTC as instants', async () => {
  const db = await inMemory(listOf(['2020-01-01T10:00:00.5Z', '1970-01-01T00:00:01+00:00']));
  const parquet = await readBack(db.table('//i'));
  expect(await parquet.columns('t')).toEqual(['v TIMESTAMP WITH TIME ZONE']);
  expect(await parquet.rows('SELECT epoch_us(v) FROM t')).toEqual([['1577872800500000'], ['1000000']]);
});

it('takes the type from the whole path, and not from the rows that are chosen', async () => {
  const db = await inMemory(listOf(['007', '8']));
  expect(await db.table('//i[2]', { types: true })).toEqual([{ v: '8' }]);
  expect(await db.table('//i[2]', { types: true, columns: { v: 'v', n: 'v + 1' } })).toEqual([{ v: '8', n: 9 }]);
});

it('writes nulls and nested lists', async () => {
  const db = await inMemory(`<r ${XSI}>
    <i><s/><h><q>1</q><q>2</q></h><h k="x"/><h><q xsi:nil="true"/></h></i>
    <i><s xsi:nil="1"/></i>
    <i/></r>`);
  const parquet = await readBack(db.table('//i'));
  expect(await parquet.columns('t')).toEqual(['s VARCHAR', 'h/q BIGINT[][]', 'h/@k VARCHAR[]']);
  expect(await parquet.rows('FROM t')).toEqual([
    ['', [['1', '2'], [], [null]], [null, 'x', null]],
    [null, [], []],
    [null, [], []],
  ]);
  expect(await db.query('//i').values({ types: true })).toEqual([
    { s: '', h: [{ q: [1, 2] }, { '@k': 'x' }, { q: [null] }] },
    { s: null },
    {},
  ]);
});

it('types computed columns by what the query made them', async () => {
  const columns = { s: 'string(.)', d: '. * 1e0 div 0', n: '. div 2', b: '. = 1', l: '1 to .', m: "map { 'a': . }" };
  const parquet = await readBack((await inMemory('<r/>')).table('1 to 2', { columns }));
  expect(await parquet.columns('t')).toEqual([
    's VARCHAR',
    'd DOUBLE',
    'n DECIMAL(18,1)',
    'b BOOLEAN',
    'l BIGINT[]',
    'm VARCHAR',
  ]);
  expect((await parquet.rows('FROM t'))[0]).toEqual(['1', 'Infinity', '0.5', true, ['1'], '{"a":1}']);
});

it('streams row groups, and writes a readable file for no rows', async () => {
  const db = await inMemory('<r/>');
  const many = await readBack(db.table('1 to 130000'));
  expect(await many.rows('SELECT count(*), sum(value) FROM t')).toEqual([['130000', '8450065000']]);
  expect(await (await readBack(db.table('//none'))).rows('FROM t')).toEqual([]);
  await expect(db.table('/r').text({ format: 'parquet' })).rejects.toThrow(/stream\(\)/);
});

it('gives the statistics of attributes, text and simple elements', async () => {
  const db = await inMemory(
    '<r>\n <i k="b"><v>10</v></i>\n <i k="a"><v>9</v></i>\n <i k="b"><v>1<!--c-->0</v></i>\n <i k=""><v/></i>\n</r>',
  );
  const stats = Object.fromEntries((await db.summary({ stats: true })).paths.map(({ path, stats }) => [path, stats]));
  const top = (...pairs) => pairs.map(([value, count]) => ({ value, count }));
  expect(stats['/r/i/v']).toEqual({
    type: 'integer',
    distinct: 2,
    estimated: false,
    empty: 1,
    min: 9,
    max: 10,
    top: top([10, 2], [9, 1]),
  });
  expect(stats['/r/i/@k']).toMatchObject({
    type: 'string',
    empty: 1,
    min: 'a',
    max: 'b',
    top: top(['b', 2], ['a', 1]),
  });
  expect([stats['/r'], stats['/r/text()'], stats['/r/i']]).toEqual([undefined, undefined, undefined]);
  expect(String(await db.renderSummary({ stats: true }))).toContain(
    'integer, 2 distinct, 1 empty, 9 to 10; commonest 10 (×2)',
  );
  await expect(db.renderSummary({ stats: true, format: 'svg' })).rejects.toThrow(/tree or json/);
});

it('estimates how many are distinct past its limit, and still counts the commonest exactly', async () => {
  const values = Array.from({ length: 160_000 }, (_, at) => `<i k="${at % 1000 === 0 ? 'common' : `k${at}`}"/>`);
  const { paths } = await (await inMemory(`<r>${values.join('')}</r>`)).summary({ stats: true, path: '//@k' });
  const { estimated, distinct, top } = paths[0].stats!;
  expect([estimated, top[0]]).toEqual([true, { value: 'common', count: 160 }]);
  expect(Math.abs(distinct / 159_841 - 1)).toBeLessThan(0.03);
});

it('keeps 1.1 and 1.10 apart across paths, and after many other values', async () => {
  const valuesOf = async (xml) =>
    (await (await inMemory(xml)).table('//v', { types: true })).slice(-2).map(({ v }) => v);
  const many = Array.from({ length: 60_000 }, (_, at) => `<v>${at + 2}.5</v>`).join('');
  expect(await valuesOf('<r><a><v>1.1</v></a><b><v>1.10</v></b></r>')).toEqual(['1.1', '1.10']);
  expect(await valuesOf(`<r>${many}<v>1.1</v><v>1.10</v></r>`)).toEqual(['1.1', '1.10']);
  expect(await valuesOf('<r><a><v>1.25</v></a><b><v>1.10</v></b></r>')).toEqual([1.25, 1.1]);
});

it('types each key of a pivot, and says what the pivot leaves out', async () => {
  const db = await inMemory('<r><n><t k="name" v="A"/><t k="ele" v="12" unit="ft"/></n></r>');
  const table = db.table('//n', { pivot: 't/@k=@v', types: true });
  expect(await table).toEqual([{ name: 'A', ele: 12 }]);
  expect((await table.hints()).map(({ message }) => message)).toEqual(['The pivot leaves out t/@unit.']);
});
