/** Conditions on an element. Most compare it with an outer variable, in one of the many spellings of a join. */
import { mayFail, mayFailToCompare } from '../../risks.js';
import { elementName, elements, filtered, reachedFromAbove, sidewaysAxis } from './elements.js';
import { callForCondition } from './functions.js';
import { areComparable, attributesOf, dares, key, literal, probe, smallInteger, someKind } from './keys.js';
import { deeper, focused, freshName, from, isCrowded, looping, someNode, withValue } from './scope.js';
import type { Elements, Kind, Scope } from './scope.js';

const GENERAL = ['=', '=', '=', '=', '=', '=', '=', '!=', '!=', '<', '<=', '>', '>='];
const VALUE = ['eq', 'eq', 'eq', 'eq', 'eq', 'ne', 'lt', 'le', 'gt', 'ge'];

function compared({ dice }: Scope, left: string, right: string, operators = GENERAL): string {
  const operator = dice.pick(operators);
  return dice.oneIn(3) ? `${right} ${operator} ${left}` : `${left} ${operator} ${right}`;
}

/** A kind that some variable in scope has, if there is one, so that a comparison can use it. */
function kindInScope(scope: Scope): Kind {
  const { dice, values } = scope;
  return values.length > 0 && !dice.oneIn(3) ? dice.pick(values).kind : someKind(scope);
}

/** An untyped value is cast to the type of the other side, which fails unless it is a number. */
function comparedAsNumbers(scope: Scope, node: Elements, kind: Kind): string {
  const { dice } = scope;
  const untyped = dares(scope) ? key(scope, node, 'untyped', false) : attributesOf(scope, node, false);
  const values = probe(scope, node, kind, false);
  // Saxon 9.9 takes NaN to be greater than an untyped value.
  const numbers = scope.draft.portable ? `(${values})[. = .]` : values;
  const other = dice.oneIn(6) ? `(${numbers}, ${probe(scope, node, 'string', false)})` : numbers;
  const [left, right] = dice.oneIn(3) ? [other, untyped] : [untyped, other];
  return mayFailToCompare(left, dice.pick(GENERAL), right);
}

export function comparison(scope: Scope, node: Elements): string {
  const { dice, draft } = scope;
  const kind = kindInScope(scope);
  if (areComparable(kind, 'number') && !scope.safe && dice.oneIn(2)) {
    if (draft.reckless || draft.values.every((value) => /\d/.test(value))) return comparedAsNumbers(scope, node, kind);
  }
  const single = dice.oneIn(4);
  const own = areComparable(kind, 'string') ? dice.pick<Kind>(['untyped', 'untyped', 'string']) : kind;
  const keys = key(scope, node, own, single);
  const withDefault = dice.oneIn(10)
    ? `(${keys}, ${literal(scope, areComparable(own, 'string') ? 'string' : own)})[1]`
    : keys;
  return compared(scope, withDefault, probe(scope, node, kind, single), single ? VALUE : GENERAL);
}

/** The keys of all the elements. */
export function keysOf(scope: Scope, source: Elements, kind: Kind): string {
  const inside = focused(scope, source);
  const own = key(inside, inside.nodes[inside.nodes.length - 1], kind, false);
  const isStep = /^[\w@*/-]+(\([^!]*\))?$/.test(own);
  if (source.tree !== null && scope.dice.below(4) > 0) return `${source.text}/${isStep ? own : `(${own})`}`;
  return `${source.text} ! (${own})`;
}

/** `not(f(.) = preceding-sibling::x/f(.))` and `not(../x/f(.) > f(.))`: the first of its kind, or the largest. */
function comparedWithRelatives(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const axis = from(node, `${sidewaysAxis(scope)}::${elementName(scope)}`);
  let relatives = dice.oneIn(3) ? reachedFromAbove(scope, node) : { ...node, text: axis, size: 4 };
  if (dice.oneIn(4)) relatives = filtered({ ...scope, depth: 0 }, relatives);
  const spell = dice.pick(['#', '#', '#', 'string(#)', 'number(#)', 'substring(#, 1, 1)']);
  const step = dice.pick(['@k', '@k', '@v', '.']);
  const own = spell.replace('#', step === '.' ? node.text : from(node, step));
  const kind = someKind(scope);
  const test = dice.oneIn(3)
    ? compared(scope, key(scope, node, kind, false), keysOf(scope, relatives, kind))
    : compared(scope, own, `${relatives.text}/${spell.replace('#', step)}`);
  return dice.oneIn(2) ? `not(${test})` : test;
}

function inRange(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const own = key(scope, node, dice.pick(['number', 'integer']), dice.below(4) > 0);
  const middle = probe(scope, node, 'number', true);
  const start = smallInteger(scope);
  return dice.pick([
    `${own} >= ${middle} - 1 and ${own} <= ${middle} + 1`,
    `${own} > ${middle} and ${middle} + 2 > ${own}`,
    `${own} = (${start} to ${start} + 2)`,
  ]);
}

function byIdentity(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const set = elements(deeper(scope));
  const others = scope.nodes.filter(({ text }) => text !== node.text);
  const other = others.length > 0 ? dice.pick(others) : { ...set, text: `(${set.text})[${dice.pick(['1', '2'])}]` };
  const order = other.tree !== null && other.tree === node.tree ? ['is', '<<', '>>', '<<'] : ['is'];
  const part = dice.pick(['', '/@k', '/*[1]', '/c', '/@v/string()']);
  return dice.pick([
    compared(scope, node.text, other.text, order),
    compared(scope, node.text, other.text, order),
    `${from(node, '..')} is ${from(other, '..')}`,
    `${node.text} is (${set.text})[1]`,
    `${dice.pick(['exists', 'empty', 'boolean', ''])}(${node.text} ${dice.pick(['intersect', 'except'])} ${set.text})`,
    `exists(${set.text} intersect ${from(node, dice.pick(['*', 'ancestor-or-self::*']))})`,
    `count(${node.text} | ${set.text}) = count(${set.text} | ())`,
    `deep-equal(${node.text}${part}, ${other.text}${part})`,
  ]);
}

