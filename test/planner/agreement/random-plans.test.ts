/**
 * The optimised plan against the canonical one: with normal and tiny thresholds, and with switches off.
 * `TWIGDB_CASES` makes the runs longer.
 */
import { expect, test } from 'vitest';
import { RUN, seedsFor } from '../random/dice.js';
import { CASES_PER_STORE, Tally } from '../random/plan-cases.js';

test.for([
  ['XPath 1.0', 'xpath1'],
  ['XPath under the rules of XQuery', 'xquery'],
] as const)('%s', RUN, ([, language]) => {
  const tally = new Tally();
  for (const seed of seedsFor(150, CASES_PER_STORE)) tally.run(language, seed);
  expect(tally.disagreements.slice(0, 5)).toEqual([]);
  expect(tally.answered / tally.cases).toBeGreaterThan(0.4);
});
