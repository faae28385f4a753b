/** Axis steps: over a set, over the contexts of a batch, or node by node where the contexts are not stored. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, NodeVector, Vector } from '../../../reconstruct/vector.js';
import type { Item } from '../../../xquery/model/item.js';
import type { NodeTest } from '../../../xquery/model/node-test.js';
import type { XNode } from '../../../xquery/model/node.js';
import { axisNodes } from '../../../xquery/trees/axes.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { freeVariables, isPositional } from '../../algebra/traverse.js';
import { ints } from '../../batches/arrays.js';
import { ColumnBuilder } from '../../batches/column-builder.js';
import { allRowsHave, compact, denseColumn, keepPositions, totalLength, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemAt, vectorOf } from '../../batches/items.js';
import { Loop } from '../../batches/loop.js';
import { targetsOfPaths, targetsOfTest, type StoredAxis, type Targets } from '../../structure/axis-paths.js';
import { NestedJoin } from '../../structure/nested-join.js';
import { keepPaths, NodeSetBuilder, setOfVector, type NodeSet } from '../../structure/node-set.js';
import {
  ALL_POSITIONS,
  inDocumentOrder as rangeInDocumentOrder,
  isReverseAxis,
  type PositionRange,
} from '../../structure/position-range.js';
import { stepSet } from '../../structure/set-axes.js';
import { isSideways, sidewaysJoin, type SidewaysStep } from '../../structure/sideways-join.js';
import { TagPartition } from '../../structure/tag-partitions.js';
import { isCatchable } from '../conditions.js';
import { inDocumentOrder, requireNodes } from './document-order.js';
import { filterColumn } from './filter.js';
import { columnOfNodes } from './path.js';
import { select } from './select.js';
import { overSet } from './set-loop.js';
import { thresholds } from '../../thresholds.js';

type Step = PlanOf<'step'>;

const ANY_NODE: NodeTest = { kind: null, uri: null, local: null };

/** Whether the summary alone decides the node test, and the store has the axis. */
export function runsOnIds({ axis, test }: Step): boolean {
  return axis !== 'namespace' && !test.documentElement;
}

export function runsOnSets(step: Step, { run }: Frame): boolean {
  return (
    step.order !== 'any' &&
    runsOnIds(step) &&
    run.switches.has('structural-joins') &&
    run.switches.has('path-partitions')
  );
}

export function targetsOf(step: Step, { run }: Frame): Targets {
  return step.paths ? targetsOfPaths(step.paths) : targetsOfTest(run.summary, step.axis as StoredAxis, step.test);
}

/** The frame has one row. */
export function* stepOfSet(step: Step, frame: Frame, contexts: NodeSet): Task<NodeSet> {
  const { run } = frame;
  const predicates = step.inputs.slice(1);
  if (!predicates.some(isPositional)) {
    let set = yield* stepSet(run, contexts, step.axis as StoredAxis, targetsOf(step, frame), run.clock);
    for (const predicate of predicates) set = yield* select(frame, set, predicate as PlanOf<'focus'>);
    return set;
  }
  const join = isSideways(step.axis) ? null : nestedJoin(step, frame);
  const reaching = join ? keepPaths(contexts, (path) => join.reachesAnything(path)) : contexts;
  const found = new NodeSetBuilder();
  yield* overSet(frame, reaching, !join, function* (inner, nodes) {
    const { vector } = trim(yield* stepFromEach(step, inner, nodes), inner);
    if (vector.length > 0) found.add(vector as NodeVector, 0, vector.length);
    if (run.clock.charge(nodes.length + vector.length)) yield;
    return false;
  });
  return found.build();
}

export function* stepColumn(step: Step, frame: Frame, input: Column): Task<Column> {
  const contexts = allRowsHave(input, 1, 1) ? compact(input, frame) : trim(input, frame);
  const { vector } = contexts;
  if (vector.length === 0) return contexts;
  requireNodes(frame, vector, step.implicit ? 'XPTY0020' : 'XPTY0019', 'The items that a step starts from');
  if (contexts.single) return yield* stepFromEach(step, frame, vector);
  const out = new ColumnBuilder(frame);
  const prunes = isSideways(step.axis) && totalLength(contexts) > frame.rows * thresholds.contextsWorthPruning;
  if (prunes && vector.kind === 'nodes' && runsOnSets(step, frame)) {
    for (let row = 0; row < frame.rows; row++) {
      const inner = frame.row(row);
      out.append(
        inner,
        columnOfNodes(
          inner,
          yield* stepOfSet(step, inner, setOfVector(vector, contexts.starts[row], contexts.ends[row])),
        ),
      );
    }
    return out.build();
  }
  yield* new Loop().overItems(frame, contexts, function* ({ frame: inner, items }) {
    out.append(inner, yield* stepFromEach(step, inner, items));
    if (frame.run.clock.charge(items.length)) yield;
    return false;
  });
  return step.order === 'sort' && !allRowsHave(contexts, 0, 1) ? inDocumentOrder(frame, out.build()) : out.build();
}

