/** Rewrites that keep inner paths from being evaluated twice for one node. */
import { StoredNode } from '../../store/read/stored-node.js';
import { STORED_NODES } from '../algebra/facts.js';
import { constant, isExpression, isVariable, operator, variable, type Plan } from '../algebra/plan.js';
import { bottomUp, contains, freeVariables, mapInputs, uses } from '../algebra/traverse.js';
import type { Scope } from './optimize.js';

/**
 * `a[@k = //b/@k]` → `//b/@k` once for each document. If the store has one document, the root of a stored node is that
 * document, and the inner path becomes an invariant.
 */
export function shareRoots(root: Plan, { facts, snapshot, variables }: Scope): Plan {
  if (!contains(root, ({ kind }) => kind === 'root')) return root;
  const resolved = bottomUp(root, (plan) => {
    const [input] = plan.inputs;
    if (plan.kind !== 'root') return plan;
    if (input.kind === 'constant' && input.value[0] instanceof StoredNode)
      return constant([input.value[0].root()], plan.at);
    return snapshot.summary.count[0] === 1 && input.kind === 'variable' && facts.yieldsOnly(input, STORED_NODES)
      ? operator('documents', plan.at, [])
      : plan;
  });
  const onlyByRoot = (plan: Plan, id: number): boolean =>
    plan.kind === 'root' || (!isVariable(plan, id) && plan.inputs.every((input) => onlyByRoot(input, id)));
  const visit = (plan: Plan): Plan => {
    const [id, other] = freeVariables(plan);
    const shares =
      id !== undefined && other === undefined && plan.kind !== 'root' && isExpression(plan) && onlyByRoot(plan, id);
    // The root is found first. That fails for an item outside a document, so it must not overtake a condition or a `try`.
    const safe = shares && (facts.yieldsOnly(variable(id, plan.at), STORED_NODES) || beginsWithRoot(plan));
    if (!safe || facts.isVolatile(plan)) return mapInputs(plan, visit);
    const document = variables.create();
    const body = bottomUp(plan, (node) =>
      node.kind === 'root' && isVariable(node.inputs[0], id) ? variable(document, node.at) : node,
    );
    return {
      kind: 'memox',
      at: plan.at,
      inputs: [operator('root', plan.at, [variable(id, plan.at)]), mapInputs(body, visit)],
      variable: document,
    };
  };
  return visit(resolved);
}

function beginsWithRoot({ kind, inputs }: Plan): boolean {
  return kind === 'root' || (kind !== 'try' && inputs.length > 0 && beginsWithRoot(inputs[0]));
}

function hasFocus(plan: Plan): boolean {
  return contains(plan, ({ kind }) => kind === 'focus');
}

/**
 * `a[count(../a[count(../a[b]) > 1]) > 1]` → the middle predicate remembers its result for each node. A predicate in a
 * predicate meets the same nodes again and again, and without this each further level would multiply the work.
 */
export function memoizeInnerPaths(root: Plan, { facts }: Scope): Plan {
  const memoized = (plan: Plan, item: number): Plan => {
    if (plan.kind === 'memox' || !uses(plan, item) || !hasFocus(plan)) return plan;
    const whole =
      isExpression(plan) &&
      plan.kind !== 'and' &&
      plan.kind !== 'or' &&
      plan.kind !== 'not' &&
      freeVariables(plan).length === 1;
    if (!whole || facts.isVolatile(plan)) return mapInputs(plan, (input) => memoized(input, item));
    return { kind: 'memox', at: plan.at, inputs: [variable(item, plan.at), plan], variable: item };
  };
  const visit = (plan: Plan, nested: boolean): Plan => {
    const mapped = mapInputs(plan, (input) => visit(input, nested || plan.kind === 'focus'));
    return nested && mapped.kind === 'focus' ? mapInputs(mapped, (body) => memoized(body, mapped.item)) : mapped;
  };
  return visit(root, false);
}
