/**
 * Paths run in one of two ways. For a single tuple the operators are stacked on node sets, which stay apart by path
 * until the result is needed in document order. For a batch of tuples each operator gives a row of nodes to each.
 */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { isPositional } from '../../algebra/traverse.js';
import { constantColumn, rowOf } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { SetReader } from '../../structure/merge.js';
import {
  intersectSets,
  NO_NODES,
  setOfVector,
  subtractSets,
  uniteSets,
  type NodeSet,
} from '../../structure/node-set.js';
import { oneRun } from '../../structure/runs.js';
import { evaluate, evaluateAll, placed } from '../evaluate.js';
import { streamVector, type Consumer } from '../stream.js';
import { combineNodes } from './document-order.js';
import { filterColumn, filterLeading, streamFilter } from './filter.js';
import { isStructural } from './condition-forms.js';
import { select } from './select.js';
import { runsOnSets, stepColumn, stepOfSet } from './step.js';
import { thresholds } from '../../thresholds.js';

/** A set stands for its nodes in document order. */
export type Nodes = NodeSet | Column;

export function isSet(nodes: Nodes): nodes is NodeSet {
  return nodes instanceof Map;
}

export function columnOfNodes(frame: Frame, nodes: Nodes): Column {
  if (!isSet(nodes)) return nodes;
  const reader = new SetReader(frame.run.snapshot, nodes);
  frame.run.top.admit(reader.remaining);
  return constantColumn(reader.next(reader.remaining), frame.rows);
}

/** Null unless the one row holds only stored nodes. */
function setOfNodes(nodes: Nodes): NodeSet | null {
  if (isSet(nodes)) return nodes;
  const { vector, starts, ends } = nodes;
  return vector.kind === 'nodes' ? setOfVector(vector, starts[0], ends[0]) : null;
}

function allDocuments({ run }: Frame): NodeSet {
  const count = run.summary.count[0];
  return count === 0 ? NO_NODES : new Map([[0, oneRun(0, count)]]);
}

function stacks(frame: Frame): boolean {
  return frame.rows === 1 && frame.run.switches.has('stack-outer-paths');
}

export function* evaluatePath(plan: Plan, frame: Frame): Task<Column> {
  if (plan.kind === 'documents' || stacks(frame)) return columnOfNodes(frame, yield* pathOperator(plan, frame));
  if (plan.kind === 'union' || plan.kind === 'intersect' || plan.kind === 'except') {
    return combineNodes(frame, plan.kind, yield* evaluateAll(plan.inputs, frame));
  }
  const input = yield* evaluate(plan.inputs[0], frame);
  return yield* plan.kind === 'step'
    ? stepColumn(plan, frame, input)
    : filterColumn(frame, input, plan.inputs[1], false);
}

export function isPath({ kind }: Plan): boolean {
  return (
    kind === 'step' ||
    kind === 'filter' ||
    kind === 'documents' ||
    kind === 'union' ||
    kind === 'intersect' ||
    kind === 'except'
  );
}

/** Any plan, for one tuple: as a set if it can be had that way. */
export function* evaluateNodes(plan: Plan, frame: Frame): Task<Nodes> {
  if (!isPath(plan) || !stacks(frame)) return yield* evaluate(plan, frame);
  try {
    // A path may have thousands of steps, so each goes on the execution's own stack.
    return (yield pathOperator(plan, frame)) as Nodes;
  } catch (error) {
    throw placed(error, plan, frame.run);
  }
}

function* pathOperator(plan: Plan, frame: Frame): Task<Nodes> {
  const [first, second] = plan.inputs;
  if (plan.kind === 'documents') return allDocuments(frame);
  if (plan.kind === 'union' || plan.kind === 'intersect' || plan.kind === 'except') return yield* combine(plan, frame);
  if (plan.kind === 'filter' && second.kind === 'positions' && !second.range.fromEnd)
    return yield* filterLeading(plan, frame);
  const input = yield* evaluateNodes(first, frame);
  if (plan.kind === 'step') {
    const set = runsOnSets(plan, frame) ? setOfNodes(input) : null;
    return yield* set ? stepOfSet(plan, frame, set) : stepColumn(plan, frame, columnOfNodes(frame, input));
  }
  if (isSet(input) && !isPositional(second)) return yield* select(frame, input, second as PlanOf<'focus'>);
  return yield* filterColumn(frame, columnOfNodes(frame, input), second, false);
}

function* combine(plan: PlanOf<'union' | 'intersect' | 'except'>, frame: Frame): Task<Nodes> {
  const operands: Nodes[] = [];
  for (const input of plan.inputs) operands.push(yield* evaluateNodes(input, frame));
  const sets = operands.map(setOfNodes);
  if (sets.includes(null))
    return combineNodes(
      frame,
      plan.kind,
      operands.map((nodes) => columnOfNodes(frame, nodes)),
    );
  const operation = plan.kind === 'union' ? uniteSets : plan.kind === 'intersect' ? intersectSets : subtractSets;
  return (sets as NodeSet[]).reduce((left, right) => operation(left, right));
}

export function* streamPath(plan: Plan, frame: Frame, consume: Consumer): Task<boolean> {
  if (plan.kind === 'filter' && !(stacks(frame) && isStructural(plan.inputs[1]))) {
    const stopped = streamFilter(plan, frame, consume);
    if (stopped) return yield* stopped;
  }
  const nodes = yield* evaluateNodes(plan, frame);
  if (!isSet(nodes)) return yield* streamVector(rowOf(nodes, 0), frame, consume);
  const reader = new SetReader(frame.run.snapshot, nodes);
  for (let size = thresholds.firstBatchRows; reader.remaining > 0; size = thresholds.batchRows) {
    if (yield* consume(reader.next(size))) return true;
    if (frame.run.clock.charge(size)) yield;
  }
  return false;
}
