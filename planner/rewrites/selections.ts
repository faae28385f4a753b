/**
 * Where conditions run. One that can fail never overtakes a condition written before it, since that may be its guard,
 * as in `where $x castable as xs:integer and xs:integer($x) > 0`.
 */
import {
  exists,
  isVariable,
  NO_VARIABLE,
  operator,
  predicate,
  variable,
  type Plan,
  type PlanOf,
} from '../algebra/plan.js';
import {
  bottomUp,
  boundVariables,
  contains,
  filterChain,
  freeVariables,
  isPositional,
  mapInputs,
  substitute,
  uses,
  withInputs,
} from '../algebra/traverse.js';
import { isPlainPath } from './loops/inline-variables.js';
import type { Scope } from './optimize.js';

type Focus = PlanOf<'focus'>;

function conjuncts(condition: Plan): readonly Plan[] {
  return condition.kind === 'and' && condition.inputs.length > 1 ? condition.inputs.flatMap(conjuncts) : [condition];
}

function filtered(input: Plan, item: number, condition: Plan, scope: Scope): Plan {
  return conjuncts(unnested(condition, item, scope)).reduce((plan, part) => {
    const own = scope.variables.create();
    return operator('filter', part.at, [plan, predicate(own, substitute(part, item, variable(own, part.at)))]);
  }, input);
}

/** `[a[@k = $x]]` → `[a/@k = $x]`, which a join can answer. */
function unnested(condition: Plan, item: number, scope: Scope): Plan {
  const { facts } = scope;
  if (condition.kind === 'not') return mapInputs(condition, (input) => unnested(input, item, scope));
  if (condition.kind !== 'exists' || condition.inputs[0].kind !== 'filter') return condition;
  const [path, focus] = condition.inputs[0].inputs;
  if (focus.kind !== 'focus' || isPositional(focus) || !uses(path, item)) return condition;
  const [comparison] = focus.inputs;
  if (comparison.kind !== 'compare' || comparison.rules !== 'general') return condition;
  const key = comparison.inputs.findIndex((side) => isPlainPath(side, (start) => isVariable(start, focus.item)));
  const probe = key < 0 ? [] : freeVariables(comparison.inputs[1 - key]);
  if (probe.length === 0 || probe.includes(focus.item)) return condition;
  const lifted = mapInputs(comparison, (side) => substitute(side, focus.item, path));
  // A probe that can fail must still run only where the path finds something.
  return facts.cannotFail(comparison.inputs[1 - key])
    ? lifted
    : operator('and', condition.at, [exists(path, path.at), lifted]);
}

/** Enough conjuncts to be worth planning apart, and few enough to keep the plan shallow. */
const MOST_SPLIT = 16;

function splitFilter(input: Plan, focus: Focus, scope: Scope): Plan {
  const body = unnested(focus.inputs[0], focus.item, scope);
  const parts = conjuncts(body);
  if (parts.length > 1 && parts.length <= MOST_SPLIT)
    return parts.reduce((plan, part) => filtered(plan, focus.item, part, scope), input);
  return operator('filter', focus.at, [input, withInputs(focus, [body])]);
}

/**
 * `for $x in a where c1 and c2` → `for $x in a[c1][c2]`, with each condition at the first clause that it can run on.
 * Predicates that need no position leave their step, and become filters of its whole result.
 */
export function pushSelections(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => {
    const { inputs } = plan;
    if (plan.kind === 'flwor') return inputs.some(({ kind }) => kind === 'where') ? pushWheres(plan, scope) : plan;
    if (plan.kind === 'filter')
      return isPositional(inputs[1]) ? plan : splitFilter(inputs[0], inputs[1] as Focus, scope);
    if (plan.kind !== 'step' || inputs.length === 1) return plan;
    const kept = Math.max(1, inputs.findLastIndex((input, i) => i > 0 && isPositional(input)) + 1);
    if (kept === inputs.length) return plan;
    return inputs
      .slice(kept)
      .reduce(
        (input, focus) => splitFilter(input, focus as Focus, scope),
        withInputs(plan, inputs.slice(0, kept)) as Plan,
      );
  });
}

function pushWheres(flwor: Plan, scope: Scope): Plan {
  const clauses: Plan[] = [];
  for (const input of flwor.inputs) {
    const parts = input.kind === 'where' ? conjuncts(input.inputs[0]) : [];
    if (parts.length === 0 || parts.length > MOST_SPLIT) clauses.push(input);
    else for (const part of parts) place(part, clauses, scope);
  }
  return withInputs(flwor, clauses);
}

/** Moves a condition up from the end of the clauses, and joins it to a `for` if it arrives at one. */
function place(condition: Plan, clauses: Plan[], scope: Scope): void {
  const { facts } = scope;
  const safe = facts.cannotFail(condition);
  /** A loop over nothing, like a condition, keeps tuples from what follows. What can fail passes it behind a test. */
  const tests: Plan[] = [];
  let index = clauses.length - 1;
  for (; index >= 0 && !facts.isVolatile(condition); index--) {
    const clause = clauses[index];
    const [value] = clause.inputs;
    if (clause.kind === 'let' && isPlainPath(value, ({ kind }) => kind === 'variable'))
      condition = substitute(condition, clause.variable, value);
    if (boundVariables(clause).some((id) => uses(condition, id))) break;
    if (clause.kind !== 'let' && clause.kind !== 'for' && (clause.kind !== 'where' || !safe)) break;
    if (clause.kind !== 'for' || clause.allowingEmpty || safe) continue;
    if (freeVariables(value).length > 0 || facts.isVolatile(value)) break;
    tests.unshift(exists(value, value.at));
  }
  const conditions = [...tests, condition];
  const target = clauses[index];
  if (
    target?.kind === 'for' &&
    target.position === NO_VARIABLE &&
    !target.allowingEmpty &&
    uses(condition, target.variable)
  ) {
    clauses[index] = withInputs(target, [
      conditions.reduce((input, each) => filtered(input, target.variable, each, scope), target.inputs[0]),
    ]);
  } else {
    // Behind the conditions that are there already, which were written first.
    while (clauses[index + 1]?.kind === 'where') index++;
    clauses.splice(index + 1, 0, ...conditions.map((each) => operator('where', each.at, [each])));
  }
}

export function applyFilters(base: Plan, predicates: readonly Plan[]): Plan {
  return predicates.reduce((input, focus) => operator('filter', focus.at, [input, focus]), base);
}

/** An equality is taken to be the most selective. What depends on a variable comes last, so the rest can be hoisted. */
function costOf(focus: Focus): number {
  const [body] = focus.inputs;
  const own =
    body.kind === 'compare' && body.operator === 'eq' ? 1 : body.kind === 'exists' || body.kind === 'not' ? 2 : 3;
  return (
    own +
    (contains(body, ({ kind }) => kind === 'focus' || kind === 'call') ? 4 : 0) +
    (freeVariables(focus).length > 0 ? 8 : 0)
  );
}

/** `a[contains(., "x")][@id = "1"]` → `a[@id = "1"][contains(., "x")]`. */
export function cheapPredicatesFirst(root: Plan, { facts }: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'filter' || plan.inputs[0].kind !== 'filter') return plan;
    const { base, predicates } = filterChain(plan);
    const last = predicates.pop();
    if (!last || !facts.cannotFail(last)) return plan;
    const place = predicates.findLastIndex((earlier) => costOf(earlier) <= costOf(last)) + 1;
    return place === predicates.length ? plan : applyFilters(base, predicates.toSpliced(place, 0, last));
  });
}
