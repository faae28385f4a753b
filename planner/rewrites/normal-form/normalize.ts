/** Makes one spelling of many, so that the later rules need to know only that one. */
import { allOf, letClause, not, variable, whereClause } from '../../algebra/build.js';
import type { Facts } from '../../algebra/facts.js';
import type { Plan, PlanOf, Predicate } from '../../algebra/plan.js';
import { isLoop } from '../../algebra/shapes.js';
import { bottomUp, mapClause, mapCondition, mapList, mapOperands, mapPredicates } from '../../algebra/traverse.js';
import { substitute } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';
import { normalizeComparison, normalizeCondition, normalizeSearch } from './comparisons.js';
import { isPlainFor, simplifyFlwor } from './inline-variables.js';

export function normalize(root: Plan, scope: Scope): Plan {
  const { facts } = scope;
  const asCondition = (plan: Plan): Plan => normalizeCondition(plan, scope);
  const inPredicate = (predicate: Predicate): Predicate =>
    predicate.kind === 'condition' ? mapCondition(predicate, asCondition) : predicate;
  return bottomUp(root, (plan) => {
    switch (plan.kind) {
      case 'filter':
        if (keepsFirst(plan.predicate) && facts.isAtMostOne(plan.input)) return plan.input;
        return mapPredicates(plan, inPredicate);
      case 'step':
        return mapPredicates(withoutIdlePosition(plan, scope), inPredicate);
      case 'flwor':
        return normalizeFlwor(plan, scope);
      case 'not':
      case 'connective':
        return mapOperands(plan, asCondition);
      case 'compare':
        return normalizeComparison(plan, scope);
      case 'call':
        return normalizeSearch(plan, facts);
      default:
        return plan;
    }
  });
}

function keepsFirst(predicate: Predicate | undefined): boolean {
  return predicate?.kind === 'positions' && predicate.range.first === 1 && predicate.range.last >= 1;
}

/** `a/b[1]` → `a/b`, if the summary shows that no `a` has two. */
function withoutIdlePosition(step: PlanOf<'step'>, { facts, variables }: Scope): Plan {
  if (!keepsFirst(step.predicates.at(-1))) return step;
  const context = variables.create();
  facts.bind(context, { kind: 'each', plan: step.input });
  const shorter = { ...step, predicates: step.predicates.slice(0, -1) };
  return facts.isAtMostOne({ ...shorter, input: variable(context, step.at) }) ? shorter : step;
}

function isEmptyConstant(plan: Plan): boolean {
  return plan.kind === 'constant' && plan.value.length === 0;
}

/** `if (c) then e else ()` and `$x[c]/a` as a condition and a result. */
function asSelection(plan: Plan, facts: Facts): { condition: Plan; result: Plan } | null {
  if (plan.kind === 'step') {
    const selection = asSelection(plan.input, facts);
    return selection && { ...selection, result: { ...plan, input: selection.result } };
  }
  if (plan.kind === 'if' && plan.branches.length === 1) {
    const [branch] = plan.branches;
    if (isEmptyConstant(plan.otherwise)) return branch;
    return isEmptyConstant(branch.result) ? { condition: not(branch.condition), result: plan.otherwise } : null;
  }
  if (plan.kind !== 'filter') return null;
  const { base, conditions } = facts.free.filterChain(plan);
  if (conditions.length === 0 || base.kind !== 'variable' || !facts.isExactlyOne(base)) return null;
  return { condition: allOf(conditions.map(({ body, focus }) => substitute(body, focus.item, base))), result: base };
}

/** `return if (c) then e else ()` → `where c return e`, and `for` over exactly one item → `let`. */
function normalizeFlwor(plan: PlanOf<'flwor'>, scope: Scope): Plan {
  let clauses = mapList(plan.clauses, (clause) => {
    if (clause.kind === 'where') return mapClause(clause, (condition) => normalizeCondition(condition, scope));
    const bindsOnce =
      isPlainFor(clause) && clause.source.kind === 'variable' && scope.facts.isExactlyOne(clause.source);
    return bindsOnce ? letClause(clause.variable, clause.source) : clause;
  });
  let { result } = plan;
  const loops = clauses.some(isLoop);
  for (let selection; loops && (selection = asSelection(result, scope.facts)); result = selection.result) {
    clauses = [...clauses, whereClause(normalizeCondition(selection.condition, scope))];
  }
  if (clauses === plan.clauses) return plan;
  const changed = { ...plan, clauses, result };
  return scope.switches.has('inline-variables') ? simplifyFlwor(changed, scope) : changed;
}
