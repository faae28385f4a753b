/** Whole XQuery under all plans. `npm run fuzz` makes longer runs. */
import { expect, test } from 'vitest';
import { RUN, seedsFor } from '../random/dice.js';
import { CASES_PER_STORE, XQueryTally } from '../random/xquery-cases.js';
import { REWRITES } from '../running.js';

test('random queries have the answers of their canonical plans, and set off every rewrite', RUN, async () => {
  const tally = new XQueryTally();
  for (const seed of seedsFor(700, CASES_PER_STORE)) await tally.run(seed);
  const { cases, errors, empty, slow, disagreements } = tally;
  if (disagreements.length > 0) expect.fail(disagreements.slice(0, 5).join('\n\n'));
  expect((errors + empty) / cases).toBeLessThan(0.15);
  expect(slow / cases).toBeLessThan(0.01);
  expect([...tally.rewrites].sort()).toEqual(REWRITES.toSorted());
});
