/** Whatever the parser lets through, the later passes survive. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, type Database } from '../../../index.js';
import { MAX_DEPTH, MAX_STEPS } from '../../../xquery/syntax/depth.js';

const folder = mkdtempSync(join(tmpdir(), 'twigdb-limits-'));
let db: Database;

beforeAll(async () => {
  db = await open(folder);
  await db.load({ name: 'a.xml', content: '<a><b>1</b></a>' });
});

afterAll(async () => {
  await db.close();
  rmSync(folder, { recursive: true });
});

const DEEP = MAX_DEPTH - 10;
const LONG = MAX_STEPS - 20;
const nest = (open: string, inner: string, close: string, n = DEEP) => open.repeat(n) + inner + close.repeat(n);
const chain = (operand: string, separator: string) => Array(LONG).fill(operand).join(separator);

test.each([
  ['parentheses', nest('(', '1', ')'), '1'],
  ['sums', nest('', '/a/b', '+1'), String(DEEP + 1)],
  ['calls', nest('abs(', '/a/b', ')'), '1'],
  ['conditionals', nest('if (/a/c) then 0 else ', '1', ''), '1'],
  ['predicates', `count(/a${nest('[self::a', '', ']', DEEP / 2)})`, '1'],
  ['elements', `count(${nest('<e>', '', '</e>')}//e)`, String(DEEP - 1)],
  ['printed elements', nest('<e>', 'x', '</e>'), nest('<e>', 'x', '</e>')],
  ['for clauses', `for $x in /a/b ${'for $x in $x '.repeat(DEEP)}return string($x)`, '1'],
  ['let clauses', `let $x := /a/b ${'let $x := $x + 1 '.repeat(DEEP)}return $x`, String(DEEP + 1)],
  ['nested FLWORs', `let $x := 1 return ${nest('for $x in $x return ', '$x', '')}`, '1'],
  ['maps', nest('', '1', '!.'), '1'],
  ['a long path', `string(/a/${chain('self::a', '/')})`, '1'],
  ['a long path up and down', `string(/a${nest('', '', '/b/..', LONG / 2)})`, '1'],
  ['many predicates', `string(/a[${chain('b', '][')}])`, '1'],
  ['a long or', `string(/a[${chain('b = 2', ' or ')} or b])`, '1'],
  ['a long and', `string(/a[${chain('b = 1', ' and ')}])`, '1'],
  ['a long union', `count(${chain('/a/b', '|')})`, '1'],
  ['a long sequence', `count((${chain('/a', ',')}))`, String(LONG)],
  ['a long concatenation', `string-length(${chain('/a', '||')})`, String(LONG)],
])('%s', async (_, query, expected) => {
  expect(await db.query(query).text()).toBe(expected);
  expect(await db.query(query, { optimize: false }).text()).toBe(expected);
});

test('a slice of a huge range is a range', async () => {
  expect(await db.query('subsequence(1 to 3000000000000, 2999999999999)').text()).toBe('2999999999999\n3000000000000');
});

test.each([
  ['(5 to 9)[position() > 3]', '8\n9'],
  ['(5 to 9)[last() - 1]', '8'],
  ['(5 to 9)[6]', ''],
  ['(9 to 5)[1]', ''],
  ['try { (1e0 to 3)[1] } catch * { $err:code }', 'err:XPTY0004'],
])('%s', async (query, expected) => {
  expect(await db.query(query).text()).toBe(expected);
  expect(await db.query(query, { optimize: false }).text()).toBe(expected);
});
