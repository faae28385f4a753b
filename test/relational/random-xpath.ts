/** Random XPath of the kind that has a translation to SQL, and its comparison with the native answer. */
import { expect } from 'vitest';
import { sql } from '../../index.js';
import { Dice } from '../planner/random/dice.js';
import { NAMESPACES, NUMBERS, randomDocuments, VALUES } from '../planner/random/documents.js';
import { inMemory } from './in-memory.js';

export const QUERIES_PER_SEED = 50;

const AXES = [
  ...['child', 'descendant', 'descendant-or-self', 'parent', 'ancestor', 'ancestor-or-self', 'self', 'attribute'],
  ...['following', 'following-sibling', 'preceding', 'preceding-sibling'],
];
const TESTS = ['a', 'b', 'c', '*', '*', '*', 'node()', 'node()', 'node()', 'text()'];
const RARE_TESTS = [
  'p:a',
  'p:*',
  '*:b',
  'k',
  'comment()',
  'processing-instruction()',
  'processing-instruction(t)',
  'element(a)',
  'document-node()',
];
const OPERATORS = ['=', '=', '!=', '<', '<=', '>', '>='];
const TEXTS = [...VALUES, "it's", 'a\\b'];

function randomXPath(dice: Dice): string {
  const position = (): string => dice.pick(['1', '1', '2', '3', '1.5', 'last()', 'last() - 1']);
  const literal = (): string =>
    dice.oneIn(3) ? dice.pick(['0', '1', '2', '-1', '1.5', '1e1']) : `"${dice.pick(TEXTS)}"`;
  const condition = (depth: number): string => {
    const nodes = (): string => (dice.oneIn(5) ? '.' : path(depth - 1, dice.oneIn(8) ? '//a/' : ''));
    const simple = [
      nodes,
      nodes,
      () => `${nodes()} ${dice.pick(OPERATORS)} ${literal()}`,
      () => `${literal()} ${dice.pick(OPERATORS)} ${nodes()}`,
      () => (dice.oneIn(5) ? 'position() mod 2 = 1' : `position() ${dice.pick(OPERATORS)} ${position()}`),
    ];
    if (depth <= 0 || dice.oneIn(2)) return dice.either(...simple);
    return dice.oneIn(3)
      ? `not(${condition(depth - 1)})`
      : `(${condition(depth - 1)} ${dice.pick(['and', 'or', 'or'])} ${condition(depth - 1)})`;
  };
  const predicates = (depth: number): string =>
    depth < 0
      ? ''
      : dice.several(0, dice.pick([0, 1, 1, 2]), () => `[${dice.oneIn(3) ? position() : condition(depth)}]`).join('');
  const step = (depth: number): string => {
    if (dice.oneIn(6)) return dice.pick(['..', '@k', '@*', '@v', '*']) + predicates(depth);
    if (depth > 0 && dice.oneIn(8)) return `(${path(depth - 1, '')} | ${path(depth - 1, '')})${predicates(depth)}`;
    return `${dice.pick(AXES)}::${dice.pick(dice.oneIn(10) ? RARE_TESTS : TESTS)}${predicates(depth)}`;
  };
  const path = (depth: number, start: string): string =>
    start + dice.several(1, 2, () => step(depth)).join(dice.oneIn(6) ? '//' : '/');
  const absolute = (): string =>
    path(dice.below(3), dice.pick(['//', '//', '//*/', '//a/', '/*/', '//@*/', '//text()/']));
  return dice.oneIn(5) ? `(${absolute()} | ${absolute()})${predicates(1)}` : absolute();
}

/** `load` exports the node layout, and gives a way to run SQL. Returns how many answers were not empty. */
export async function compareSql(seed: number, queries: number, load): Promise<number> {
  const dice = new Dice(seed);
  const shape = { values: dice.oneIn(2) ? NUMBERS : TEXTS, regular: dice.oneIn(4), decorated: dice.oneIn(2) };
  const db = await inMemory(...randomDocuments(dice, 1 + dice.below(3), shape));
  const select = await load(db, { layout: 'nodes', partitions: dice.pick([1, 2, 3, 4, 16, 256]), replace: true });
  const idsOf = (xpath: string) => db.query(`(${xpath}) ! generate-id()`, { namespaces: NAMESPACES }).values();
  const ids = await idsOf('(/) | //node() | //@*');
  const pres = await select('SELECT pre FROM node ORDER BY pre');
  expect(pres.length).toBe(ids.length);

  let answered = 0;
  for (let compared = 0; compared < queries;) {
    const xpath = randomXPath(dice);
    // XPath fails on comparing a number with other text, where SQL finds no match.
    const expected = await idsOf(xpath).catch((error) =>
      /FORG0001|XPTY0004/.test(error.code) ? null : Promise.reject(error),
    );
    if (expected === null) continue;
    for (const partitions of [true, false]) {
      const found = await select(await sql(xpath, { namespaces: NAMESPACES, partitions }));
      expect(
        found.map((pre) => ids[pres.indexOf(pre)]),
        `seed ${seed}: ${xpath}`,
      ).toEqual(expected);
    }
    compared++;
    if (expected.length > 0) answered++;
  }
  return answered;
}
