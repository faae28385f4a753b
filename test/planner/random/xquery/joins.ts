/** A loop with a search inside it, in every spelling that should become a join, and in those just beside them. */
import { comparison, condition, keysOf } from './conditions.js';
import { temporaryTree } from './constructors.js';
import { elements, position, reachedFromAbove, stored } from './elements.js';
import { loopOver, loopOverValues, moreClauses, type Clauses } from './flwor.js';
import { callToSearch, globalElements } from './functions.js';
import { key, probe, smallInteger, someKind } from './keys.js';
import { result, summarized } from './results.js';
import { deeper, focused, freshName, from, looping, someNode, withSet, withValue } from './scope.js';
import type { Elements, Scope } from './scope.js';

/** Relates the innermost element of the scope to the variables around it. */
export function joinCondition(scope: Scope): string {
  const { dice } = scope;
  const node = scope.nodes[scope.nodes.length - 1];
  const compare = (): string => comparison(scope, node);
  const equal = (step: string): string => `${step} = ${probe(scope, node, 'untyped', false)}`;
  return dice.either(
    compare,
    compare,
    compare,
    () => equal(from(node, dice.pick(['@k', '@v', '*/@k']))),
    () => `${compare()} and ${compare()}`,
    () => `(${compare()} or ${compare()})`,
    () => `${equal(from(node, '@k'))} ${dice.pick(['and', 'or'])} ${equal(from(node, '@v'))}`,
    () => {
      const children = { ...node, text: from(node, '*'), size: 2 };
      const inside = focused(scope, children);
      return equal(`${children.text}[${comparison(inside, someNode(inside))}]/@k`);
    },
    () => `${compare()} and ${condition(deeper(scope), node)}`,
    () => `${condition(deeper(scope), node)} and ${compare()}`,
    () => condition(scope, node),
    () => condition(scope, node),
  );
}

/** `source[condition]`, sometimes with a position before or after it. */
export function search(scope: Scope, source: Elements): Elements {
  const { dice } = scope;
  const inside = focused(deeper(scope), source);
  const predicate = (): string => `[${joinCondition(inside)}]`;
  const place = (): string => `[${dice.oneIn(2) ? '1' : position(inside)}]`;
  const found = source.text + predicate();
  const text = dice.either(
    () => found,
    () => found,
    () => found,
    () => found + predicate(),
    () => found + place(),
    () => `(${found})${place()}`,
    () => source.text + place() + predicate(),
  );
  return { ...source, text, size: 2 };
}

function searchSource(scope: Scope): Elements {
  const { dice, sets, nodes } = scope;
  if (sets.length > 0 && !dice.oneIn(4)) return dice.pick(sets);
  return dice.either(
    () => stored(scope),
    () => stored(scope),
    () => (nodes.length > 0 ? reachedFromAbove(scope, someNode(scope)) : globalElements(scope)),
    () => (dice.oneIn(3) ? globalElements(scope) : elements(deeper(scope))),
  );
}

function outerLoop(outer: Scope): Clauses {
  const { dice } = outer;
  let [text, scope]: Clauses = ['', outer];
  if (dice.oneIn(3)) {
    const variable = freshName(outer);
    const source = dice.oneIn(2) ? temporaryTree(deeper(outer)) : elements(deeper(outer));
    [text, scope] = [`let ${variable} := ${source.text} `, withSet(outer, variable, source)];
  }
  const source = dice.oneIn(2) ? stored(scope) : elements(deeper(scope));
  const [loop, inside] = dice.oneIn(3) ? loopOverValues(deeper(scope)) : loopOver(scope, source);
  return [text + loop, { ...inside, depth: outer.depth }];
}

/** Looks values up by their place, or places by their value. */
function subscripts(scope: Scope, source: Elements): string {
  const { dice } = scope;
  const kind = someKind(scope);
  const values = `(${keysOf(scope, source, kind)})`;
  const index = freshName(scope);
  const node = someNode(scope);
  const counting = withValue(scope, index, 'integer');
  return dice.pick([
    `(for $wanted in ${key(scope, node, kind, false)} return index-of(${values}, $wanted))`,
    `(let $all := ${source.text}, $one := ${node.text} for ${index} in 1 to count($all) return ${index}[$all[${index}] is $one])`,
    `(for ${index} in 1 to 4 return ${source.text}[${position(counting)}])`,
    `(for ${index} in 1 to 4 return ${values}[${position(counting)}])`,
    `${values}[${smallInteger(scope)}]`,
  ]);
}

export function join(outer: Scope): string {
  const { dice } = outer;
  const [head, scope] = outerLoop(outer);
  const source = searchSource(scope);
  const finish = (clauses: Clauses): string => {
    const [text, last] = dice.oneIn(3) ? moreClauses(clauses, outer, 2) : clauses;
    return `${text} return ${result(deeper(last))}`;
  };
  const found = (): Elements => (dice.oneIn(5) ? callToSearch(scope, source) : search(scope, source));
  const [loop, paired] = loopOver(scope, source);
  const variable = freshName(scope);
  const test = (): string => joinCondition(deeper(paired));
  const member = paired.nodes[paired.nodes.length - 1].text;
  const tail = dice.either(
    () => finish([`${loop} where ${test()}`, paired]),
    () => finish([`${loop} where ${test()}`, paired]),
    () => `${loop} return if (${test()}) then ${result(deeper(paired))} else ${dice.pick(['()', '()', "'-'"])}`,
    () => `${loop} return if (not(${test()})) then () else ${result(deeper(paired))}`,
    () => finish(loopOver(scope, found())),
    () => `return ${summarized(scope, found())}`,
    () => `return ${summarized(scope, found())}`,
    () => `return count(${loop} where ${test()} return ${member})`,
    () => {
      const matches = dice.oneIn(3) ? { ...source, text: `(${loop} where ${test()} return ${member})` } : found();
      return finish([`let ${variable} := ${matches.text}`, withSet(scope, variable, matches)]);
    },
    () => finish([`where ${dice.pick(['exists', 'empty', 'not', ''])}(${found().text})`, scope]),
    () => {
      const holds = joinCondition(looping(deeper(scope), source, variable));
      return finish([`where ${dice.pick(['some', 'every'])} ${variable} in ${source.text} satisfies ${holds}`, scope]);
    },
    () => `return ${subscripts(scope, source)}`,
  );
  return `(${head} ${tail})`;
}
