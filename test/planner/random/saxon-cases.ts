/** One seed's worth of XQuery, on which Saxon and the canonical plan must agree. */
import { stringOf, type Atomic } from '../../../xquery/model/item.js';
import { difference, isAllowed } from '../comparing.js';
import { isError, items, outcome } from '../running.js';
import { Dice } from './dice.js';
import { NAMESPACES, storeOf } from './documents.js';
import { unmarked } from '../risks.js';
import type { Saxon } from './saxon.js';
import { shrinkQuery } from './shrink.js';
import { CASES_PER_STORE, randomCollection, SHRINKING_PATIENCE } from './xquery-cases.js';
import { randomQuery } from './xquery/query.js';

const PREFIXES = {
  ...NAMESPACES,
  map: 'http://www.w3.org/2005/xpath-functions/map',
  array: 'http://www.w3.org/2005/xpath-functions/array',
  err: 'http://www.w3.org/2005/xqt-errors',
};

/**
 * Describes items by their type, place, names and content, so that the serialisers play no part. Prefixes that no name
 * uses are left out, since Saxon 9.9 loses some of them when it copies an element.
 */
const DESCRIBING = `${Object.entries(PREFIXES)
  .map(([prefix, uri]) => `declare namespace ${prefix} = '${uri}';`)
  .join(' ')}
declare function local:content($n as node()) as xs:string {
  if ($n/(self::* | self::document-node())) then string-join((
    '<', name($n), '=', namespace-uri($n),
    for $a in $n/@* order by name($a) return local:content($a),
    '>', $n/node() ! local:content(.), '</>'))
  else concat('[', name($n), '=', namespace-uri($n), ' ', $n, ']')
};
declare function local:describe($item) as xs:string {
  typeswitch ($item)
    case node() return concat(path($item), local:content($item))
    case xs:integer return 'integer ' || $item
    case xs:decimal return 'decimal ' || $item
    case xs:double return 'double ' || $item
    case xs:float return 'float ' || $item
    case xs:string return 'string ' || $item
    case xs:untypedAtomic return 'untyped ' || $item
    default return 'other ' || $item
};
`;
const BODY = '(: body :)';

function describing(query: string): string {
  const [prolog, body] = query.split(BODY);
  return `${DESCRIBING}${prolog} string-join(for $described in (${body}) return local:describe($described), ' | ')`;
}

export class SaxonTally {
  readonly disagreements: string[] = [];
  cases = 0;
  /** The cases in which both gave a result that is not empty. */
  answered = 0;

  constructor(private readonly saxon: Saxon) {}

  get summary(): string {
    return `${this.cases} queries, ${this.disagreements.length} differ (${this.answered} have a result in both)`;
  }

  async run(seed: number): Promise<void> {
    const dice = new Dice(seed);
    const { values, documents } = randomCollection(dice);
    const snapshot = storeOf(documents, {});
    await this.saxon.load(documents);
    const canonicalOf = (query: string, patience?: number): string => {
      const options = { optimize: false, document: '0.xml', patience };
      return outcome(() => stringOf(items(snapshot, describing(query), options)[0] as Atomic));
    };
    const compare = async (marked: string, ours: string): Promise<string | null> => {
      const theirs = await this.saxon.query(describing(unmarked(marked)));
      // Saxon may evaluate things in another order, and so meet a marked error that the canonical plan does not.
      if (isError(theirs) && marked.includes('«')) return null;
      if (theirs === 'error INTERNAL') return null;
      if (isAllowed(theirs, ours, marked, canonicalOf)) return null;
      const [one, other] = difference(ours, theirs);
      return `${unmarked(marked)}\n  twigdb: ${one}\n  Saxon: ${other}`;
    };
    for (let i = 0; i < CASES_PER_STORE; i++) {
      const { prolog, body } = randomQuery(dice, values, true);
      const query = prolog + BODY + body;
      const ours = canonicalOf(unmarked(query), SHRINKING_PATIENCE);
      if (ours === 'error TIMEOUT') continue;
      const disagreement = await compare(query, ours);
      this.cases++;
      if (disagreement === null) {
        if (ours !== '' && !isError(ours)) this.answered++;
        continue;
      }
      const kindOf = (text: string): string => String(text.match(/"error \w+"/g));
      let smallest = disagreement;
      await shrinkQuery(query, async (text) => {
        const answer = text.includes(BODY) ? canonicalOf(unmarked(text), SHRINKING_PATIENCE) : 'error XPST0003';
        const found = isError(answer) && answer !== ours ? null : await compare(text, answer);
        if (found === null || kindOf(found) !== kindOf(disagreement)) return false;
        smallest = found;
        return true;
      });
      this.disagreements.push(
        `seed ${seed}, case ${i}: ${disagreement}\nSHRUNK: ${smallest}\n  on ${documents.join('\n  and ')}`,
      );
    }
  }
}
