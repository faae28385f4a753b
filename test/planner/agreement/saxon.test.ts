/** The canonical plan, which the other random tests trust, against Saxon. `npm run fuzz` makes longer runs. */
import { expect, test } from 'vitest';
import { RUN, seedsFor } from '../random/dice.js';
import { SaxonTally } from '../random/saxon-cases.js';
import { HAS_SAXON, NO_SAXON, Saxon } from '../random/saxon.js';
import { CASES_PER_STORE } from '../random/xquery-cases.js';

test('random queries have the answers that Saxon gives', RUN, async ({ skip, onTestFinished }) => {
  skip(!HAS_SAXON, NO_SAXON);
  const saxon = new Saxon();
  onTestFinished(() => saxon.close());
  const tally = new SaxonTally(saxon);
  for (const seed of seedsFor(200, CASES_PER_STORE)) await tally.run(seed);
  if (tally.disagreements.length > 0) expect.fail(tally.disagreements.slice(0, 5).join('\n\n'));
  expect(tally.answered / tally.cases).toBeGreaterThan(0.5);
});
