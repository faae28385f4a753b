/**
 * `a[3]`, `a[last()]`, `a[$i]`, `a[position() < $i]`, `head(a)`, `subsequence(a, $i, 3)` → a predicate that cuts the
 * sequence without looking at its items.
 */
import { pushAll } from '../../../basics/arrays.js';
import { rangeEnd, rangeStart, type PositionRange } from '../../../vectors/position-range.js';
import type { SequenceType } from '../../../xquery/casting/sequence-type.js';
import { xsInteger } from '../../../xquery/model/item.js';
import { XS_DOUBLE, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import {
  allOf,
  builtIn,
  conditionOn,
  constant,
  converted,
  exists,
  filtered,
  flwor,
  letClause,
  variable,
} from '../../algebra/build.js';
import {
  NO_VARIABLE,
  type Bound,
  type Condition,
  type Focus,
  type Plan,
  type PlanOf,
  type PositionPredicate,
  type Predicate,
} from '../../algebra/plan.js';
import { mirrored, RANGE_BOUND, RANGE_ROLE } from '../../algebra/semantics.js';
import { conjuncts } from '../../algebra/shapes.js';
import { bottomUp, mapPredicates } from '../../algebra/traverse.js';
import { isVariable, substitute } from '../../algebra/variables.js';
import { INTEGERS, NODES, NUMBERS } from '../../algebra/yields.js';
import type { Scope } from '../scope.js';

const ONE_DOUBLE: SequenceType = { item: { kind: 'atomic', type: XS_DOUBLE }, occurrence: '' };

/** The value of a constant that is a whole number, held as one. */
export function wholeNumber(plan: Plan): number | null {
  const item = plan.kind === 'constant' && plan.value.length === 1 ? plan.value[0] : null;
  return item instanceof Atomic && item.type.numeric && Number.isSafeInteger(item.value)
    ? (item.value as number)
    : null;
}

function between(first: number, last: number, fromEnd: boolean): PositionRange {
  return last < Math.max(first, 1) ? { first: 1, last: 0, fromEnd } : { first: Math.max(first, 1), last, fromEnd };
}

/** The range where a bound holds whose value is like `3`, `last()` or `last() - 3`. */
function rangeOfBound({ operator, value }: Bound<Plan>, size: number): PositionRange | null {
  const subtracts = value.kind === 'arithmetic' && value.operator === '-' && isVariable(value.left, size);
  const subtracted = subtracts ? wholeNumber(value.right) : null;
  const fromEnd = subtracted !== null || isVariable(value, size);
  const position = fromEnd ? (subtracted ?? 0) + 1 : wholeNumber(value);
  if (position === null) return null;
  switch (fromEnd ? mirrored(operator) : operator) {
    case 'eq':
      return between(position, position, fromEnd);
    case 'lt':
      return between(1, position - 1, fromEnd);
    case 'le':
      return between(1, position, fromEnd);
    case 'gt':
      return between(position + 1, Infinity, fromEnd);
    case 'ge':
      return between(position, Infinity, fromEnd);
    case 'ne':
      return null;
  }
}

function sliceBetween(bounds: readonly Bound<Plan>[], size: number, at: number): PositionPredicate {
  const range = bounds
    .map((bound) => rangeOfBound(bound, size))
    .reduce((a, b) =>
      a && b && a.fromEnd === b.fromEnd
        ? between(Math.max(a.first, b.first), Math.min(a.last, b.last), a.fromEnd)
        : null,
    );
  return range ? { kind: 'positions', at, range } : { kind: 'slice', at, size, bounds };
}

class PositionFinder {
  constructor(private readonly scope: Scope) {}

  /** The predicate, or several that do the same one after the other. */
  split(predicate: Predicate): readonly Predicate[] {
    if (predicate.kind !== 'condition') return [predicate];
    const { facts } = this.scope;
    const { at, focus, body } = predicate;
    if (!facts.free.isPositional(predicate)) return [predicate];
    if (body.kind === 'truth') return [this.#fromValue(predicate, body.value)];
    const parts = conjuncts(body);
    const bounds: Bound<Plan>[] = [];
    let leading = 0;
    for (let more; leading < parts.length && (more = this.#boundsOf(parts[leading], focus)); leading++)
      pushAll(bounds, more);
    const rest = parts.slice(leading).map((part): Condition => ({ ...predicate, body: part }));
    if (leading === 0 || rest.some((condition) => facts.free.isPositional(condition))) return [predicate];
    const slice = sliceBetween(bounds, this.#usedSize(focus, body), at);
    return rest.length === 0 ? [slice] : [slice, conditionOn(focus.item, allOf(parts.slice(leading)))];
  }

  #usedSize({ size }: Focus, body: Plan): number {
    return this.scope.facts.free.uses(body, size) ? size : NO_VARIABLE;
  }

  #isSameForAllItems(plan: Plan, { item, position }: Focus): boolean {
    const { facts, effects } = this.scope;
    return !facts.free.uses(plan, item) && !facts.free.uses(plan, position) && !effects.isVolatile(plan);
  }

  #fromValue(condition: Condition, value: Plan): Predicate {
    const { facts } = this.scope;
    const { at, focus } = condition;
    if ((facts.yields(value) & NUMBERS) === 0) {
      return { ...condition, body: facts.yieldsOnly(value, NODES) ? exists(value) : value };
    }
    if (!this.#isSameForAllItems(value, focus)) return condition;
    const range = rangeOfBound({ operator: 'eq', rules: 'value', value }, focus.size);
    if (range) return { kind: 'positions', at, range };
    return { kind: 'subscript', at, size: this.#usedSize(focus, value), index: value };
  }

  #boundsOf(plan: Plan, focus: Focus): Bound<Plan>[] | null {
    if (plan.kind !== 'compare' || plan.operator === 'ne' || plan.rules === 'node') return null;
    const swapped = isVariable(plan.right, focus.position);
    const [position, value] = swapped ? [plan.right, plan.left] : [plan.left, plan.right];
    if (!isVariable(position, focus.position) || !this.#isSameForAllItems(value, focus)) return null;
    const { rules } = plan;
    if (value.kind !== 'range' || plan.operator !== 'eq' || rules !== 'general') {
      return [{ operator: swapped ? mirrored(plan.operator) : plan.operator, rules, value }];
    }
    const edge = (bound: Plan): Plan =>
      wholeInteger(bound) === null ? converted(bound, RANGE_BOUND, RANGE_ROLE, bound.at) : bound;
    return [
      { operator: 'ge', rules, value: edge(value.from) },
      { operator: 'le', rules, value: edge(value.to) },
    ];
  }

  fromCall(call: PlanOf<'call'>): Plan {
    const { definition, args, at } = call;
    const cut = (range: PositionRange): Plan => filtered(args[0], [{ kind: 'positions', at, range }]);
    if (definition.name === 'fn:head') return cut(between(1, 1, false));
    const removesFirst = definition.name === 'fn:remove' && wholeInteger(args[1]) === 1;
    if (definition.name === 'fn:tail' || removesFirst) return cut(between(2, Infinity, false));
    if (definition.name !== 'fn:subsequence' || this.scope.module.xpath1) return call;
    const first = wholeNumber(args[1]);
    const length = args.length === 2 ? Infinity : wholeNumber(args[2]);
    if (first !== null && length !== null) return cut(between(first, first + length - 1, false));
    const id = this.scope.variables.create();
    const start = this.#rounded(args[1], 2);
    this.scope.facts.bind(id, { kind: 'whole', plan: start });
    const bounds: Bound<Plan>[] = [{ operator: 'ge', rules: 'value', value: variable(id, at) }];
    if (args.length === 3) {
      const end: Plan = {
        kind: 'arithmetic',
        at,
        operator: '+',
        left: variable(id, at),
        right: this.#rounded(args[2], 3),
      };
      bounds.push({ operator: 'lt', rules: 'value', value: end });
    }
    const sliced = filtered(args[0], [{ kind: 'slice', at, size: NO_VARIABLE, bounds }]);
    return start.kind === 'constant' ? substitute(sliced, id, start) : flwor([letClause(id, start)], sliced);
  }

  #rounded(argument: Plan, index: number): Plan {
    const { facts } = this.scope;
    if (facts.yieldsOnly(argument, INTEGERS) && facts.isExactlyOne(argument)) return argument;
    const role = `Argument ${index} of subsequence()`;
    return builtIn('round', [converted(argument, ONE_DOUBLE, role, argument.at)], argument.at);
  }
}

function wholeInteger(plan: Plan): number | null {
  return plan.kind === 'constant' && (plan.value[0] as Atomic | undefined)?.type === XS_INTEGER
    ? wholeNumber(plan)
    : null;
}

/** `(1 to 100)[position() > 90]` → `91 to 100`, so that the integers before are never made. */
function sliceIntegers(plan: Plan): Plan {
  if (plan.kind !== 'filter' || plan.input.kind !== 'range' || plan.predicate.kind !== 'positions') return plan;
  const { range } = plan.predicate;
  const [first, last] = [plan.input.from, plan.input.to].map(wholeInteger);
  if (first === null || last === null || last < first || !Number.isSafeInteger(last - first + 1)) return plan;
  const [from, to] = [rangeStart, rangeEnd].map((edge) => edge(range, 0, last - first + 1));
  if (from >= to) return constant([], plan.at);
  const integer = (value: number): Plan => constant([xsInteger(value)], plan.at);
  return { ...plan.input, from: integer(first + from), to: integer(first + (to - 1)) };
}

export function positionRanges(root: Plan, scope: Scope): Plan {
  const finder = new PositionFinder(scope);
  return bottomUp(root, (plan) => {
    if (plan.kind === 'call') return sliceIntegers(finder.fromCall(plan));
    if (plan.kind === 'filter') {
      const predicates = finder.split(plan.predicate);
      return predicates[0] === plan.predicate ? plan : sliceIntegers(filtered(plan.input, predicates));
    }
    if (plan.kind !== 'step' || plan.predicates.length === 0) return plan;
    const predicates = plan.predicates.flatMap((predicate) => finder.split(predicate));
    return predicates.every((predicate, i) => predicate === plan.predicates[i]) ? plan : { ...plan, predicates };
  });
}

/** The context-size operator stays only under a predicate that calls `last()`, and the counter under `position()`. */
export function dropUnusedFocus(root: Plan, { facts }: Scope): Plan {
  const trimmed = (predicate: Predicate): Predicate => {
    if (predicate.kind !== 'condition') return predicate;
    const { focus, body } = predicate;
    const [position, size] = [focus.position, focus.size].map((id) => (facts.free.uses(body, id) ? id : NO_VARIABLE));
    if (position === focus.position && size === focus.size) return predicate;
    return { ...predicate, focus: { item: focus.item, position, size } };
  };
  return bottomUp(root, (plan) => mapPredicates(plan, trimmed));
}