function rangeOf(step: Step, predicate: Plan | undefined): PositionRange | null {
  return predicate?.kind === 'positions' ? rangeInDocumentOrder(predicate.range, isReverseAxis(step.axis)) : null;
}

function nestedJoin(step: Step, frame: Frame): NestedJoin {
  const { run } = frame;
  const range = rangeOf(step, step.inputs[1]) ?? ALL_POSITIONS;
  return run.top.cache(step, () => NestedJoin.alongAxis(run, step.axis as StoredAxis, targetsOf(step, frame), range));
}

/** Row `r` of the frame has the context `r`. Each row of the result is in document order. */
function* stepFromEach(step: Step, frame: Frame, contexts: Vector): Task<Column> {
  const { run } = frame;
  const admit = (size: number): void => frame.admit(size);
  const range = rangeOf(step, step.inputs[1]);
  // The first of the inputs that remains to be applied as a predicate.
  let next = range ? 2 : 1;
  let column: Column;
  if (contexts.kind !== 'nodes' || !runsOnIds(step) || !run.switches.has('structural-joins')) {
    column = keepPositions(yield* navigate(step, frame, contexts), range ?? ALL_POSITIONS);
  } else if (isSideways(step.axis)) {
    const axis = step.axis as StoredAxis;
    const sideways = {
      axis,
      targets: targetsOf(step, frame).paths,
      range: range ?? ALL_POSITIONS,
      admit,
      filter: null,
    };
    const counted = step.inputs.findIndex((input, i) => i > 0 && isPositional(input));
    const narrowed = counted > 1 ? yield* joinNarrowed(step, counted, frame, contexts, sideways) : null;
    if (narrowed) next = counted + 1;
    column = narrowed ?? (yield* sidewaysJoin(run, contexts, sideways));
  } else if (!run.switches.has('path-partitions') && TagPartition.serves(step.axis)) {
    const partition = run.top.cache(
      step,
      () => new TagPartition(run, targetsOfTest(run.summary, step.axis as StoredAxis, step.test).paths),
    );
    column = keepPositions(partition.join(contexts, step.axis, admit), range ?? ALL_POSITIONS);
  } else column = nestedJoin(step, frame).join(contexts, admit);
  for (; next < step.inputs.length; next++)
    column = yield* filterColumn(frame, column, step.inputs[next], isReverseAxis(step.axis));
  return column;
}

/**
 * The conditions before the position `counted`, as in `following-sibling::x[@y][1]`, narrow the candidates of all contexts
 * at once. Null if they cannot, or if they fail: the candidate at fault may be one that no context reaches.
 */
function* joinNarrowed(
  step: Step,
  counted: number,
  frame: Frame,
  contexts: NodeVector,
  sideways: SidewaysStep,
): Task<Column | null> {
  const conditions = step.inputs.slice(1, counted) as PlanOf<'focus'>[];
  const range = rangeOf(step, step.inputs[counted]);
  const base = range && frame.uniform(conditions.flatMap(freeVariables));
  if (!base) return null;
  const filter = function* (set: NodeSet): Task<NodeSet> {
    for (const condition of conditions) set = yield* select(base, set, condition);
    return set;
  };
  try {
    return yield* sidewaysJoin(frame.run, contexts, { ...sideways, range, filter });
  } catch (error) {
    if (isCatchable(error, frame)) return null;
    throw error;
  }
}

/** Natix's unnest map, through the interface that all nodes share. */
function* navigate({ axis, test, inputs }: Step, frame: Frame, contexts: Vector): Task<Column> {
  const { snapshot, clock } = frame.run;
  const most = inputs[1]?.kind === 'positions' && !inputs[1].range.fromEnd ? inputs[1].range.last : Infinity;
  const found: Item[] = [];
  const offsets = ints(contexts.length + 1);
  for (let i = 0; i < contexts.length; i++) {
    const node = itemAt(snapshot, contexts, i) as XNode;
    const nodes =
      axis === 'descendant-attribute'
        ? axisNodes(node, 'descendant-or-self', ANY_NODE).flatMap((each) => axisNodes(each, 'attribute', test))
        : axisNodes(node, axis, test, most);
    for (const each of isReverseAxis(axis) ? nodes.reverse() : nodes) found.push(each);
    frame.admit((offsets[i + 1] = found.length));
    if (clock.charge(nodes.length * 8 + 256)) yield;
  }
  return denseColumn(vectorOf(snapshot, found), offsets);
}
