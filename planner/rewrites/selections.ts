/**
 * Where conditions run. One that can fail never overtakes a condition written before it, since that may be its guard,
 * as in `where $x castable as xs:integer and xs:integer($x) > 0`.
 */
import { xsInteger } from '../../xquery/model/item.js';
import { isReverseAxis } from '../algebra/axes.js';
import {
  conditionOn,
  constant,
  countOf,
  exists,
  filtered,
  flwor,
  forClause,
  letClause,
  variable,
  whereClause,
} from '../algebra/build.js';
import {
  NO_VARIABLE,
  type Clause,
  type ClauseOf,
  type Counting,
  type Plan,
  type PlanOf,
  type Predicate,
} from '../algebra/plan.js';
import { conjuncts, isDeepEqual } from '../algebra/shapes.js';
import { bottomUp, contains, someOperand } from '../algebra/traverse.js';
import { boundByClause, boundByPredicate, substitute, withNewVariables } from '../algebra/variables.js';
import { isPipelined, startOfPlainPath } from './normal-form/inline-variables.js';
import type { Scope } from './scope.js';

/** Enough conjuncts to be worth planning apart, and few enough to keep the plan shallow. */
const MOST_SPLIT = 16;

function partsOf(condition: Plan): readonly Plan[] {
  const parts = conjuncts(condition);
  return parts.length > MOST_SPLIT ? [condition] : parts;
}

/** Filters the input by conditions in which `item` stands for each of its items. */
function selecting(input: Plan, item: number, conditions: readonly Plan[], { variables, facts }: Scope): Plan {
  const predicates = conditions.map((condition) => {
    const own = variables.create('.');
    facts.bind(own, { kind: 'each', plan: input });
    return conditionOn(own, substitute(condition, item, variable(own, condition.at)));
  });
  return filtered(input, predicates);
}

function splitFilter(input: Plan, predicate: Predicate, counting: Counting, scope: Scope): Plan {
  if (predicate.kind !== 'condition' || scope.facts.free.isPositional(predicate))
    return filtered(input, [predicate], counting);
  const parts = partsOf(predicate.body);
  return parts.length === 1 ? filtered(input, [predicate]) : selecting(input, predicate.focus.item, parts, scope);
}

/**
 * `for $x in a where c1 and c2` → `for $x in a[c1][c2]`, with each condition at the first clause that it can run on.
 * Predicates leave their step where they can, and become filters of its whole result.
 */
export function pushSelections(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'flwor')
      return plan.clauses.some(({ kind }) => kind === 'where') ? pushWheres(plan, scope) : plan;
    if (plan.kind === 'step') return plan.predicates.length > 0 ? liftPredicates(plan, scope) : plan;
    if (plan.kind !== 'filter' || plan.predicate.kind !== 'condition' || partsOf(plan.predicate.body).length === 1)
      return plan;
    return scope.facts.free.isPositional(plan.predicate)
      ? plan
      : splitFilter(plan.input, plan.predicate, plan.counting, scope);
  });
}

/** Whether a join could answer the condition: it compares something, and uses a variable other than `own`. */
function mayJoin(condition: Plan, own: readonly number[], { facts }: Scope): boolean {
  const compares = (plan: Plan): boolean => plan.kind === 'compare' || isDeepEqual(plan);
  return facts.free.of(condition).some((id) => !own.includes(id)) && contains(condition, compares);
}

/**
 * Those after the last positional predicate always leave. The others leave if they depend on an outer variable, so
 * that the step itself does not: `a/b[@k = $k][1]` → `(a/b)[@k = $k]`, and then the first of each parent.
 */
function liftPredicates(step: PlanOf<'step'>, scope: Scope): Plan {
  const { facts } = scope;
  const { predicates, axis } = step;
  let kept = predicates.findLastIndex((predicate) => facts.free.isPositional(predicate)) + 1;
  let counting: Counting = isReverseAxis(axis) ? 'backwards' : 'forwards';
  if (kept > 0 && step.order !== 'any') {
    const counted = predicates.slice(0, kept);
    const joins = counted.some(
      (each) => each.kind === 'condition' && mayJoin(each.body, boundByPredicate(each), scope),
    );
    const varies =
      joins || counted.some((each) => each.kind !== 'condition' && facts.free.ofPredicate(each).length > 0);
    if (varies && facts.isAtMostOne(step.input)) kept = 0;
    else if (joins && axis === 'child') [kept, counting] = [0, 'siblings'];
  }
  if (kept === predicates.length) return step;
  let plan: Plan = { ...step, predicates: predicates.slice(0, kept) };
  for (const predicate of predicates.slice(kept)) plan = splitFilter(plan, predicate, counting, scope);
  return plan;
}

