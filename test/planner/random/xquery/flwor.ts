/** FLWOR expressions: any clauses in any order, with grouping and ordering. */
import { condition, keysOf } from './conditions.js';
import { temporaryTree } from './constructors.js';
import { elements } from './elements.js';
import { key, literal, someKind } from './keys.js';
import { result } from './results.js';
import { deeper, freshName, isCrowded, looping, repeated, someNode, STORE, withSet, withValue } from './scope.js';
import type { Elements, Kind, Scope } from './scope.js';

/** Some clauses, and the scope after them. */
export type Clauses = readonly [text: string, scope: Scope];

export function loopOver(scope: Scope, source: Elements): Clauses {
  const { dice } = scope;
  const variable = freshName(scope);
  const inside = looping(scope, source, variable);
  const head = `for ${variable}${dice.oneIn(14) ? ' allowing empty' : ''}`;
  if (!dice.oneIn(4)) return [`${head} in ${source.text}`, inside];
  const position = freshName(scope);
  return [`${head} at ${position} in ${source.text}`, withValue(inside, position, 'integer')];
}

export function loopOverValues(scope: Scope): Clauses {
  const { dice } = scope;
  const variable = freshName(scope);
  const source = elements(deeper(scope));
  const kind = someKind(scope);
  const [values, kindOfValues] = dice.either<[string, Kind]>(
    () => [dice.pick(['1 to 3', '0 to 5', 'reverse(1 to 4)', '(2, 1, 2, 3, 1)']), 'integer'],
    () => [`1 to count(${source.text})`, 'integer'],
    () => [`(${dice.several(2, 6, () => literal(scope, kind)).join(', ')})`, kind],
    () => [keysOf(scope, source, kind), kind],
    () => [distinct(scope, keysOf(scope, source, kind), kind), kind],
    () => [distinct(scope, keysOf(scope, source, 'untyped'), 'untyped'), 'untyped'],
  );
  const inside = withValue(repeated(scope, 5), variable, kindOfValues);
  if (!dice.oneIn(6)) return [`for ${variable} in ${values}`, inside];
  const position = freshName(scope);
  return [`for ${variable} at ${position} in ${values}`, withValue(inside, position, 'integer')];
}

/** The order of distinct values is left open. */
export function distinct({ draft }: Scope, values: string, kind: Kind): string {
  const text = `distinct-values(${values})`;
  return draft.portable
    ? `(for $each in ${text} order by ${kind === 'untyped' ? 'string($each)' : '$each'} return $each)`
    : text;
}

export function binding(scope: Scope): Clauses {
  const { dice } = scope;
  const variable = freshName(scope);
  const bind = (value: string, after: Scope): Clauses => [`let ${variable} := ${value}`, after];
  const bindElements = (source: Elements): Clauses => bind(source.text, withSet(scope, variable, source));
  const kind = someKind(scope);
  return dice.either(
    () => bindElements(elements(deeper(scope))),
    () => bindElements(elements(scope)),
    () => bindElements(isCrowded(scope) ? someNode(scope) : temporaryTree(deeper(scope))),
    () => bind(key(scope, someNode(scope), kind, true), withValue(scope, variable, kind)),
    () => bind(keysOf(scope, elements(deeper(scope)), kind), withValue(scope, variable, kind, false)),
    () => bind(result(deeper(scope)), { ...scope, others: [...scope.others, variable] }),
  );
}

function sortKey(scope: Scope): [string, Kind] {
  const { dice } = scope;
  const variables = scope.values.filter(({ single }) => single);
  if (variables.length > 0 && dice.oneIn(2)) {
    const { text, kind } = dice.pick(variables);
    return [text, kind];
  }
  if (scope.sets.length > 0 && dice.oneIn(3)) return [`count(${dice.pick(scope.sets).text})`, 'integer'];
  const kind = someKind(scope);
  return [key(scope, someNode(scope), kind, true), kind];
}

export function orderBy(scope: Scope): Clauses {
  const { dice } = scope;
  const modifiers = ['', '', ' descending', ' empty greatest', ' descending empty greatest', ' ascending empty least'];
  const keys = dice.several(1, dice.oneIn(3) ? 3 : 1, () => sortKey(scope)[0] + dice.pick(modifiers));
  return [`${scope.draft.portable || dice.oneIn(6) ? 'stable ' : ''}order by ${keys.join(', ')}`, scope];
}

