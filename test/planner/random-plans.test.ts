/** The optimised plan against the canonical one, and with each switch off. `TWIGDB_CASES` makes the runs longer. */
import { expect, test } from 'vitest';
import { REWRITES } from '../../planner/rewrites/switches.js';
import { RUN, seedsFor } from './random/dice.js';
import { CASES_PER_STORE, Tally, type Language } from './random/plan-cases.js';

function agreeing(language: Language, cases: number): Tally {
  const tally = new Tally();
  for (const seed of seedsFor(cases, CASES_PER_STORE)) tally.run(language, seed);
  expect(tally.disagreements.slice(0, 5)).toEqual([]);
  expect(tally.answered / tally.cases).toBeGreaterThan(0.4);
  return tally;
}

test('XPath 1.0', RUN, () => void agreeing('xpath1', 150));

test('XPath under the rules of XQuery', RUN, () => void agreeing('xquery', 150));

test('tree patterns and FLWOR expressions, which set off every rewrite', RUN, () => {
  expect([...agreeing('flwor', 300).rewrites].sort()).toEqual(REWRITES.toSorted());
});
