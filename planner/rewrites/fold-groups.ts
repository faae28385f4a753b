/**
 * `for $s in //sale group by $k := $s/@shop return sum($s/price)` → each tuple gives its own `$s/price`, and the grouping
 * keeps a running sum in the place of the members. The same goes for `count`, `avg`, `min` and `max`, if those are all that
 * is asked of the members.
 */
import { isAttributeAxis, isDownward } from '../algebra/axes.js';
import { builtIn, constant, countOf, flwor, variable } from '../algebra/build.js';
import type { Clause, ClauseOf, Collected, Fold, Plan, PlanOf } from '../algebra/plan.js';
import { isLoop, isStrict } from '../algebra/shapes.js';
import { areDisjoint } from '../algebra/summary-axes.js';
import { bottomUp, mapClause, mapOperands } from '../algebra/traverse.js';
import { isVariable, substitute, withNewVariables } from '../algebra/variables.js';
import { MAPS_AND_ARRAYS, NODES } from '../algebra/yields.js';
import { isPlainFor } from './normal-form/inline-variables.js';
import type { Scope } from './scope.js';

const FOLDS: Readonly<Record<string, Fold | 'avg'>> = {
  'fn:sum': 'sum',
  'fn:min': 'min',
  'fn:max': 'max',
  'fn:avg': 'avg',
};

export function foldGroups(root: Plan, scope: Scope): Plan {
  if (scope.module.xpath1) return root;
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'flwor') return plan;
    const index = plan.clauses.findIndex(({ kind }) => kind === 'group-by');
    const grouping = plan.clauses[index];
    if (grouping?.kind !== 'group-by') return plan;
    return grouping.collected.reduce((folded, members) => foldMembers(folded, index, members, scope), plan);
  });
}

function foldMembers(plan: PlanOf<'flwor'>, index: number, members: Collected<Plan>, scope: Scope): PlanOf<'flwor'> {
  const { facts, effects, variables } = scope;
  const { variable: id, value } = members;
  const grouping = plan.clauses[index] as ClauseOf<'group-by'>;
  if (members.fold || effects.isVolatile(value)) return plan;
  const stepsApart = value.kind === 'variable' && givesDisjointNodes(plan.clauses.slice(0, index), value.id, scope);
  const added: Collected<Plan>[] = [];

  const collect = (each: Plan, fold: Fold): Plan => {
    const own = withNewVariables(substitute(each, id, value), variables);
    added.push({ variable: variables.create(), value: own, fold });
    return variable(added[added.length - 1].variable, each.at);
  };
  // An error must not be raised for a group or a branch that the query passes over.
  const replace = (use: Plan, isCertain: boolean): Plan => {
    if (!facts.free.uses(use, id)) return use;
    const fold = use.kind === 'call' && use.args.length === 1 ? FOLDS[use.definition.name] : undefined;
    const input = use.kind === 'count' ? use.input : fold && (use as PlanOf<'call'>).args[0];
    const mayFail = input && (!effects.cannotFail(input) || (fold && facts.yields(input) & MAPS_AND_ARRAYS));
    if (!input || (mayFail && !isCertain) || !isMemberwise(input, id, stepsApart, scope)) {
      return mapOperands(use, (operand) => replace(operand, isCertain && isStrict(use)));
    }
    const { at } = use;
    if (!fold) return builtIn('sum', [collect(countOf(input), 'sum')], at);
    if (fold !== 'avg') return builtIn(fold, [collect(input, fold)], at);
    const values = facts.yields(input) & MAPS_AND_ARRAYS ? builtIn('data', [input], at) : input;
    const left = builtIn('sum', [collect(input, 'sum'), constant([], at)], at);
    return {
      kind: 'arithmetic',
      at,
      operator: 'div',
      left,
      right: builtIn('sum', [collect(countOf(values), 'sum')], at),
    };
  };

  let isCertain = true;
  const later = plan.clauses.slice(index + 1).map((clause) => {
    const replaced = mapClause(clause, (operand) => replace(operand, isCertain && clause.kind !== 'window'));
    isCertain &&= clause.kind !== 'where' && !isLoop(clause);
    return replaced;
  });
  const result = replace(plan.result, isCertain);
  if (added.length === 0 || facts.free.uses(flwor(later, result), id)) return plan;
  const collected = grouping.collected.filter((each) => each.variable !== id).concat(added);
  return { ...plan, clauses: [...plan.clauses.slice(0, index), { ...grouping, collected }, ...later], result };
}

/** Whether the plan gives for the variable what it gives for each of its items in turn, and depends on nothing else. */
function isMemberwise(plan: Plan, id: number, stepsApart: boolean, scope: Scope): boolean {
  const { facts, effects } = scope;
  if (facts.free.of(plan).length > 1 || effects.isVolatile(plan)) return false;
  const isPath = (path: Plan): boolean => {
    if (isVariable(path, id)) return true;
    if (path.kind === 'require-nodes') return isPath(path.input);
    if (path.kind === 'filter')
      return (
        facts.free.ofPredicate(path.predicate).length === 0 &&
        !facts.free.isPositional(path.predicate) &&
        isPath(path.input)
      );
    if (path.kind !== 'step' || !stepsApart || !staysWithin(path)) return false;
    return path.predicates.every((predicate) => facts.free.ofPredicate(predicate).length === 0) && isPath(path.input);
  };
  if (plan.kind === 'document-order' && !(facts.yields(plan) & NODES))
    return isMemberwise(plan.input, id, stepsApart, scope);
  if (plan.kind !== 'flwor') return isPath(plan);
  const [loop, ...rest] = plan.clauses;
  const isStreamed = rest.every(({ kind }) => kind === 'for' || kind === 'let' || kind === 'where');
  return isPlainFor(loop) && isStreamed && isPath(loop.source) && !facts.free.uses(flwor(rest, plan.result), id);
}

function staysWithin({ axis }: PlanOf<'step'>): boolean {
  return axis === 'self' || isAttributeAxis(axis) || isDownward(axis);
}

/** Whether the tuples bind the variable to nodes in document order, none of which is or holds another. */
function givesDisjointNodes(clauses: readonly Clause[], id: number, scope: Scope): boolean {
  const { facts, snapshot } = scope;
  const index = clauses.findLastIndex((clause) => isLoop(clause) || clause.kind === 'order-by');
  const loop = clauses[index];
  if (loop?.kind !== 'for' || loop.variable !== id || !facts.isSorted(loop.source)) return false;
  const paths = facts.paths(loop.source);
  if (!paths || !areDisjoint(snapshot.summary, paths)) return false;

  const before = clauses.slice(0, index);
  if (before.every(({ kind }) => kind === 'let' || kind === 'where')) return true;
  let start = loop.source;
  while (start.kind === 'filter' || (start.kind === 'step' && staysWithin(start))) start = start.input;
  return start.kind === 'variable' && givesDisjointNodes(before, start.id, scope);
}