/** After it, each variable that was bound since `outer` holds the values of a whole group. */
function groupBy(scope: Scope, outer: Scope): Clauses {
  const own = <Variable>(all: readonly Variable[], before: readonly Variable[]): Variable[] =>
    all.filter((each) => !before.includes(each));
  const keys = scope.dice.several(1, 2, () => [freshName(scope), ...sortKey(scope)] as const);
  const sets = [...own(scope.nodes, outer.nodes), ...own(scope.sets, outer.sets)];
  const grouped: Scope = {
    ...scope,
    nodes: outer.nodes,
    sets: [...outer.sets, ...sets.map(({ text, tree, size }) => ({ text, tree: lasting(tree), size: size * 2 }))],
    values: [
      ...outer.values,
      ...own(scope.values, outer.values).map((each) => ({ ...each, single: false })),
      ...keys.map(([text, , kind]) => ({ text, kind, single: true })),
    ],
  };
  // The order of groups is left open.
  const order = scope.draft.portable ? ` order by ${keys.map(([name]) => `${name} empty least`).join(', ')}` : '';
  return [`group by ${keys.map(([name, value]) => `${name} := ${value}`).join(', ')}${order}`, grouped];
}

/** A tree that is built or chosen inside a loop is another one in each round. */
export function lasting(tree: string | null): string | null {
  return tree === STORE ? STORE : null;
}

/** Adds up to `most` clauses of any kind to those that began in `outer`. */
export function moreClauses([first, start]: Clauses, outer: Scope, most: number): Clauses {
  const { dice } = outer;
  let text = first;
  let scope = start;
  const where = (): Clauses => [`where ${condition(deeper(scope))}`, scope];
  const loop = (): Clauses => (isCrowded(scope) ? where() : loopOver(scope, elements(deeper(scope))));
  const count = (): Clauses => {
    const variable = freshName(scope);
    return [`count ${variable}`, withValue(scope, variable, 'integer')];
  };
  for (let left = dice.below(most + 1); left > 0; left--) {
    const [clause, after] = dice.either(
      loop,
      loop,
      where,
      where,
      () => binding(scope),
      () => binding(scope),
      () => orderBy(scope),
      () => orderBy(scope),
      // Saxon 9.9 loses items in a second grouping.
      () => (outer.draft.portable && text.includes('group by') ? where() : groupBy(scope, outer)),
      () => (isCrowded(scope) || dice.oneIn(2) ? count() : loopOverValues(scope)),
    );
    text += ` ${clause}`;
    scope = after;
  }
  return [text, scope];
}

function clauses(outer: Scope): Clauses {
  const loop = (): Clauses => loopOver(outer, elements(outer));
  const first = outer.dice.either(
    loop,
    loop,
    loop,
    () => loopOverValues(outer),
    () => binding(outer),
  );
  return moreClauses(first, outer, 3);
}

export function flwor(outer: Scope): string {
  const [text, scope] = clauses(outer);
  return `(${text} return ${result(deeper(scope))})`;
}

/** A grouping of which only aggregates are asked, so that it may keep no members. */
export function tallies(outer: Scope): string {
  const { dice } = outer;
  const [first, start] = loopOver(outer, elements(outer));
  const [text, scope] = dice.oneIn(3) ? loopOver(start, elements(deeper(start))) : ['', start];
  const members = dice.pick(scope.nodes).text;
  const number = (): string => key(scope, dice.pick(scope.nodes), 'integer', true);
  const [name, value] = [freshName(scope), freshName(scope)];
  const aggregate = (): string =>
    dice.either(
      () => `count(${members}${dice.pick(['', '/*', '//b', '/@k', '[@k]', '/*[1]', '/..', '[2]', '/*/@*'])})`,
      () => `${dice.pick(['sum', 'min', 'max', 'avg'])}(${value})`,
      () =>
        `${dice.pick(['sum', 'min', 'max'])}(${members}${dice.pick(['/count(*)', ' ! count(.//*)', '/*/count(@*)'])})`,
      () => `max(${members}/@k/string())`,
    );
  const where = dice.oneIn(3) ? `where count(${members}) > 1` : '';
  const grouping = `let ${value} := ${number()} group by ${name} := ${sortKey(scope)[0]} ${where}`;
  const order = scope.draft.portable ? `order by ${name} empty least` : '';
  return `(${first} ${text} ${grouping} ${order} return (${name}, ${dice.several(1, 3, aggregate).join(', ')}))`;
}

export function flworOfElements(outer: Scope): Elements {
  const [text, scope] = clauses(outer);
  const returned = outer.dice.oneIn(3) ? elements(deeper(scope)) : someNode(scope);
  const size = Math.ceil((returned.size * scope.rows) / outer.rows);
  return { text: `(${text} return ${returned.text})`, tree: lasting(returned.tree), size };
}
