/** Conditions and counts that have a shortcut of their own, in every spelling, on random stores. */
import { expect, test } from 'vitest';
import { comparePlans, plansWithout } from '../comparing.js';
import { Dice, seedsFor } from '../random/dice.js';
import { DOUBLES, NAMESPACES, randomDocuments, randomlyCut, VALUES } from '../random/documents.js';
import { mayFail, mayFailToCompare } from '../risks.js';

const CASES_PER_STORE = 30;

function randomQuery(dice: Dice): string {
  const nodes = (): string => dice.pick(['//a', '//b', '//*', '//node()', '//@*', '/*/*']);
  const key = (): string => dice.pick(['@k', '@k', '.', '*/@v', 'text()', '@*']);
  const operator = (): string => dice.pick(['=', '!=', '<', '<=', '>', '>=']);
  const axis = (): string => dice.pick(['preceding', 'following']) + dice.pick(['', '-sibling']);
  const many = (): string =>
    dice.pick(['//@*', '//text()', '(//@k, //@v, //text()) ! number()', '(-9 to 9)', '//node() ! string()']);
  const condition = (): string =>
    dice.either(
      () => `${key()} = ${axis()}::${dice.pick(['a', '*', 'node()', '*[@v]'])}/${key()}`,
      () => mayFailToCompare(`${axis()}::*/${key()}[. != '1']`, '=', dice.pick([key(), 'name()', 'count(*)'])),
      () =>
        `${dice.pick(['name', 'local-name', 'namespace-uri'])}() ${dice.pick(['=', '!='])} '${dice.pick(['a', 'p:a', 's:a', 'p:k', 't', '', 'urn:p'])}'`,
      () => `. ${dice.pick(['=', '!='])} ${dice.pick(["''", "'1'", "'12'", "'é😀'", "('1', '2', '21', '10', 'x')"])}`,
      () => mayFailToCompare(key(), operator(), many()),
      () =>
        `normalize-space(${dice.pick(['', '.', '@k', 'self::a', 'string(@v)'])})${dice.pick(['', " = ''", " != ''", " = '1'", " != '12'", " = '1 2'"])}`,
      () => `string-length(normalize-space()) ${dice.pick(['=', '>', '!=', '<'])} ${dice.below(2)}`,
      () =>
        `${dice.pick(['name', 'local-name'])}(${dice.pick(['..', '../..', 'ancestor::*[2]'])}) = ${dice.pick(['name()', "'a'", "'p:a'"])}`,
      () =>
        `count(${dice.pick(['ancestor::*', 'ancestor-or-self::node()', `${axis()}::*`, `${axis()}::a[2]`, '*/node()'])}) = ${dice.below(3)}`,
      () => `substring-${dice.pick(['before', 'after'])}(., '${dice.pick(['1', '12', '.', ''])}')`,
    );
  return dice.either(
    () => `${nodes()}[${condition()}]`,
    () => `${nodes()}[not(${condition()})]`,
    () => `${nodes()} ! count(*[${condition()} or ${condition()}])`,
    () => `${nodes()} ! (${mayFailToCompare('.//@*', operator(), many())})`,
    () =>
      `count(for $x in ${nodes()}, $y in ${dice.pick(['$x/*', '//none', '//b[@k = $x/@k]'])} return ${dice.pick(['$x', '$y', '$x/@*', '()', mayFail('integer', '1 idiv count($x/*)')])})`,
    () =>
      `${dice.pick(['sum', 'min', 'max', 'avg'])}((${nodes()} ! count(*), ${dice.pick(['()', '9007199254740991', '0.5', '-3'])}))`,
  );
}

test('all plans agree', () => {
  const disagreements = seedsFor(240, CASES_PER_STORE).flatMap((seed) => {
    const dice = new Dice(seed);
    const shape = { values: dice.pick([VALUES, DOUBLES]), regular: dice.oneIn(4), decorated: true };
    const snapshot = randomlyCut(dice, randomDocuments(dice, 1 + dice.below(2), shape));
    return Array.from({ length: CASES_PER_STORE }, () => {
      const options = { xpath1: dice.oneIn(3), namespaces: NAMESPACES };
      const { disagreement } = comparePlans(snapshot, randomQuery(dice), options, plansWithout(['semi-joins']));
      return disagreement ? [`seed ${seed}, xpath1 ${options.xpath1}: ${disagreement}`] : [];
    }).flat();
  });
  expect(disagreements.slice(0, 8)).toEqual([]);
});
