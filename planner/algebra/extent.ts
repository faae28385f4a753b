/** How many items a plan may give, as a set of two flags. For a step the summary's annotations tell. */
import type { Summary } from '../../summary/summary.js';
import { allowsLength, type SequenceType } from '../../xquery/casting/sequence-type.js';
import { isUpward } from './axes.js';
import type { Source } from './bindings.js';
import type { Clause, Plan, PlanOf, Predicate } from './plan.js';
import { PathSet } from './summary-axes.js';
import { MAPS_AND_ARRAYS, NUMBERS } from './yields.js';

export const ONE = 0;
export const MAY_BE_EMPTY = 1;
export const MAY_BE_SEVERAL = 2;
export const ANY_NUMBER = MAY_BE_EMPTY | MAY_BE_SEVERAL;

/** The other facts that an extent follows from. */
interface Known {
  sourceOf(plan: PlanOf<'variable' | 'global'>): Source | undefined;
  declaredType(plan: Plan): SequenceType | null;
  yields(plan: Plan): number;
  paths(plan: Plan): Int32Array | null;
}

type ExtentOf = (plan: Plan) => number;

export function findExtent(plan: Plan, known: Known, summary: Summary | null, extentOf: ExtentOf): number {
  const type = known.declaredType(plan);
  const declared = type ? extentOfLengths(allowsLength(type, 0), allowsLength(type, 2)) : ANY_NUMBER;
  if (plan.kind === 'step') return extentOfStep(plan, known, summary, extentOf(plan.input));
  if (plan.kind === 'documents')
    return summary ? extentOfLengths(summary.count[0] === 0, summary.count[0] > 1) : declared;
  return declared & extentOfOperator(plan, known, extentOf);
}

function extentOfLengths(mayBeEmpty: boolean, mayBeSeveral: boolean): number {
  return (mayBeEmpty ? MAY_BE_EMPTY : ONE) | (mayBeSeveral ? MAY_BE_SEVERAL : ONE);
}

function extentOfOperator(plan: Plan, known: Known, extentOf: ExtentOf): number {
  /** An array may atomize to any number of values. */
  const atomized = (operand: Plan): number =>
    known.yields(operand) & MAPS_AND_ARRAYS ? ANY_NUMBER : extentOf(operand);
  switch (plan.kind) {
    case 'constant':
      return extentOfLengths(plan.value.length === 0, plan.value.length > 1);
    case 'variable':
    case 'global': {
      const source = known.sourceOf(plan);
      if (source?.kind === 'whole') return extentOf(source.plan);
      return source?.kind === 'each' ? ONE : ANY_NUMBER;
    }
    case 'sequence':
      return MAY_BE_SEVERAL | (plan.items.every((item) => extentOf(item) & MAY_BE_EMPTY) ? MAY_BE_EMPTY : ONE);
    case 'root':
    case 'require-nodes':
    case 'document-order':
      return extentOf(plan.input);
    case 'memo':
      return extentOf(plan.body);
    case 'filter':
      return afterPredicate(extentOf(plan.input), plan.predicate, plan.counting !== 'siblings', known);
    case 'connective':
    case 'not':
    case 'exists':
    case 'truth':
    case 'count':
    case 'instance-of':
    case 'element':
    case 'attribute':
    case 'closure':
    case 'partial':
      return ONE;
    case 'compare':
      if (plan.rules === 'general' || plan.rules === 'xpath1') return ONE;
      return (atomized(plan.left) | atomized(plan.right)) & MAY_BE_EMPTY;
    case 'arithmetic':
      return (atomized(plan.left) | atomized(plan.right)) & MAY_BE_EMPTY;
    case 'cast':
      return atomized(plan.operand) & MAY_BE_EMPTY;
    case 'check':
      return atomized(plan.operand);
    case 'call':
      return plan.definition.name === 'fn:data' || plan.definition.name === 'fn:root'
        ? atomized(plan.args[0])
        : ANY_NUMBER;
    case 'if':
      return plan.branches.reduce((all, { result }) => all | extentOf(result), extentOf(plan.otherwise));
    case 'flwor':
      return plan.clauses.reduce((all, clause) => all | extentOfClause(clause, extentOf), extentOf(plan.result));
    default:
      return ANY_NUMBER;
  }
}

function extentOfClause(clause: Clause, extentOf: ExtentOf): number {
  if (clause.kind === 'for') return extentOf(clause.source);
  if (clause.kind === 'window') return ANY_NUMBER;
  return clause.kind === 'where' ? MAY_BE_EMPTY : ONE;
}

/** `once` says that positions are counted over the whole input, and not for each context. */
function afterPredicate(extent: number, predicate: Predicate, once: boolean, known: Known): number {
  const range = predicate.kind === 'positions' ? predicate.range : null;
  const keepsSome = range !== null && range.first === 1 && range.last >= 1;
  const picksOne = range
    ? range.last <= range.first
    : predicate.kind === 'subscript' && (known.yields(predicate.index) & ~NUMBERS) === 0;
  return (extent | (keepsSome ? ONE : MAY_BE_EMPTY)) & (once && picksOne ? MAY_BE_EMPTY : ANY_NUMBER);
}

function extentOfStep(step: PlanOf<'step'>, known: Known, summary: Summary | null, ofContexts: number): number {
  const { axis, test } = step;
  const isNamedAttribute = axis === 'attribute' && test.uri !== null && test.local !== null;
  let extent = isNamedAttribute || axis === 'parent' || axis === 'self' ? MAY_BE_EMPTY : ANY_NUMBER;
  const contexts = known.paths(step.input);
  const targets = contexts && known.paths(step);
  if (summary && contexts && targets && !test.documentElement) {
    if (targets.length === 1 && summary.count[targets[0]] === 1 && step.order !== 'any') ofContexts &= MAY_BE_EMPTY;
    if (axis === 'child' || axis === 'attribute') extent &= extentOfChildren(summary, contexts, targets);
    else if (targets.length === 1 && (isUpward(axis) || summary.count[targets[0]] === 1)) extent &= MAY_BE_EMPTY;
  }
  for (const predicate of step.predicates) extent = afterPredicate(extent, predicate, true, known);
  return extent | ofContexts;
}

/** How many nodes on the target paths a node on a context path has as children. */
function extentOfChildren(summary: Summary, contexts: Int32Array, targets: Int32Array): number {
  const { parent, count, holders } = summary;
  const own = new PathSet(summary, contexts);
  const seen = new Set<number>();
  let everywhere = 0;
  for (const target of targets) {
    if (count[target] > holders[target] || seen.size === seen.add(parent[target]).size) return ANY_NUMBER;
    if (holders[target] === count[parent[target]] && own.has(parent[target])) everywhere++;
  }
  return everywhere === contexts.length ? ONE : MAY_BE_EMPTY;
}
