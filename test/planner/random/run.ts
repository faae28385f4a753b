/** `npm run fuzz -- [--cases N] [--seed N] [--saxon]` runs random XQuery, and prints each difference as it is found. */
import { parseArgs } from 'node:util';
import { SaxonTally } from './saxon-cases.js';
import { HAS_SAXON, NO_SAXON, Saxon } from './saxon.js';
import { XQueryTally } from './xquery-cases.js';

const SEEDS_BETWEEN_REPORTS = 40;

const { values } = parseArgs({
  options: {
    cases: { type: 'string', default: '1000' },
    seed: { type: 'string', default: '1' },
    saxon: { type: 'boolean', default: false },
  },
});
const [cases, firstSeed] = [Number(values.cases), Number(values.seed)];
if (!(cases > 0) || !Number.isInteger(firstSeed)) throw new Error('--cases and --seed take whole numbers.');
if (values.saxon && !HAS_SAXON) throw new Error(NO_SAXON);

const saxon = values.saxon ? new Saxon() : null;
const tally = saxon ? new SaxonTally(saxon) : new XQueryTally();
for (let seed = firstSeed; tally.cases < cases; seed++) {
  const known = tally.disagreements.length;
  await tally.run(seed);
  for (const disagreement of tally.disagreements.slice(known)) console.log(`${disagreement}\n`);
  const isLast = tally.cases >= cases;
  if (isLast || seed % SEEDS_BETWEEN_REPORTS === 0) console.log(`Seeds ${firstSeed} to ${seed}: ${tally.summary}`);
}
saxon?.close();
process.exitCode = tally.disagreements.length > 0 ? 1 : 0;
