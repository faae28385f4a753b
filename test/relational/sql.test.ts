import { expect, it } from 'vitest';
import { sql } from '../../index.js';
import { RUN, seedsFor } from '../planner/random/dice.js';
import { testFolder } from '../support/command.js';
import { duckdbOver } from './duckdb.js';
import { inMemory } from './in-memory.js';
import { compareSql, QUERIES_PER_SEED } from './random-xpath.js';

it.for(seedsFor(50, QUERIES_PER_SEED))('gives the native nodes on DuckDB (%i)', RUN, async (seed) => {
  const answered = await compareSql(seed, QUERIES_PER_SEED, async (db, options) => {
    const { rows } = await duckdbOver(db, testFolder(), options);
    return async (select: string) => (await rows(select)).map(([pre]) => pre);
  });
  expect(answered).toBeGreaterThan(3);
});

it('has a row for each node, and one for each partition with a node', async () => {
  const { rows } = await duckdbOver(await inMemory('<a k="1">x<b>y<!--c-->z</b></a>'), testFolder(), {
    layout: 'nodes',
    partitions: 2,
  });
  expect(await rows('SELECT pre::INT, post::INT, par::INT, part::INT, type, name, value FROM node')).toEqual([
    [0, 7, null, 1, 'document', '0.xml', null],
    [1, 6, 0, 1, 'element', 'a', null],
    [2, 0, 1, 0, 'attribute', 'k', '1'],
    [3, 1, 1, 0, 'text', null, 'x'],
    [4, 5, 1, 3, 'element', 'b', 'yz'],
    [5, 2, 4, 2, 'text', null, 'y'],
    [6, 3, 4, 2, 'comment', null, 'c'],
    [7, 4, 4, 3, 'text', null, 'z'],
  ]);
  expect((await rows('FROM part')).join(' ')).toBe('0,0,0 1,0,1 2,1,0 3,1,1');
});

it.each([
  ['//a[contains(., "x")]', 'contains()'],
  ['//a[count(b) > 1]', 'count()'],
  ['count(//a)', 'count()'],
  ['//a/string()', 'string()'],
  ['//a[b = c]', 'between a path and a literal'],
  ['//a[@k + 1 = 2]', 'operator +'],
  ['//a[@k * 2]', 'operator *'],
  ['//a[@k eq 1]', 'operator eq'],
  ['//a intersect //b', 'intersect'],
  ['for $a in //a return $a', 'FLWOR'],
  ['//a/namespace::*', 'namespace axis'],
  ['"a"', 'literal'],
])('refuses %s by name', async (xpath, named) => {
  await expect(sql(xpath)).rejects.toMatchObject({ message: expect.stringContaining(named), line: 1 });
});
