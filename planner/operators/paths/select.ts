/**
 * A predicate over a whole node set. A path in it is followed forwards from the set, tested at its end, and joined back,
 * so each step runs once however many contexts share it: `or` is a union, `not` an anti-join, and a path a semi-join.
 * Any other condition runs on batches of the nodes.
 */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { NodeVector } from '../../../reconstruct/vector.js';
import { isVariable, type Plan, type PlanOf } from '../../algebra/plan.js';
import { isPositional, uses } from '../../algebra/traverse.js';
import { constantColumn, rowOf, singleColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { LARGEST_BATCH, Loop } from '../../batches/loop.js';
import { hasPath, type StoredAxis } from '../../structure/axis-paths.js';
import { SetReader } from '../../structure/merge.js';
import {
  intersectSets,
  keepPaths,
  NO_NODES,
  NodeSetBuilder,
  subtractSets,
  uniteSets,
  type NodeSet,
} from '../../structure/node-set.js';
import { semiJoin, stepSet } from '../../structure/set-axes.js';
import { test } from '../conditions.js';
import { evaluate, placed } from '../evaluate.js';
import { finished } from '../stream.js';
import { mirrored } from '../values/compare.js';
import { SEARCHES } from '../values/kernels.js';
import { filterByValue } from '../values/value-scan.js';
import { comparisonTest, searchTest, type ValueTest } from '../values/value-tests.js';
import { runsOnIds, runsOnSets, targetsOf } from './step.js';

/** A condition of the form: some node at the end of `path` has a value that passes a test against `operand`. */
interface ValueCondition {
  readonly path: Plan;
  readonly operand: Plan;
  readonly swapped: boolean;
}

function withoutMemo(plan: Plan): Plan {
  return plan.kind === 'memox' && plan.inputs[0].kind === 'variable' ? plan.inputs[1] : plan;
}

/** Whether the plan leads from the item by steps, unions and conditions that need no position. */
function isChain(plan: Plan, item: number): boolean {
  if (plan.kind === 'union') return plan.inputs.every((input) => isChain(input, item));
  if (plan.kind !== 'filter' && plan.kind !== 'step') return isVariable(plan, item);
  if (plan.kind === 'step' && !runsOnIds(plan)) return false;
  return plan.inputs.every((input, i) => (i === 0 ? isChain(input, item) : !isPositional(input) && !uses(input, item)));
}

function isAtMostOne(path: Plan): boolean {
  const { kind, inputs } = path;
  return (
    kind === 'variable' ||
    (kind === 'step' &&
      path.axis === 'attribute' &&
      path.test.uri !== null &&
      path.test.local !== null &&
      inputs[0].kind === 'variable')
  );
}

function valueCondition(plan: Plan, item: number): ValueCondition | null {
  const [left, right] = plan.inputs;
  if (plan.kind === 'call' && plan.definition.name in SEARCHES && plan.inputs.length === 2) {
    return isAtMostOne(left) && isChain(left, item) && !uses(right, item)
      ? { path: left, operand: right, swapped: false }
      : null;
  }
  if (plan.kind !== 'compare') return null;
  const swapped = !uses(left, item);
  const [path, operand] = swapped ? [right, left] : [left, right];
  return isChain(path, item) && !uses(operand, item) && (plan.rules !== 'value' || isAtMostOne(path))
    ? { path, operand, swapped }
    : null;
}

function joins(condition: Plan, item: number): boolean {
  const plan = withoutMemo(condition);
  if (plan.kind === 'and' || plan.kind === 'or' || plan.kind === 'not')
    return plan.inputs.some((input) => joins(input, item));
  return plan.kind === 'exists' ? isChain(plan.inputs[0], item) : valueCondition(plan, item) !== null;
}

/** Whether some part of the predicate runs as a join on sets. */
export function isStructural(predicate: Plan): boolean {
  return predicate.kind === 'focus' && !isPositional(predicate) && joins(predicate.inputs[0], predicate.item);
}

/** The frame has one row, and the predicate needs no position. */
export function select(frame: Frame, set: NodeSet, predicate: PlanOf<'focus'>): Task<NodeSet> {
  return selectBy(frame, set, predicate.inputs[0], predicate.item);
}

function* selectBy(frame: Frame, set: NodeSet, condition: Plan, item: number): Task<NodeSet> {
  if (set.size === 0) return set;
  if (!frame.run.switches.has('semi-joins') || !joins(condition, item))
    return yield* selectInBatches(frame, set, condition, item);
  const plan = withoutMemo(condition);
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

/** Null if the values do not allow it. */
function* selectByValue(frame: Frame, set: NodeSet, plan: Plan, item: number): Task<NodeSet | null> {
  const { run } = frame;
  if (!run.kernels) return null;
  const { path, operand, swapped } = valueCondition(plan, item)!;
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
  const reach = yield* follow(frame, contexts, chain);
  if (!reach) return null;
  return yield* reach.back(valueTest ? yield* filterByValue(frame, reach.nodes, valueTest) : reach.nodes);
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
  const reader = new SetReader(frame.run.snapshot, set, false);
  const passed = new NodeSetBuilder();
  const loop = new Loop();
  while (reader.remaining > 0) {
    yield* loop.overItems(frame, constantColumn(reader.next(LARGEST_BATCH), 1), function* ({ frame: inner, items }) {
      inner.bind(item, singleColumn(items));
      passed.add(items as NodeVector, 0, items.length, yield* test(condition, inner));
      return false;
    });
  }
  return passed.build();
}
