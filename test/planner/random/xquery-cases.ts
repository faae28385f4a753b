/** One seed's worth of XQuery on a store of several documents, on which all plans must agree. */
import { comparePlans, resultOf, type Verdict } from '../comparing.js';
import { isError, rewritesOf, SWITCHES, type RunOptions } from '../running.js';
import { Dice } from './dice.js';
import { DOUBLES, NAMESPACES, NUMBERS, randomBlockSizes, randomDocuments, storeOf, VALUES } from './documents.js';
import { unmarked } from '../risks.js';
import { shrinkDocument, shrinkQuery } from './shrink.js';
import { randomQuery } from './xquery/query.js';

export const CASES_PER_STORE = 25;
const CANONICAL_PATIENCE = 400;
const PATIENCE = 60_000;
/** A query that is cut down may never end. */
export const SHRINKING_PATIENCE = 500;

/** Documents with few different values, so that joins find something. */
export function randomCollection(dice: Dice): { values: string[]; documents: string[] } {
  const pool = dice.pick([NUMBERS, NUMBERS, DOUBLES, VALUES]);
  const values = ['1', '2', ...dice.several(1, 4, () => dice.pick(pool))];
  const count = dice.pick([1, 1, 2, 3]);
  const shape = { values, regular: dice.oneIn(2), decorated: dice.oneIn(2) };
  const documents = randomDocuments(dice, count, shape);
  const elements = documents.join('').split('</').length;
  return elements > 45 && !dice.oneIn(8) ? randomCollection(dice) : { values, documents };
}

/** A query and its canonical result. One that finds nothing is drawn again, up to twice. */
function drawQuery(dice: Dice, values: readonly string[], run: (query: string) => string): [string, string] {
  for (let tries = 1; ; tries++) {
    const { prolog, body } = randomQuery(dice, values, false);
    const result = run(unmarked(prolog + body));
    if (tries === 3 || result !== '') return [prolog + body, result];
  }
}

/** What a run has found, and enough figures to show that it tested something. */
export class XQueryTally {
  readonly disagreements: string[] = [];
  readonly rewrites = new Set<string>();
  cases = 0;
  errors = 0;
  empty = 0;
  /** The queries that were left out, because their canonical plan takes too long. */
  slow = 0;

  get summary(): string {
    const { cases, errors, empty, slow, disagreements } = this;
    return `${cases} queries, ${disagreements.length} differ (${errors} raise errors, ${empty} are empty, ${slow} more were too slow)`;
  }

  async run(seed: number): Promise<void> {
    const dice = new Dice(seed);
    const { values, documents } = randomCollection(dice);
    const sizes = randomBlockSizes(dice);
    const snapshot = storeOf(documents, sizes);
    const options = { namespaces: NAMESPACES, document: dice.oneIn(3) ? '0.xml' : undefined, patience: PATIENCE };
    for (let i = 0; i < CASES_PER_STORE; i++) {
      // Each case has its own dice, so that one that is left out does not change the others.
      const own = new Dice(dice.below(2 ** 30));
      const [query, canonical] = drawQuery(own, values, (text) =>
        resultOf(snapshot, text, { ...options, optimize: false, patience: CANONICAL_PATIENCE }),
      );
      const disable = own.several(1, 3, () => own.pick(SWITCHES));
      const plans: RunOptions[] = [{}, { tiny: true }];
      if (own.oneIn(2)) plans.push({ disable, tiny: own.oneIn(3) });
      if (own.oneIn(16)) plans.push({ optimize: false, tiny: true });
      if (canonical === 'error TIMEOUT') {
        this.slow++;
        continue;
      }
      const verdict = comparePlans(snapshot, query, options, plans, canonical);
      this.cases++;
      if (isError(verdict.canonical)) this.errors++;
      else if (verdict.canonical === '') this.empty++;
      else if (seed % 4 === 0 || this.cases < 1000) {
        for (const name of rewritesOf(snapshot, unmarked(query), options)) this.rewrites.add(name);
      }
      if (verdict.plan === undefined) continue;
      const hurried = { ...options, patience: SHRINKING_PATIENCE };
      const compare = (text: string, texts: readonly string[]): Verdict =>
        comparePlans(storeOf(texts, sizes), text, hurried, [verdict.plan!]);
      const small = this.disagreements.length < 5 ? await shrunk(query, documents, verdict, compare) : '';
      const store = `on ${documents.join('\n  and ')}\n  cut by ${JSON.stringify(sizes)}, from ${options.document ?? 'all'}`;
      this.disagreements.push(`seed ${seed}, case ${i}: ${verdict.disagreement}\n  ${store}${small}`);
    }
  }
}

/** Describes a smaller query and smaller documents that fail in the same way. */
async function shrunk(
  query: string,
  documents: readonly string[],
  first: Verdict,
  compare: (query: string, documents: readonly string[]) => Verdict,
): Promise<string> {
  const errorIn = ({ canonical }: Verdict): string => (isError(canonical) ? canonical : '');
  const fails = (text: string, texts: readonly string[]): boolean => {
    const verdict = compare(text, texts);
    return verdict.disagreement?.includes('TIMEOUT') === false && errorIn(verdict) === errorIn(first);
  };
  if (!fails(query, documents)) return '';
  const small = await shrinkQuery(query, (text) => fails(text, documents));
  const texts = [...documents];
  texts.forEach(
    (text, index) => (texts[index] = shrinkDocument(text, (less) => fails(small, texts.with(index, less)))),
  );
  return `\nSHRUNK: ${compare(small, texts).disagreement?.replace(/(?<=\S) {2,}/g, ' ')}\n  on ${texts.join('\n  and ')}`;
}
