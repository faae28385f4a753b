/** `-1`, `(1, 2)`, `2 * 3`, `xs:date("2020-01-01")` and the caller's variables → their values. What fails is left to run. */
import { TwigError } from '../../errors.js';
import { xsInteger, type Sequence } from '../../xquery/model/item.js';
import { constant } from '../algebra/build.js';
import type { Plan } from '../algebra/plan.js';
import { calculate, castSequence } from '../algebra/semantics.js';
import { bottomUp } from '../algebra/traverse.js';
import type { Scope } from './scope.js';

export function foldConstants(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'global') {
      const { value } = scope.program.globals[plan.slot];
      return value.kind === 'constant' || value.kind === 'documents' ? value : plan;
    }
    try {
      const value = constantValue(plan, scope);
      return value ? constant(value, plan.at) : plan;
    } catch (error) {
      if (error instanceof TwigError) return plan;
      throw error;
    }
  });
}

function valuesOfConstants(plans: readonly Plan[]): Sequence[] | null {
  return plans.length > 0 && plans.every((plan) => plan.kind === 'constant') ? plans.map(({ value }) => value) : null;
}

function constantValue(plan: Plan, { context, module }: Scope): Sequence | null {
  switch (plan.kind) {
    case 'sequence':
      return valuesOfConstants(plan.items)?.flat() ?? null;
    case 'count':
      return plan.input.kind === 'constant' ? [xsInteger(plan.input.value.length)] : null;
    case 'cast':
      return plan.operand.kind === 'constant' ? castSequence(plan.operand.value, plan) : null;
    case 'scalar': {
      const args = plan.constructs ? null : valuesOfConstants(plan.args);
      return args && plan.apply(args, context);
    }
    case 'arithmetic': {
      const args = valuesOfConstants([plan.left, plan.right]);
      return args && calculate(plan.operator, args[0], args[1], module.xpath1, context);
    }
    default:
      return null;
  }
}
