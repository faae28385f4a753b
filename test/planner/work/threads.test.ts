/** Queries on real threads, and distinct values of a store that outgrows its cache. */
import { rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, type Database } from '../../../index.js';
import { TextSet } from '../../../planner/operators/aggregates/text-set.js';
import { CUT_QUERIES, ledger } from '../../support/ledger.js';
import { seeded } from '../../store/durability/scenario.js';
import { ENDLESS, makeFolder } from '../../support/command.js';
import { thresholds } from '../../../vectors/thresholds.js';

const folder = makeFolder();
let db: Database;

beforeAll(async () => {
  db = await open(path.join(folder, 'store'), { cacheSize: 100_000 });
  await db.load({ name: 'ledger', content: ledger(6000) }, { chunkSize: 4000 });
});
afterAll(async () => {
  await db.close();
  rmSync(folder, { recursive: true });
});

test('a thread takes parts of a long scan, and the answer has the same bytes', async ({ onTestFinished }) => {
  const before = { ...thresholds };
  Object.assign(thresholds, { crewMilliseconds: 0, partMilliseconds: 0 });
  onTestFinished(() => void Object.assign(thresholds, before));
  const all = (work: number) =>
    `count(//row[sum(for $i in 1 to ${work} return $i * price mod 7) > 99]), (${CUT_QUERIES.join('), (')})`;
  // The first scan must last until the other thread is ready.
  let work = 200;
  while (!/"partsElsewhere":[1-9]/.test(JSON.stringify(await db.explain(all(work), { threads: 2, analyze: true })))) {
    expect((work *= 4)).toBeLessThan(100_000);
  }
  const alone = await db.query(all(work), { threads: 1, disable: ['exchange'] }).text();
  expect(await db.query(all(work), { threads: 2 }).text()).toBe(alone);
});

test('a query that is cut reports its progress, and stops', async () => {
  const controller = new AbortController();
  const fractions: unknown[] = [];
  const onQueryProgress = ({ fraction }: { fraction?: number }) =>
    void (fractions.push(fraction) === 6 && controller.abort());
  const query = db.query(`//row[${ENDLESS.replace('= 7', '= price')} > 0]`, {
    threads: 2,
    signal: controller.signal,
    onQueryProgress,
  });
  await expect(query.text()).rejects.toMatchObject({ code: 'ABORTED' });
  expect(fractions).toEqual(Array(6).fill(0));
});

test.each([100_000, 1e9])(
  'distinct values keep their order and their count, with a budget of %i',
  async (memoryBudget) => {
    const values = '(//note, 1, //@kind, xs:float(1), //note/upper-case(.), //note/string())';
    const expected = [...new Set(await db.query(`${values} ! string()`).values())];
    expect(await db.query(`distinct-values(${values}) ! string()`, { memoryBudget }).values()).toEqual(expected);
    expect(await db.query(`count(distinct-values(${values}))`, { memoryBudget }).values()).toEqual([expected.length]);
  },
);

test('the last items of a sequence that is too long to hold are found', async () => {
  const query = '(for $r in //row, $i in 1 to 4000 return $i)[position() >= last() - 1]';
  expect(await db.query(query, { threads: 1 }).values()).toEqual([3999, 4000]);
});

test('a set of texts agrees with a JavaScript set', () => {
  const random = seeded(1);
  const [texts, plain] = [new TextSet(), new Set<string>()];
  for (let step = 0; step < 20_000; step++) {
    const text = ['a', 'é', '😀'][random(3)].repeat(random(random(500) === 0 ? 50_000 : 30)) + random(100);
    const keep = random(4) > 0;
    expect(texts.isNew(text, keep)).toBe(!plain.has(text));
    if (keep) plain.add(text);
  }
});
