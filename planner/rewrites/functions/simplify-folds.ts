/**
 * Takes out of a fold what needs no accumulator, before the other rewrites look at it. With `$a` as the accumulator:
 *
 * - a step `if (c) then e else $a` → the step `e`, over the items that pass `c`;
 * - a step `($a, e)` → `(initial, for $item in source return e)`;
 * - a step `$a + 1` → `initial + count(source) * 1`, for integers;
 * - a step `$a || e`, `sum(($a, e))` or `max(($a, e))` → one call on all the values of `e`, where no items would give `initial` too.
 */
import { matchesType } from '../../../xquery/casting/sequence-type.js';
import { atomicSequenceType } from '../../../xquery/model/sequence-type.js';
import { XS_INTEGER, XS_STRING } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import {
  builtIn,
  conditionOn,
  constant,
  countOf,
  filtered,
  flwor,
  forClause,
  not,
  variable,
} from '../../algebra/build.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { bottomUp } from '../../algebra/traverse.js';
import { isVariable, substitute } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';

type Fold = PlanOf<'fold'>;

export function simplifyFolds(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => (plan.kind === 'fold' ? simplify(plan, scope) : plan));
}

function simplify(fold: Fold, scope: Scope): Plan {
  const selecting = withSelection(fold, scope);
  return selecting ? simplify(selecting, scope) : (withoutAccumulator(fold, scope) ?? fold);
}

function withSelection(fold: Fold, { facts, variables }: Scope): Fold | null {
  const { step, accumulator, source } = fold;
  if (step.kind !== 'if' || step.branches.length > 1) return null;
  const [{ condition, result }] = step.branches;
  const skipsOthers = isVariable(step.otherwise, accumulator);
  if (facts.free.uses(condition, accumulator) || !(skipsOthers || isVariable(result, accumulator))) return null;
  const own = variables.create('.');
  const test = substitute(skipsOthers ? condition : not(condition), fold.item, variable(own, condition.at));
  return { ...fold, source: filtered(source, [conditionOn(own, test)]), step: skipsOthers ? result : step.otherwise };
}

function isInteger(plan: Plan): boolean {
  return plan.kind === 'constant' && matchesType(plan.value, atomicSequenceType(XS_INTEGER));
}

function withoutAccumulator(
  { at, source, initial, item, accumulator, step }: Fold,
  { facts, module }: Scope,
): Plan | null {
  /** The operands after the accumulator, if it is the first and only there. */
  const added = ([first, ...others]: readonly Plan[]): Plan[] | null =>
    isVariable(first, accumulator) && !others.some((other) => facts.free.uses(other, accumulator)) ? others : null;
  const afterInitial = (items: readonly Plan[]): Plan => {
    const each: Plan = items.length === 1 ? items[0] : { kind: 'sequence', at, items };
    return { kind: 'sequence', at, items: [initial, flwor([forClause(item, source)], each)] };
  };

  if (step.kind === 'sequence') {
    const items = added(step.items);
    return items && afterInitial(items);
  }
  if (step.kind === 'arithmetic' && step.operator === '+' && !module.xpath1) {
    const [right] = added([step.left, step.right]) ?? added([step.right, step.left]) ?? [];
    if (!right || !isInteger(right) || !isInteger(initial)) return null;
    return { ...step, left: initial, right: { ...step, operator: '*', left: countOf(source), right } };
  }
  if (step.kind !== 'call' || initial.kind !== 'constant' || initial.value.length > 1 || module.xpath1) return null;
  const { definition, args } = step;
  const [start] = initial.value;
  const type = start instanceof Atomic ? start.type : null;
  if (definition.name === 'fn:concat' && type === XS_STRING) {
    const pieces = added(args);
    const joined = pieces && builtIn('concat', pieces.length > 1 ? pieces : [...pieces, constant([], at)], step.at);
    return joined && builtIn('string-join', [afterInitial([joined])], step.at);
  }
  if (args.length !== 1 || args[0].kind !== 'sequence' || (start && !type?.numeric)) return null;
  const operands = args[0].items;
  let items: Plan[] | null = null;
  if (definition.name === 'fn:max' || definition.name === 'fn:min')
    items = added(operands) ?? added(operands.toReversed());
  else if (definition.name === 'fn:sum' && start) items = added(operands);
  return items && { ...step, args: [afterInitial(items)] };
}
