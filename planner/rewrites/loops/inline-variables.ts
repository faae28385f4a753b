/**
 * `let $a := e return count($a)` → `count(e)`, and `for $x in e return $x` → `e`, so that a path or a join is found
 * whatever its spelling. A value that makes nodes does not move into a loop, and none moves into a `try`.
 */
import { isVariable, NO_VARIABLE, type Plan, type PlanOf } from '../../algebra/plan.js';
import { bottomUp, substitute, withInputs } from '../../algebra/traverse.js';
import type { Scope } from '../optimize.js';

/** Keeps a chain of `let`s from becoming a tree that is too deep to walk. */
const DEEPEST_INLINED = 40;

interface Usage {
  count: number;
  repeated: boolean;
  guarded: boolean;
}

function findUses(plans: readonly Plan[], id: number, repeated: boolean, guarded: boolean, usage: Usage): void {
  for (const plan of plans) {
    if (isVariable(plan, id)) {
      usage.count++;
      usage.repeated ||= repeated;
      usage.guarded ||= guarded;
    } else findUses(plan.inputs, id, repeated || plan.kind === 'focus', guarded || plan.kind === 'try', usage);
    repeated ||= plan.kind === 'for';
  }
}

function isDeeperThan(plan: Plan, depth: number): boolean {
  return depth === 0 || plan.inputs.some((input) => isDeeperThan(input, depth - 1));
}

/** A path without predicates, from a start that `isStart` accepts. */
export function isPlainPath(plan: Plan, isStart: (start: Plan) => boolean): boolean {
  return plan.kind === 'step' ? plan.inputs.length === 1 && isPlainPath(plan.inputs[0], isStart) : isStart(plan);
}

function mayInline(
  { variable, inputs: [value] }: PlanOf<'let'>,
  later: readonly Plan[],
  { facts, module }: Scope,
): boolean {
  if (value.kind === 'variable' || value.kind === 'constant' || value.kind === 'global') return true;
  if (isPlainPath(value, ({ kind }) => kind === 'documents')) return !isDeeperThan(value, DEEPEST_INLINED);
  const usage: Usage = { count: 0, repeated: false, guarded: false };
  findUses(later, variable, false, false, usage);
  if (usage.count === 0) return value.kind !== 'check' && !facts.isVolatile(value);
  if (usage.count > 1 || usage.guarded || isDeeperThan(value, DEEPEST_INLINED)) return false;
  // A constructor that stands in another is not copied, which shows when copies change their namespaces.
  return (!usage.repeated && module.copyMode.preserve && module.copyMode.inherit) || !facts.isVolatile(value);
}

function isPipelined({ kind }: Plan): boolean {
  return kind === 'for' || kind === 'let' || kind === 'where';
}

export function simplifyFlwor(plan: Plan, scope: Scope): Plan {
  let { inputs } = plan;
  const inner = inputs[inputs.length - 1];
  if (inner.kind === 'flwor' && inner.inputs.slice(0, -1).every(isPipelined))
    inputs = [...inputs.slice(0, -1), ...inner.inputs];
  for (let i = inputs.length - 2; i >= 0; i--) {
    const clause = inputs[i];
    const later = inputs.slice(i + 1);
    if (clause.kind === 'let' && mayInline(clause, later, scope)) {
      inputs = [...inputs.slice(0, i), ...later.map((each) => substitute(each, clause.variable, clause.inputs[0]))];
    } else if (
      clause.kind === 'for' &&
      clause.position === NO_VARIABLE &&
      later.length === 1 &&
      isVariable(later[0], clause.variable)
    ) {
      inputs = [...inputs.slice(0, i), clause.inputs[0]];
    }
  }
  if (inputs.length === 1) return inputs[0];
  return inputs === plan.inputs ? plan : withInputs(plan, inputs);
}

export function inlineVariables(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => (plan.kind === 'flwor' ? simplifyFlwor(plan, scope) : plan));
}
