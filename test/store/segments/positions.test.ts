/** A document whose positions pass what 32 bits can hold. */
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EMPTY_CATALOG } from '../../../store/catalog/catalog.js';
import { CUT_QUERIES, ledger } from '../../support/ledger.js';
import { testFolder } from '../../support/command.js';
import { useTinyThresholds } from '../../support/thresholds.js';
import { using } from '../durability/scenario.js';

const QUERIES = [
  ...CUT_QUERIES,
  '/',
  '//row[last()]',
  '(//note | //price)[. >> //row[@id = "r150"]]/..',
  '//@id/root()/*/name()',
];

function answersFrom(nextPre: number): Promise<unknown[]> {
  Object.assign(EMPTY_CATALOG, { nextPre });
  return using(path.join(testFolder(), 'store'), async (db) => {
    await db.load({ name: 'ledger', content: ledger(200) }, { chunkSize: 500 });
    const answers: unknown[] = [(await db.check()).faults];
    for (const tiny of [false, true]) {
      useTinyThresholds(tiny);
      for (const query of QUERIES) answers.push(await db.query(query, { threads: 1 }).text());
    }
    useTinyThresholds(false);
    return answers;
  });
}

test.each([2 ** 31, 2 ** 32, 2 ** 40])('answers are the same across position %i', async (boundary) => {
  onTestFinished(() => void Object.assign(EMPTY_CATALOG, { nextPre: 0 }));
  expect(await answersFrom(boundary - 700)).toEqual(await answersFrom(0));
});
