/**
 * A predicate over a whole node set. A path in it is followed forwards from the set, tested at its end, and joined back,
 * so each step runs once however many contexts share it: `or` is a union, `not` an anti-join, and a path a semi-join.
 * Any other condition runs on batches of the nodes.
 */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { contains, filterChain } from '../../algebra/traverse.js';
import { rowOf, singleColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { hasPath, type StoredAxis } from '../../structure/axis-paths.js';
import {
  intersectSets,
  keepPaths,
  NO_NODES,
  NodeSetBuilder,
  subtractSets,
  uniteSets,
  type NodeSet,
} from '../../structure/node-set.js';
import { oneRun } from '../../structure/runs.js';
import { semiJoin, stepSet } from '../../structure/set-axes.js';
import { isSideways } from '../../structure/sideways-join.js';
import { test } from '../conditions.js';
import { evaluate, placed } from '../evaluate.js';
import { finished } from '../stream.js';
import { mirrored } from '../values/compare.js';
import { filterByValue } from '../values/value-scan.js';
import { comparisonTest, searchTest, type ValueTest } from '../values/value-tests.js';
import { overSet } from './set-loop.js';
import { joins, readsOnlyName, sidewaysEquality, valueCondition, withoutMemo } from './condition-forms.js';
import { selectBySidewaysEquality } from './sideways-equality.js';
import { runsOnSets, targetsOf } from './step.js';

/** The frame has one row, and the predicate needs no position. */
export function select(frame: Frame, set: NodeSet, predicate: PlanOf<'focus'>): Task<NodeSet> {
  return selectBy(frame, set, predicate.inputs[0], predicate.item);
}

function* selectBy(frame: Frame, set: NodeSet, condition: Plan, item: number): Task<NodeSet> {
  if (set.size === 0) return set;
  if (!frame.run.switches.has('semi-joins') || !joins(condition, item))
    return yield* selectInBatches(frame, set, condition, item);
  const plan = withoutMemo(condition);
  if (readsOnlyName(plan, item)) return yield* selectByName(frame, set, plan, item);
  switch (plan.kind) {
    case 'and':
      for (const input of plan.inputs) set = yield* selectBy(frame, set, input, item);
      return set;
    case 'or': {
      let passed = NO_NODES;
      for (const input of plan.inputs)
        passed = uniteSets(passed, yield* selectBy(frame, subtractSets(set, passed), input, item));
      return passed;
    }
    case 'not':
      return subtractSets(set, yield* selectBy(frame, set, plan.inputs[0], item));
    case 'exists': {
      const trivial = plan.trivialUnder;
      const certain = trivial ? keepPaths(set, (path) => hasPath(trivial, path)) : NO_NODES;
      const found = yield* alongChain(frame, subtractSets(set, certain), plan.inputs[0], null);
      return found ? uniteSets(certain, found) : yield* selectInBatches(frame, set, condition, item);
    }
    default:
      return (yield* selectByValue(frame, set, plan, item)) ?? (yield* selectInBatches(frame, set, condition, item));
  }
}

/** The nodes of a path share their name, so one of them stands for all. Only their prefixes may differ. */
function* selectByName(frame: Frame, set: NodeSet, condition: Plan, item: number): Task<NodeSet> {
  const seesPrefix = contains(condition, (plan) => plan.kind === 'call' && plan.definition.name === 'fn:name');
  const varies = (path: number): boolean => seesPrefix && frame.run.summary.nameOf(path).uri !== '';
  const samples = new Map([...set].map(([path, runs]) => [path, varies(path) ? runs : oneRun(runs[0], runs[0] + 1)]));
  const passed = yield* selectInBatches(frame, samples, condition, item);
  return new Map([...passed].map(([path, runs]) => [path, varies(path) ? runs : set.get(path)!]));
}

/** Null if the values do not allow it. */
function* selectByValue(frame: Frame, set: NodeSet, plan: Plan, item: number): Task<NodeSet | null> {
  const { run } = frame;
  if (!run.kernels) return null;
  const condition = valueCondition(plan, item);
  if (!condition) {
    const equality = sidewaysEquality(plan, item)!;
    const reach = yield* follow(frame, set, equality.candidates);
    return reach && (yield* selectBySidewaysEquality(frame, set, reach.nodes, equality, item));
  }
  const { path, operand, swapped } = condition;
  const values = rowOf(yield* evaluate(operand, frame), 0);
  const valueTest =
    plan.kind === 'compare'
      ? comparisonTest(frame, swapped ? mirrored(plan.operator) : plan.operator, plan.rules, values)
      : searchTest((plan as PlanOf<'call'>).definition.name, values);
  try {
    return valueTest && (yield* alongChain(frame, set, path, valueTest));
  } catch (error) {
    // A scan meets values that a comparison node by node would stop before. That decides whether it is an error.
    if (error instanceof TwigError && (error.code === 'FORG0001' || error.code === 'XPTY0004')) return null;
    throw placed(error, plan, run);
  }
}

/** The contexts from which the chain reaches a node that passes the test. Null if a step is not to run on sets. */
function* alongChain(frame: Frame, contexts: NodeSet, chain: Plan, valueTest: ValueTest | null): Task<NodeSet | null> {
  // An equality is the selective side, so in `a[@k = "x"] = "y"` it runs before the conditions at the chain's end.
  const { base, predicates } = valueTest?.selective ? filterChain(chain) : { base: chain, predicates: [] };
  const reach = yield* follow(frame, contexts, base);
  if (!reach) return null;
  let nodes = valueTest ? yield* filterByValue(frame, reach.nodes, valueTest) : reach.nodes;
  for (const predicate of predicates) nodes = yield* select(frame, nodes, predicate);
  return yield* reach.back(nodes);
}

interface Reach {
  readonly nodes: NodeSet;
  /** The contexts that lead to some of the nodes. */
  back(nodes: NodeSet): Task<NodeSet>;
}

function* follow(frame: Frame, contexts: NodeSet, chain: Plan): Task<Reach | null> {
  const { run } = frame;
  if (chain.kind === 'variable') return { nodes: contexts, back: finished };
  if (chain.kind === 'union') return yield* followUnion(frame, contexts, chain.inputs);
  if (chain.kind === 'step' && !runsOnSets(chain, frame)) return null;
  const before = (yield follow(frame, contexts, chain.inputs[0])) as Reach | null;
  if (!before) return null;
  const axis = chain.kind === 'step' ? (chain.axis as StoredAxis) : null;
  let nodes = axis
    ? yield* stepSet(run, before.nodes, axis, targetsOf(chain as PlanOf<'step'>, frame), run.clock)
    : before.nodes;
  for (const predicate of chain.inputs.slice(1)) nodes = yield* select(frame, nodes, predicate as PlanOf<'focus'>);
  if (!axis) return { nodes, back: before.back };
  return {
    nodes,
    *back(passed) {
      return (yield before.back(yield* semiJoin(run, before.nodes, axis, passed, run.clock))) as NodeSet;
    },
  };
}

function* followUnion(frame: Frame, contexts: NodeSet, chains: readonly Plan[]): Task<Reach | null> {
  const reaches: Reach[] = [];
  for (const chain of chains) {
    const reach = yield* follow(frame, contexts, chain);
    if (!reach) return null;
    reaches.push(reach);
  }
  return {
    nodes: reaches.reduce((all, { nodes }) => uniteSets(all, nodes), NO_NODES),
    *back(passed) {
      let found = NO_NODES;
      for (const reach of reaches) found = uniteSets(found, yield* reach.back(intersectSets(passed, reach.nodes)));
      return found;
    },
  };
}

function* selectInBatches(frame: Frame, set: NodeSet, condition: Plan, item: number): Task<NodeSet> {
  const passed = new NodeSetBuilder();
  const ordered = contains(condition, (plan) => plan.kind === 'step' && isSideways(plan.axis));
  yield* overSet(frame, set, ordered, function* (inner, nodes) {
    inner.bind(item, singleColumn(nodes));
    passed.add(nodes, 0, nodes.length, yield* test(condition, inner));
    return false;
  });
  return passed.build();
}
