/** One seed's worth of XPath 1.0: a document, and expressions whose values libxml2 and all our plans must agree on. */
import type { StoredNode } from '../../../store/read/stored-node.js';
import { Atomic, stringOf, type Item } from '../../../xquery/model/item.js';
import { comparePlans, plansWithout } from '../comparing.js';
import { items, SWITCHES } from '../running.js';
import { Dice } from './dice.js';
import { NAMESPACES, randomDocuments, randomlyCut, VALUES } from './documents.js';
import { abridged, askXmllint, LONGEST_EXPRESSION, nodeAt, type Answer, type Question } from './xmllint.js';
import { XPathGenerator, type ValueType } from './xpath.js';

export const CASES_PER_DOCUMENT = 100;
export const TYPES: readonly ValueType[] = ['nodes', 'nodes', 'nodes', 'nodes', 'boolean', 'number', 'string'];

/** Nodes are given by their `pre`. */
type Value = Exclude<Answer, string[]> | number[];

function answerOf(result: readonly Item[], type: ValueType): Value {
  if (type === 'nodes') return result.map((node) => (node as StoredNode).order);
  if (result.length !== 1 || !(result[0] instanceof Atomic)) return `${result.length} items`;
  const text = stringOf(result[0]);
  return type === 'string'
    ? abridged(text)
    : type === 'number'
      ? Number(text.replace('INF', 'Infinity'))
      : text === 'true';
}

/** libxml2 prints 15 digits of a number. */
function agree(ours: Value, theirs: Value): boolean {
  const close = typeof ours === 'number' && typeof theirs === 'number' && Math.abs(ours / theirs - 1) < 1e-11;
  return close || String(ours) === String(theirs);
}

export function disagreementsWithXmllint(seed: number): string[] {
  const dice = new Dice(seed);
  const [document] = randomDocuments(dice, 1, { values: VALUES, regular: dice.oneIn(4), decorated: !dice.oneIn(4) });
  const snapshot = randomlyCut(dice, [document]);
  const options = { xpath1: true, namespaces: NAMESPACES, document: dice.oneIn(2) ? '0.xml' : undefined };
  const cases: (Question & { ours: string })[] = [];
  while (cases.length < CASES_PER_DOCUMENT) {
    const [type, depth, own] = [dice.pick(TYPES), 1 + dice.below(3), dice.below(2 ** 30)];
    const [ours, text] = (['portable', 'libxml2'] as const).map((dialect) =>
      new XPathGenerator(new Dice(own), dialect).expression(type, depth),
    );
    if (Buffer.byteLength(text) <= LONGEST_EXPRESSION) cases.push({ type, text, ours });
  }
  const orders = new Map<string, number>();
  const orderAt = (place: string): number => {
    if (!orders.has(place)) orders.set(place, nodeAt(snapshot.node(0, 0), place).order);
    return orders.get(place)!;
  };
  return askXmllint(document, cases).flatMap((answer, index) => {
    const theirs = Array.isArray(answer) ? answer.map(orderAt).sort((a, b) => a - b) : answer;
    const { ours: query, type } = cases[index];
    const ours = answerOf(items(snapshot, query, options), type);
    const disagreement = agree(ours, theirs)
      ? comparePlans(snapshot, query, options, plansWithout([dice.pick(SWITCHES)])).disagreement
      : `${query}\n  twigdb: ${ours}\n  xmllint: ${theirs}`;
    return disagreement ? [`seed ${seed}: ${disagreement}\n  on ${document}`] : [];
  });
}
