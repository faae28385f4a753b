/** Recognises the small shapes that several rules look for. */
import type { Clause, Plan, PlanOf } from './plan.js';

export function conjuncts(condition: Plan): readonly Plan[] {
  return condition.kind === 'connective' && condition.operator === 'and'
    ? condition.operands.flatMap(conjuncts)
    : [condition];
}

/** Whether the clause makes any number of tuples of each that it gets. */
export function isLoop({ kind }: Clause<unknown>): boolean {
  return kind === 'for' || kind === 'window';
}

const STRICT = new Set<Plan['kind']>([
  'sequence',
  'element',
  'attribute',
  'call',
  'scalar',
  'arithmetic',
  'compare',
  'cast',
  'check',
  'not',
  'user-call',
  'dynamic-call',
]);

/** Whether the operator evaluates all its operands whenever it is evaluated itself. */
export function isStrict({ kind }: Plan): boolean {
  return STRICT.has(kind);
}

/** The step that `//` stands for. */
export function isDoubleSlash(plan: Plan): plan is PlanOf<'step'> & { axis: 'descendant-or-self' } {
  return (
    plan.kind === 'step' &&
    plan.axis === 'descendant-or-self' &&
    plan.test.kind === null &&
    plan.predicates.length === 0
  );
}

/** What a chain of steps and filters starts from. */
export function startOfPath(plan: Plan): Plan {
  return plan.kind === 'step' || plan.kind === 'filter' ? startOfPath(plan.input) : plan;
}

export function withoutMemo(plan: Plan): Plan {
  return plan.kind === 'memo' ? withoutMemo(plan.body) : plan;
}

export function isDeepEqual(plan: Plan): plan is PlanOf<'call'> & { definition: { name: 'fn:deep-equal' } } {
  return plan.kind === 'call' && plan.definition.name === 'fn:deep-equal' && plan.args.length === 2;
}
