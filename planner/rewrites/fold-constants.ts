/** `-1`, `(1, 2)`, `2 * 3`, `xs:date("2020-01-01")` and the caller's variables → their values. What fails is left to run. */
import { TwigError } from '../../errors.js';
import { xsInteger, type Sequence } from '../../xquery/model/item.js';
import { arithmetic, singleOperand } from '../../xquery/operators/arithmetic.js';
import { xpath1Arithmetic } from '../../xquery/xpath1/operators.js';
import { constant, type Plan, type PlanOf } from '../algebra/plan.js';
import { bottomUp } from '../algebra/traverse.js';
import type { Scope } from './optimize.js';

export function foldConstants(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'global') {
      const { value } = scope.program.globals[plan.slot];
      return value.kind === 'constant' || value.kind === 'documents' ? value : plan;
    }
    if (plan.inputs.length === 0 || !plan.inputs.every((input) => input.kind === 'constant')) return plan;
    try {
      const value = valueOf(
        plan,
        plan.inputs.map((input) => (input as PlanOf<'constant'>).value),
        scope,
      );
      return value ? constant(value, plan.at) : plan;
    } catch (error) {
      if (error instanceof TwigError) return plan;
      throw error;
    }
  });
}

function valueOf(plan: Plan, args: readonly Sequence[], { context }: Scope): Sequence | null {
  switch (plan.kind) {
    case 'sequence':
      return args.flat();
    case 'count':
      return [xsInteger(args[0].length)];
    case 'scalar':
      return plan.constructs ? null : plan.apply(args, context);
    case 'arithmetic': {
      if (plan.xpath1) return [xpath1Arithmetic(plan.operator, args[0], args[1])];
      const [a, b] = args.map((arg) => singleOperand(arg, plan.operator));
      return a && b ? [arithmetic(plan.operator, a, b, context)] : [];
    }
    default:
      return null;
  }
}
