/** The normal form of comparisons: general ones, on the nodes themselves. Scans and joins know that form. */
import { xsString, type Item } from '../../../xquery/model/item.js';
import { XS_STRING } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { isSideways } from '../../algebra/axes.js';
import { conditionOn, constant, exists, filtered, flwor, variable } from '../../algebra/build.js';
import type { Facts } from '../../algebra/facts.js';
import { NO_VARIABLE, type Plan, type PlanOf } from '../../algebra/plan.js';
import { isVariable, substitute } from '../../algebra/variables.js';
import { BOOLEANS, NODES, NUMBERS, TEXTS } from '../../algebra/yields.js';
import type { Scope } from '../scope.js';
import { isPlainFor } from './inline-variables.js';
import { wholeNumber } from './positions.js';

type Compare = PlanOf<'compare'>;

/** The functions that look for their second argument in their first. */
export const SEARCH_FUNCTIONS = ['fn:contains', 'fn:starts-with', 'fn:ends-with'];
/** The functions whose result is a part of their first argument. */
export const CUTTING_FUNCTIONS = ['fn:substring', 'fn:substring-before', 'fn:substring-after'];

/** `e` for `name(e)`. */
export function argumentOf(plan: Plan, name: string): Plan | null {
  return plan.kind === 'call' && plan.definition.name === name && plan.args.length === 1 ? plan.args[0] : null;
}

/** `e` for `e ! name(.)`. */
function mappedBy(plan: Plan, name: string): Plan | null {
  if (plan.kind !== 'flwor' || plan.clauses.length > 1) return null;
  const [clause] = plan.clauses;
  const argument = argumentOf(plan.result, name);
  return isPlainFor(clause) && argument && isVariable(argument, clause.variable) ? clause.source : null;
}

export function isNonEmptyText(plan: Plan): boolean {
  const isText = (item: Item): boolean => item instanceof Atomic && item.type === XS_STRING && item.value !== '';
  return plan.kind === 'constant' && plan.value.every(isText);
}

export function isEmptyText(plan: Plan): boolean {
  const item = plan.kind === 'constant' && plan.value.length === 1 ? plan.value[0] : null;
  return item instanceof Atomic && item.type === XS_STRING && item.value === '';
}

function comparedWithEmpty(text: Plan, operator: 'eq' | 'ne'): Compare {
  return {
    kind: 'compare',
    at: text.at,
    operator,
    rules: 'general',
    left: text,
    right: constant([xsString('')], text.at),
  };
}

/** `string-length(normalize-space(a)) > 0` → `normalize-space(a) != ""`, which a scan answers. */
function withoutLength(plan: Compare): Compare {
  const text = argumentOf(plan.left, 'fn:string-length');
  if (!text || !argumentOf(text, 'fn:normalize-space') || wholeNumber(plan.right) !== 0) return plan;
  if (plan.operator === 'eq') return comparedWithEmpty(text, 'eq');
  return plan.operator === 'gt' || plan.operator === 'ne' ? comparedWithEmpty(text, 'ne') : plan;
}

/** `data(a) = b` → `a = b`. The same for `string(a)`, if the values are compared as text and no `a` is missing. */
function withoutConversion(side: Plan, other: Plan, { operator, rules }: Compare, facts: Facts): Plan {
  const atomized = rules === 'xpath1' ? null : (argumentOf(side, 'fn:data') ?? mappedBy(side, 'fn:data'));
  if (atomized) return atomized;
  const single = argumentOf(side, 'fn:string');
  const nodes = single ?? mappedBy(side, 'fn:string');
  if (!nodes || !facts.yieldsOnly(nodes, NODES) || !facts.yieldsOnly(other, NODES | TEXTS)) return side;
  if (rules === 'xpath1' && operator !== 'eq' && operator !== 'ne') return side;
  if (!single || facts.isExactlyOne(nodes)) return nodes;
  const missingFails = operator === 'eq' && rules !== 'value' && isNonEmptyText(other);
  return missingFails && facts.isAtMostOne(nodes) ? nodes : side;
}

export function normalizeComparison(written: Compare, scope: Scope): Plan {
  if (written.rules === 'node') return written;
  const plan = withoutLength(written);
  const left = withoutConversion(plan.left, plan.right, plan, scope.facts);
  const right = withoutConversion(plan.right, left, plan, scope.facts);
  const plain = left === plan.left && right === plan.right ? plan : { ...plan, left, right };
  return asSearchInWindow(plain, 'right', scope) ?? asSearchInWindow(plain, 'left', scope) ?? plain;
}