function pushWheres(plan: PlanOf<'flwor'>, scope: Scope): Plan {
  const clauses: Clause[] = [];
  for (const clause of plan.clauses) {
    if (clause.kind !== 'where') clauses.push(clause);
    else for (const part of partsOf(clause.condition)) placeCondition(part, clauses, scope);
  }
  const isSame = (clause: Clause, i: number): boolean => {
    const old = plan.clauses[i];
    return clause === old || (clause.kind === 'where' && old?.kind === 'where' && clause.condition === old.condition);
  };
  return clauses.length === plan.clauses.length && clauses.every(isSame) ? plan : flwor(clauses, plan.result);
}

/** Whether the value is so cheap that a condition may repeat it, in order to move above its `let`. */
function isCheap(value: Plan): boolean {
  if (value.kind === 'filter')
    return value.predicate.kind === 'subscript' && !someOperand(value, ({ kind }) => kind !== 'variable');
  if (value.kind === 'call' && value.args.length === 1) return !value.definition.volatile && isCheap(value.args[0]);
  return value.kind === 'cast' ? isCheap(value.operand) : startOfPlainPath(value).kind === 'variable';
}

/** Moves a condition up from the end of the clauses, and joins it to a `for` if it arrives at one. */
function placeCondition(condition: Plan, clauses: Clause[], scope: Scope): void {
  const { facts, effects } = scope;
  const safe = effects.cannotFailAsCondition(condition);
  // `for $a in A, $b in B where c($a)` never runs c if B is empty. If c can fail, it moves up as `exists(B) and c($a)`.
  const guards: Plan[] = [];
  let index = clauses.length - 1;
  for (; index >= 0 && !effects.isVolatile(condition); index--) {
    const clause = clauses[index];
    if (clause.kind === 'let' && facts.free.uses(condition, clause.variable) && isCheap(clause.value)) {
      if (startOfPlainPath(clause.value).kind === 'variable' || mayJoin(condition, [clause.variable], scope)) {
        condition = substitute(condition, clause.variable, clause.value);
      }
    }
    if (boundByClause(clause).some((id) => facts.free.uses(condition, id))) break;
    if (!isPipelined(clause) || (clause.kind === 'where' && !safe)) break;
    if (clause.kind !== 'for' || clause.allowingEmpty || safe) continue;
    if (facts.free.of(clause.source).length > 0 || effects.isVolatile(clause.source)) break;
    guards.unshift(exists(withNewVariables(clause.source, scope.variables)));
  }
  const conditions = [...guards, condition];
  const target: Clause | undefined = clauses[index];
  if (target?.kind === 'for' && !target.allowingEmpty && !effects.isVolatile(condition)) {
    if (target.position === NO_VARIABLE) {
      clauses[index] = { ...target, source: selecting(target.source, target.variable, conditions, scope) };
      return;
    }
    if (
      facts.free.uses(condition, target.variable) &&
      !facts.free.uses(condition, target.position) &&
      mayJoin(condition, [target.variable], scope)
    ) {
      const [all, positions, item] = loopOverPositions(target, conditions, scope);
      clauses.splice(index, 1, all, positions, item);
      return;
    }
  }
  // Behind the conditions that are there already, which were written first.
  while (clauses[index + 1]?.kind === 'where') index++;
  for (const each of conditions) clauses.splice(++index, 0, whereClause(each));
}

/** `for $x at $i in a where c($x)` → `let $all := a for $i in (1 to count($all))[c($all[.])] let $x := $all[$i]`. */
function loopOverPositions(loop: ClauseOf<'for'>, conditions: readonly Plan[], scope: Scope): Clause[] {
  const { at, position, source } = loop;
  const id = scope.variables.create();
  scope.facts.bind(id, { kind: 'whole', plan: source });
  const item = filtered(variable(id, at), [
    { kind: 'subscript', at, size: NO_VARIABLE, index: variable(position, at) },
  ]);
  const positions: Plan = { kind: 'range', at, from: constant([xsInteger(1)], at), to: countOf(variable(id, at)) };
  const onPositions = conditions.map((condition) => substitute(condition, loop.variable, item));
  return [
    letClause(id, source),
    forClause(position, selecting(positions, position, onPositions, scope)),
    letClause(loop.variable, item),
  ];
}