function quantified(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const variable = freshName(scope);
  const quantifier = dice.pick(['some', 'some', 'every']);
  const source = elements(deeper(scope));
  if (dice.oneIn(4)) {
    const kind = someKind(scope);
    const inside = withValue({ ...deeper(scope), rows: scope.rows * source.size }, variable, kind);
    return `(${quantifier} ${variable} in ${keysOf(scope, source, kind)} satisfies ${condition(inside, node)})`;
  }
  const inside = looping(deeper(scope), source, variable);
  const member = inside.nodes[inside.nodes.length - 1];
  const test = dice.either(
    () => condition(inside, member),
    () => condition(inside, member),
    () => comparison(inside, member),
    () => `deep-equal(${variable}, ${node.text})`,
    () => `${variable} is ${node.text}`,
  );
  return `(${quantifier} ${variable} in ${source.text} satisfies ${test})`;
}

function againstSequence(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const kind = someKind(scope);
  const values = keysOf(scope, elements(deeper(scope)), kind);
  const test = compared(scope, key(scope, node, kind, false), values);
  return dice.either(
    () => test,
    () => `not(${test})`,
    () => `exists(for $wanted in ${key(scope, node, kind, true)} return index-of(${values}, $wanted))`,
    () => `${key(scope, node, kind, false)} = subsequence(${values}, 1, (${smallInteger(scope)}, 1)[1])`,
  );
}

function simple(scope: Scope, node: Elements): string {
  const { dice } = scope;
  const text = (): string => key(scope, node, dice.pick(['untyped', 'string']), true);
  if (dares(scope)) return mayFail('boolean', `xs:boolean(string(${from(node, '@k')}))`);
  return dice.either(
    () => from(node, dice.pick(['@k', '@v', '*', 'a', 'b', '//c', 'text()', '*/@k', 'self::a', 'ancestor::a'])),
    () => `${dice.pick(['not', 'empty', 'exists'])}(${from(node, dice.pick(['@v', '*', 'c', '//b', 'b/c']))})`,
    () => `${dice.pick(['contains', 'starts-with', 'ends-with'])}(${text()}, ${probe(scope, node, 'string', true)})`,
    () => `matches(${text()}, '${dice.pick(['^1', '\\d$', '[12x]', '^.$'])}')`,
    () => `${from(node, 'name()')} ${dice.pick(['=', '!='])} ${dice.pick(["'a'", "('b', 'c')"])}`,
    () =>
      `${from(node, dice.pick(['..', 'ancestor::*[2]', 'ancestor::a[1]']))}/name() = ${dice.pick(["'a'", from(node, 'name()')])}`,
    () => `name(${from(node, '..')}) = name(${node.text})`,
    () =>
      `count(${from(node, dice.pick(['ancestor::*', 'ancestor::a', 'preceding-sibling::*', 'following-sibling::b', '*/*']))}) = ${dice.below(3)}`,
    () => `normalize-space(${text()})${dice.pick([" = '1'", " != ''", " = ''", " != '2'"])}`,
    () => `${node.text} instance of element(${dice.pick(['a', 'b'])})`,
    () => {
      const attribute = from(node, '@k');
      const test = compared(scope, `xs:integer(${attribute})`, probe(scope, node, 'integer', false));
      // The spec would let a plan swap the sides of `and`, but people rely on it and twigdb promises not to.
      if (!scope.draft.portable && dice.oneIn(2)) return `${attribute} castable as xs:integer and ${test}`;
      return `(if (${attribute} castable as xs:integer) then ${test} else false())`;
    },
    () => compared(scope, text(), literal(scope, 'string'), [...GENERAL, 'eq', 'eq']),
  );
}

/** An operand of `and` or `or`, which is never a number. */
export function condition(scope: Scope, node = someNode(scope)): string {
  const { dice } = scope;
  const compare = (): string => comparison(scope, node);
  if (scope.depth < 0 || scope.rows > 400) return dice.oneIn(4) ? simple(scope, node) : compare();
  const inner = (): string => condition(deeper(scope), node);
  const cheap = [
    compare,
    compare,
    compare,
    () => simple(scope, node),
    () => `${inner()} and ${inner()}`,
    () => `(${inner()} or ${inner()})`,
    () => `(${compare()} or ${compare()})`,
    () =>
      dice.pick([
        `(${compare()} or ${simple(scope, node)})`,
        `(if (${simple(scope, node)}) then ${compare()} else ${compare()})`,
      ]),
    () => dice.pick([`not(${inner()})`, inRange(scope, node)]),
    () => filtered(scope, { ...node, text: from(node, dice.pick(['*', 'a', 'b', '//*'])), size: 2 }).text,
  ];
  if (isCrowded(scope) || dice.below(5) < 3) return dice.either(...cheap);
  return dice.either(
    () => comparedWithRelatives(scope, node),
    () => comparedWithRelatives(scope, node),
    () => byIdentity(scope, node),
    () => byIdentity(scope, node),
    () => quantified(scope, node),
    () => againstSequence(scope, node),
    () => callForCondition(deeper(scope), node),
    () => `${dice.pick(['exists', 'empty', 'not', ''])}(${elements(scope).text})`,
    () => `count(${elements(scope).text}) ${dice.pick(['> 0', '= 0', '> 1', 'ge 1', '!= 0', '< 3'])}`,
  );
}
