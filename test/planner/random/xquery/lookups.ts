/**
 * The plainest joins, over every kind of source and key, with all their matches in the result. Most joins of `joins.ts`
 * are too involved for an index, or show too little of what it finds.
 */
import { comparison, keysOf } from './conditions.js';
import { temporaryTree } from './constructors.js';
import { stored } from './elements.js';
import { loopOver, loopOverValues, type Clauses } from './flwor.js';
import { joinCondition } from './joins.js';
import { areComparable, literal, probe, someKind } from './keys.js';
import { focused, freshName, type Elements, type Scope } from './scope.js';

/** `$all[key = probe]`, and the same as a loop. */
function searchOfElements(scope: Scope, all: Elements): string {
  const { dice } = scope;
  const test = (inside: Scope): string =>
    dice.oneIn(4) ? joinCondition(inside) : comparison(inside, inside.nodes[inside.nodes.length - 1]);
  if (dice.oneIn(2)) return `${all.text}[${test(focused(scope, all))}]${dice.oneIn(6) ? '[1]' : ''}`;
  const [loop, inside] = loopOver(scope, all);
  const member = inside.nodes[inside.nodes.length - 1].text;
  return dice.oneIn(3)
    ? `${loop} return if (${test(inside)}) then ${member} else ()`
    : `${loop} where ${test(inside)} return ${member}`;
}

/** A sequence of values, arrays or both with nodes, and a search of it under the name `variable`. */
function searchOfValues(outer: Scope, scope: Scope, source: Elements, variable: string): [string, string] {
  const { dice } = scope;
  const kind = scope.values.length > 0 ? scope.values[0].kind : someKind(scope);
  const keys = (): string => keysOf(outer, source, areComparable(kind, 'string') && dice.oneIn(2) ? 'untyped' : kind);
  const values = dice.either(
    keys,
    () => `${keys()}, ${literal(scope, kind)}`,
    () => `${literal(scope, kind)}, ${keys()}, ${keys()}`,
    () => `(${keys()}) ! [., ${literal(scope, kind)}]`,
  );
  const wanted = freshName(scope);
  const search = `${variable}[. ${dice.pick(['=', '=', '=', '<', '>=', '!='])} ${wanted}]`;
  return [`(${values})`, `let ${wanted} := ${probe(scope, source, kind, false)} return data(${search})`];
}

export function lookup(scope: Scope): string {
  const { dice } = scope;
  const outer = { ...scope, depth: 0 };
  const variable = freshName(outer);
  const source = dice.oneIn(2) ? temporaryTree(outer) : stored(outer);
  const [loop, inside]: Clauses = dice.oneIn(2) ? loopOverValues(outer) : loopOver(outer, stored(outer));
  const [all, search] = dice.oneIn(4)
    ? searchOfValues(outer, inside, source, variable)
    : [source.text, searchOfElements(inside, { ...source, text: variable })];
  return `let ${variable} := ${all} ${loop} return ${dice.pick([`count(${search})`, `('|', ${search})`])}`;
}