/** `contains(string(a), b)` → `contains(a, b)`. */
export function normalizeSearch(call: PlanOf<'call'>, facts: Facts): Plan {
  const { definition, args } = call;
  if (!SEARCH_FUNCTIONS.includes(definition.name) && !CUTTING_FUNCTIONS.includes(definition.name)) return call;
  const nodes = argumentOf(args[0], 'fn:string');
  return nodes && facts.yieldsOnly(nodes, NODES) && facts.isAtMostOne(nodes)
    ? { ...call, args: args.with(0, nodes) }
    : call;
}

/** For a plan of which only the truth counts: `a eq b` → `a = b`, `not(a != b)` → `a = b` and `not(not(a))` → `a`. */
export function normalizeCondition(plan: Plan, scope: Scope): Plan {
  const { facts } = scope;
  const both = ({ left, right }: Compare, test: (side: Plan) => boolean): boolean => test(left) && test(right);
  const isText = (side: Plan): boolean => facts.yieldsOnly(side, NODES | TEXTS);
  if (plan.kind === 'compare' && plan.rules === 'value' && !scope.module.xpath1) {
    const sameRules = both(plan, isText) || both(plan, (side) => facts.yieldsOnly(side, NUMBERS));
    if (sameRules && both(plan, (side) => facts.isAtMostOne(side)))
      return normalizeComparison({ ...plan, rules: 'general' }, scope);
  }
  if (argumentOf(plan, 'fn:normalize-space')) return comparedWithEmpty(plan, 'ne');
  if (plan.kind !== 'not') return facts.yieldsOnly(plan, NODES) ? exists(plan) : plan;
  const { operand } = plan;
  if (operand.kind === 'not') return operand.operand;
  if (operand.kind !== 'compare' || operand.operator !== 'ne') return plan;
  return both(operand, (side) => isText(side) && facts.isExactlyOne(side)) ? { ...operand, operator: 'eq' } : plan;
}

/** A sideways step from one node, or a slice: the items change with the tuple, but all come from one sequence. */
export function isWindow(plan: Plan, facts: Facts): boolean {
  if (plan.kind === 'filter')
    return plan.predicate.kind === 'slice' && plan.predicate.size === NO_VARIABLE && plan.counting === 'forwards';
  if (plan.kind !== 'step' || !isSideways(plan.axis) || !facts.isAtMostOne(plan.input)) return false;
  return !plan.predicates.some((predicate) => facts.free.isPositional(predicate));
}

interface Windowed {
  readonly window: Plan;
  /** The values that one item of the window contributes. */
  readonly valuesOf: (item: Plan) => Plan;
}

function splitAtWindow(plan: Plan, facts: Facts): Windowed | null {
  if (isWindow(plan, facts)) return { window: plan, valuesOf: (item) => item };
  const further = (input: Plan, extend: (values: Plan) => Plan): Windowed | null => {
    const inner = splitAtWindow(input, facts);
    return inner && { window: inner.window, valuesOf: (item) => extend(inner.valuesOf(item)) };
  };
  if (plan.kind === 'step' || plan.kind === 'require-nodes')
    return further(plan.input, (input) => ({ ...plan, input }));
  if (plan.kind !== 'flwor' || plan.clauses.length > 1) return null;
  const [clause] = plan.clauses;
  if (!isPlainFor(clause)) return null;
  return further(clause.source, (source) =>
    source.kind === 'variable'
      ? substitute(plan.result, clause.variable, source)
      : flwor([{ ...clause, source }], plan.result),
  );
}

/** `@k = preceding-sibling::a/@k` → `exists(preceding-sibling::a[@k = $probe])`, which a join answers. */
function asSearchInWindow(plan: Compare, side: 'left' | 'right', { facts, effects, variables }: Scope): Plan | null {
  if (plan.operator !== 'eq' || plan.rules === 'value') return null;
  const probe = side === 'left' ? plan.right : plan.left;
  const windowed = facts.free.of(probe).length > 0 ? splitAtWindow(plan[side], facts) : null;
  if (!windowed || effects.isVolatile(plan)) return null;
  // In XPath 1.0 a boolean is compared with a whole node-set, and not with each node.
  if (plan.rules === 'xpath1' && (facts.yields(probe) | facts.yields(plan[side])) & BOOLEANS) return null;
  const item = variables.create('.');
  facts.bind(item, { kind: 'each', plan: windowed.window });
  const comparison = { ...plan, [side]: windowed.valuesOf(variable(item, plan.at)) };
  return exists(filtered(windowed.window, [conditionOn(item, comparison)]));
}
