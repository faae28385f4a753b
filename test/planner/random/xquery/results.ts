/** Expressions of any type that can be printed: what a query, a `return` or a function gives. */
import { mayFail } from '../../risks.js';
import { condition, keysOf } from './conditions.js';
import { constructedElement } from './constructors.js';
import { elements, position } from './elements.js';
import { distinct, flwor } from './flwor.js';
import { callForResult } from './functions.js';
import { usingFunctionItems } from './function-items.js';
import { join } from './joins.js';
import { dares, key, someKind } from './keys.js';
import { usingArray, usingMap } from './maps-and-arrays.js';
import { deeper, focused, from, isCrowded, someNode, unfocused, type Elements, type Scope } from './scope.js';

/** Shows which elements were found, or at least how many. */
export function summarized(scope: Scope, source: Elements): string {
  const { dice } = scope;
  const { text } = source;
  const numbers = (): string => keysOf(scope, source, dice.pick(['integer', 'number']));
  return dice.either(
    () => text,
    () => text,
    () => `count(${text})`,
    () => `count(${text})`,
    () => `${dice.pick(['exists', 'empty', 'boolean'])}(${text})`,
    () => `(${keysOf(scope, source, someKind(scope))})`,
    () => `string-join(${keysOf(scope, source, 'string')}, ',')`,
    () => `${dice.pick(['sum', 'sum', 'min', 'max'])}(${numbers()})`,
    () => dice.pick([`avg(${text} ! number(@k))`, `max(${text} ! string(@k))`, `count(distinct-values(${numbers()}))`]),
    () => distinct(scope, keysOf(scope, source, 'string'), 'string'),
    () => `<g n="{ count(${text}) }">{ ${text} }</g>`,
  );
}

/** What can be asked of a node, beside its keys. */
function property(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const steps = [
    ...['name()', 'string()', 'path()', 'namespace-uri()', '@*', 'node()', 'text()', '..', 'has-children()'],
    ...['count(ancestor::node())', 'count(preceding::node())', 'count(following::node())', 'count(.//node())'],
    ...['preceding::text()[1]', 'following::*[@k][1]', 'following-sibling::node()[1]', 'ancestor::*[2]/name()'],
    ...["string-join(ancestor-or-self::*/name(), '/')", 'sort(in-scope-prefixes(.))', '@k/..', 'root()/name()'],
    ...['(@*, node())/path()', 'deep-equal(*[1], *[last()])', "lang('en')", "namespace-uri-for-prefix('p', .)"],
  ];
  return `(${from(node, dice.pick(steps))})`;
}

function variable(scope: Scope): string {
  const { dice, nodes, sets, values, others } = scope;
  const names = [...[...nodes, ...sets, ...values].map(({ text }) => text), ...others];
  return names.length === 0 ? '1' : dice.oneIn(3) ? `(${names.slice(-3).join(', ')})` : dice.pick(names);
}

/** The error is always needed for the value of the `try`, so no plan may skip it. */
function caught(outer: Scope): string {
  const { dice } = outer;
  const scope = { ...deeper(outer), safe: true };
  const node = someNode(scope);
  const k = from(node, '@k');
  const failing = dice.either(
    () => `xs:integer(${k}) idiv count(${from(node, 'a')})`,
    () => `sum(${elements(scope).text} ! xs:integer(@v))`,
    () => `(if (${condition(scope)}) then error(xs:QName('err:USER0001'), 'no', string(${k})) else ${result(scope)})`,
    () => `string-join(for $each in ${elements(scope).text} return string(xs:decimal($each/@k)))`,
    () => `name(exactly-one(${from(node, '*')}))`,
  );
  const first = dice.pick(['', '', "catch err:FOAR0001 { 'zero' }", 'catch err:USER0001 { $err:value }']);
  // Where two things fail, a plan may meet either first. So all plans must give one answer for both.
  const last = failing.includes(' idiv ') || dice.oneIn(2) ? result(scope) : 'local-name-from-QName($err:code)';
  return `(try { ${failing} } ${failing.includes(' idiv ') ? '' : first} catch * { ${last} })`;
}

function branching(scope: Scope): string {
  const { dice } = scope;
  const inner = (): string => result(deeper(scope));
  const node = someNode(scope);
  const otherwise = (): string => (dice.oneIn(2) ? '()' : inner());
  return dice.either(
    () => `(if (${condition(deeper(scope))}) then ${inner()} else ${otherwise()})`,
    () => `(if (${condition(deeper(scope))}) then ${inner()} else ${otherwise()})`,
    () =>
      `(switch (name(${node.text})) case 'a' return ${inner()} case 'b' case 'c' return 2 default return ${otherwise()})`,
    () =>
      `(for $item in ${inner()} return typeswitch ($item) case $it as element(a) return $it/@k case node() return name($item) ` +
      `case xs:integer | xs:boolean return $item default $it return string($it))`,
  );
}

/** Takes a part of a sequence, so that a plan may stop early. */
function limited(scope: Scope, sequence: string): string {
  return scope.dice.pick([
    `${sequence}[${position(unfocused(scope))}]`,
    `${sequence}[position() <= 3]`,
    `subsequence(${sequence}, 2, 2)`,
    `${scope.dice.pick(['head', 'tail', 'reverse', 'count', 'exists'])}(${sequence})`,
    `insert-before(${sequence}, 2, 'new')`,
    `${sequence}[. instance of ${scope.dice.pick(['node()', 'xs:anyAtomicType'])}]`,
  ]);
}

/** A predicate or `!` may follow its text. */
export function result(scope: Scope): string {
  const { dice } = scope;
  const node = someNode(scope);
  if (dares(scope) && dice.oneIn(4)) return `(${mayFail('text', `string(exactly-one(${from(node, '@v')}))`)})`;
  const simple = [
    () => variable(scope),
    () => variable(scope),
    () => `(${key(scope, node, someKind(scope), false)})`,
    () => property(scope, node),
    () => summarized(scope, scope.sets.length > 0 && dice.oneIn(2) ? dice.pick(scope.sets) : elements(scope)),
  ];
  if (scope.depth < 0 || scope.rows > 400 || (scope.depth === 0 && dice.oneIn(2))) return dice.either(...simple);
  const inner = (): string => result(deeper(scope));
  const loop = (): string => (isCrowded(scope) ? inner() : dice.oneIn(2) ? join(scope) : flwor(scope));
  return dice.either(
    () => dice.either(...simple),
    () => dice.either(...simple),
    loop,
    loop,
    () => limited(scope, loop()),
    () => `(${dice.several(2, 3, inner).join(', ')})`,
    () => branching(scope),
    () => constructedElement(scope),
    () => constructedElement(scope),
    () => caught(scope),
    () => (dice.oneIn(2) ? usingMap(deeper(scope)) : usingArray(deeper(scope))),
    () => callForResult(deeper(scope)),
    () => (scope.draft.portable || isCrowded(scope) ? inner() : usingFunctionItems(scope)),
    () => {
      const source = elements(deeper(scope));
      const each = result(focused(deeper(scope), source));
      return `(${source.text} ! ${dice.oneIn(4) ? `(position(), last(), ${each})` : `(${each})`})`;
    },
  );
}
