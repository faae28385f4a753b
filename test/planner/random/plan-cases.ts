/** One seed's worth of XPath on a store of several documents, on which all plans must agree. */
import { xsDouble, xsString, type Sequence } from '../../../xquery/model/item.js';
import { comparePlans, plansWithout } from '../comparing.js';
import { isError, items, SWITCHES } from '../running.js';
import { Dice } from './dice.js';
import { DOUBLES, NAMESPACES, NUMBERS, randomDocuments, randomlyCut, VALUES } from './documents.js';
import { XPathGenerator } from './xpath.js';
import { TYPES } from './xpath1-cases.js';

export const CASES_PER_STORE = 25;
export type Language = 'xpath1' | 'xquery';

/** What a run has found, and enough figures to show that it tested something. */
export class Tally {
  readonly disagreements: string[] = [];
  cases = 0;
  /** The cases with neither an error nor an empty result. */
  answered = 0;

  run(language: Language, seed: number): void {
    const dice = new Dice(seed);
    const values = dice.pick([NUMBERS, DOUBLES, language === 'xpath1' ? VALUES : NUMBERS, [...VALUES, ...DOUBLES]]);
    const documents = randomDocuments(dice, 1 + dice.below(3), {
      values,
      regular: dice.oneIn(2),
      decorated: dice.oneIn(2),
    });
    const snapshot = randomlyCut(dice, documents);
    const variables = new Map<string, Sequence>([
      ['set', items(snapshot, '//b[1] | //a[2]/@k')],
      ['number', [xsDouble(2)]],
      ['text', [xsString('1')]],
    ]);
    const document = dice.oneIn(3) ? '0.xml' : undefined;
    const options = { xpath1: language === 'xpath1', namespaces: NAMESPACES, variables, document };
    for (let i = 0; i < CASES_PER_STORE; i++) {
      const query = new XPathGenerator(dice, language, ['$set'])
        .expression(dice.pick(TYPES), 1 + dice.below(3))
        .replace('[2]', '[$number]')
        .replace("'1'", '$text');
      const plans = plansWithout(dice.several(3, 3, () => dice.pick(SWITCHES)));
      const { canonical, disagreement } = comparePlans(snapshot, query, options, plans);
      if (disagreement) this.disagreements.push(`seed ${seed}: ${disagreement}\n  on ${documents.join('\n  and ')}`);
      this.cases++;
      if (canonical !== '' && !isError(canonical)) this.answered++;
    }
  }
}
