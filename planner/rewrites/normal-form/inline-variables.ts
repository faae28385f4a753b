/**
 * `let $a := e return count($a)` → `count(e)`, and `for $x in e return $x` → `e`, so that a variable hides no path or
 * join. A value that makes nodes does not move into a loop, and none moves into a `try`.
 */
import { copiesPlainly } from '../../../xquery/syntax/module.js';
import { flwor } from '../../algebra/build.js';
import { NO_VARIABLE, type Clause, type ClauseOf, type Plan, type PlanOf } from '../../algebra/plan.js';
import { isLoop } from '../../algebra/shapes.js';
import { bottomUp, mapClause, mapFold, mapOperands, someOperand } from '../../algebra/traverse.js';
import { isVariable, substitute, type FreeVariables } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';

/** Keeps a chain of `let`s from becoming a tree that is too deep to walk. */
const DEEPEST_INLINED = 40;

interface Usage {
  count: number;
  /** Some use stands in a loop, or in a `try`. */
  repeated: boolean;
  guarded: boolean;
}

function usageIn(root: Plan, id: number, free: FreeVariables): Usage {
  const usage: Usage = { count: 0, repeated: false, guarded: false };
  const visit = (plan: Plan, repeated: boolean, guarded: boolean): Plan => {
    if (!free.uses(plan, id)) return plan;
    if (plan.kind === 'variable') {
      usage.count++;
      usage.repeated ||= repeated;
      usage.guarded ||= guarded;
    } else if (plan.kind === 'flwor') {
      for (const clause of plan.clauses) {
        const inWindow = (operand: Plan): boolean => clause.kind === 'window' && operand !== clause.source;
        mapClause(clause, (operand) => visit(operand, repeated || inWindow(operand), guarded));
        repeated ||= isLoop(clause);
      }
      visit(plan.result, repeated, guarded);
    } else if (plan.kind === 'fold') {
      mapFold(
        plan,
        (operand: Plan) => visit(operand, repeated, guarded),
        (operand) => visit(operand, true, guarded),
      );
    } else {
      const inPredicate = (operand: Plan): boolean =>
        (plan.kind === 'step' || plan.kind === 'filter') && operand !== plan.input;
      mapOperands(plan, (operand) => visit(operand, repeated || inPredicate(operand), guarded || plan.kind === 'try'));
    }
    return plan;
  };
  visit(root, false, false);
  return usage;
}

function isDeeperThan(plan: Plan, depth: number): boolean {
  return depth === 0 || someOperand(plan, (operand) => isDeeperThan(operand, depth - 1));
}

/** What a path without predicates starts from. Any other plan is its own start. */
export function startOfPlainPath(plan: Plan): Plan {
  return plan.kind === 'step' && plan.predicates.length === 0 ? startOfPlainPath(plan.input) : plan;
}

function mayInline({ variable: id, value }: ClauseOf<'let'>, later: Plan, { facts, effects, module }: Scope): boolean {
  if (value.kind === 'variable' || value.kind === 'constant' || value.kind === 'global') return true;
  if (startOfPlainPath(value).kind === 'documents') return !isDeeperThan(value, DEEPEST_INLINED);
  const usage = usageIn(later, id, facts.free);
  if (usage.count === 0) return value.kind !== 'check' && !effects.isVolatile(value);
  if (usage.count > 1 || usage.guarded || isDeeperThan(value, DEEPEST_INLINED)) return false;
  // A constructor that stands in another is not copied, which shows when copies change their namespaces.
  return (!usage.repeated && copiesPlainly(module)) || !effects.isVolatile(value);
}

export function isPipelined({ kind }: Clause<unknown>): boolean {
  return kind === 'for' || kind === 'let' || kind === 'where';
}

export function isPlainFor(clause: Clause | undefined): clause is ClauseOf<'for'> {
  return clause?.kind === 'for' && clause.position === NO_VARIABLE && !clause.allowingEmpty;
}

export function simplifyFlwor(plan: PlanOf<'flwor'>, scope: Scope): Plan {
  let { clauses, result } = plan;
  if (result.kind === 'flwor' && result.clauses.every(isPipelined)) {
    clauses = clauses.concat(result.clauses);
    result = result.result;
  }
  for (let i = clauses.length - 1; i >= 0; i--) {
    const clause = clauses[i];
    if (isPlainFor(clause) && i === clauses.length - 1 && isVariable(result, clause.variable)) {
      clauses = clauses.slice(0, i);
      result = clause.source;
    } else if (clause.kind === 'let' && mayInline(clause, flwor(clauses.slice(i + 1), result), scope)) {
      const inline = (operand: Plan): Plan =>
        scope.facts.free.uses(operand, clause.variable) ? substitute(operand, clause.variable, clause.value) : operand;
      clauses = clauses.slice(0, i).concat(clauses.slice(i + 1).map((later) => mapClause(later, inline)));
      result = inline(result);
    }
  }
  return clauses === plan.clauses ? plan : flwor(clauses, result);
}

export function inlineVariables(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => (plan.kind === 'flwor' ? simplifyFlwor(plan, scope) : plan));
}
