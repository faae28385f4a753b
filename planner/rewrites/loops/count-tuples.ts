/**
 * `count(for $x in a return e)` → `sum(for $x in a return count(e))`, which lists no items, and lets a join or a hoisted
 * path give its count. A last `for` whose variable is not used becomes a factor: `count(b) * count(e)`.
 */
import { FN_NAMESPACE, lookupFunction } from '../../../xquery/functions/registry.js';
import { NO_VARIABLE, operator, type Plan } from '../../algebra/plan.js';
import { bottomUp, uses, withInputs } from '../../algebra/traverse.js';
import type { Scope } from '../optimize.js';

export function countTuples(root: Plan, { facts, module }: Scope): Plan {
  // In XPath 1.0 the sum of nothing is a double, and a count is an integer.
  if (module.xpath1) return root;
  return bottomUp(root, (plan) => {
    const [flwor] = plan.inputs;
    if (plan.kind !== 'count' || flwor.kind !== 'flwor') return plan;
    const { at } = plan;
    const clauses = flwor.inputs.slice(0, -1);
    const result = flwor.inputs[clauses.length];
    const last = clauses[clauses.length - 1];
    let count = operator('count', at, [result]);
    const repeats =
      last.kind === 'for' && last.position === NO_VARIABLE && !last.allowingEmpty && !uses(result, last.variable);
    if (repeats && facts.cannotFail(result)) {
      count = {
        kind: 'arithmetic',
        at,
        inputs: [operator('count', at, last.inputs), count],
        operator: '*',
        xpath1: false,
      };
      clauses.pop();
    }
    if (clauses.length === 0) return count;
    return {
      kind: 'call',
      at,
      inputs: [withInputs(flwor, [...clauses, count])],
      definition: lookupFunction(FN_NAMESPACE, 'sum', 1)!,
    };
  });
}
