/** What a query reads, and what the summary and the blocks' synopses spare it. */
import { describe, expect, test } from 'vitest';
import type { PlanOptions } from '../../../planner/query.js';
import { memoryStoreOf, openMemoryStore } from '../../memory-store.js';
import { print } from '../running.js';

const item = (n: number): string =>
  `<item id="i${n}"><name>n${n}</name><description>d</description><price>${n}</price></item>`;
const items = (from: number, count: number): string => Array.from({ length: count }, (_, i) => item(from + i)).join('');
const store = memoryStoreOf(
  `<site><regions><africa>${items(0, 5)}</africa><asia>${items(5, 3)}</asia><europe>${items(8, 800)}<item><name>bare</name></item></europe></regions><people><name>p</name></people></site>`,
  { blockNodes: 16 },
);

function reading(query: string, options: PlanOptions = {}) {
  const snapshot = openMemoryStore(store);
  const result = print(snapshot, query, options);
  const { paths, blocks, blocksSkipped } = snapshot.reads;
  return { result, blocks, blocksSkipped, paths: [...paths].map((path) => snapshot.summary.label(path)) };
}

describe('relevant paths', () => {
  test('a pattern reads nothing outside them, and no branch that every node has', () => {
    const { result, paths } = reading('//asia//item[description]/name');
    expect(result).toBe('<name>n5</name>\n<name>n6</name>\n<name>n7</name>');
    expect(paths).toContain('/site/regions/asia/item/name/text()');
    expect(paths.filter((path) => !path.startsWith('/site/regions/asia') || path.includes('description'))).toEqual([]);
  });

  test('a branch that some nodes lack is read', () => {
    const { result, paths } = reading('count(//item[description]/name)');
    expect(result).toBe('808');
    expect(paths.filter((path) => path.includes('description'))).toEqual(['/site/regions/europe/item/description']);
  });

  test.for([
    ['//people//item', ''],
    ['//item[name = "n5"][none]/price', ''],
    ['for $i in //item, $x in $i/name/price return $i', ''],
    ['count(//item)', '809'],
    ['count(//name) + count(/site/regions/*/item/@id)', '1618'],
    ['count(//asia/item[description])', '3'],
    ['exists(//price), empty(//people/price)', 'true\ntrue'],
  ])('%s reads nothing', ([query, result]) => {
    expect(reading(query)).toMatchObject({ result, blocks: 0 });
    expect(reading(query, { optimize: false }).blocks).toBeGreaterThan(0);
  });
});

describe('blocks', () => {
  test.for([
    ['//item[@id = "i400"]/name/text()', 'n400'],
    ['//item[name = "n400"]/price/text()', '400'],
    ['count(//item[price >= 800])', '8'],
    ['count(//item[price = 400])', '1'],
  ])('the filter of %s passes over most', ([query, expected]) => {
    const { result, blocks, blocksSkipped } = reading(query);
    expect(result).toBe(expected);
    expect(blocksSkipped).toBeGreaterThan(40);
    expect(blocks).toBeLessThan(20);
    expect(reading(query, { disable: ['batch-kernels'] }).blocks).toBeGreaterThan(50);
  });

  test.for([
    ['following::name', '409'],
    ['preceding::name', '400'],
    ['following-sibling::item', '408'],
    ['following::price[50]', '1'],
  ])('%s reads only those at the edge of its region', ([step, expected]) => {
    const query = `count(//item[@id = "i400"]/${step})`;
    const { result, blocks } = reading(query);
    expect(result).toBe(expected);
    expect(blocks).toBeLessThan(25);
    expect(reading(query, { disable: ['skip-blocks'] }).blocks).toBeGreaterThan(blocks);
  });

  test('a limit stops the reading', () => {
    expect(reading('//item/name', { limit: 2 }).blocks).toBeLessThan(reading('//item/name').blocks / 2);
  });
});
