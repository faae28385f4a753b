/** Gives each context its own nodes on an axis, by the method that the plan names, and applies the step's predicates. */
import { StoredNode } from '../../../store/read/stored-node.js';
import { ints, part } from '../../../basics/typed-arrays.js';
import { denseColumn, gatherRows } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt, vectorOf } from '../../../vectors/items.js';
import { rangeEnd, rangeStart, type PositionRange } from '../../../vectors/position-range.js';
import { isSameItem, take } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column, NodeVector, Vector } from '../../../vectors/vector.js';
import type { Item } from '../../../xquery/model/item.js';
import type { NodeTest } from '../../../xquery/model/node-test.js';
import type { XNode } from '../../../xquery/model/node.js';
import { axisNodes, childNodes } from '../../../xquery/trees/axes.js';
import { isReverseAxis, isSideways } from '../../algebra/axes.js';
import { ANY_NODE } from '../../algebra/build.js';
import type { StepAxis } from '../../algebra/plan.js';
import { NestedJoin } from '../../joins/nested-join.js';
import { PlaneWalk } from '../../joins/plane-walk.js';
import { SidewaysJoin } from '../../joins/sideways-join.js';
import { TagScan } from '../../joins/tag-partitions.js';
import { targetsOf, type RowJoin, type Targets } from '../../joins/view.js';
import type { AxisStep, StoredAxis } from '../../physical/plan.js';
import type { Builder, PredicateOperator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { valueOfRow, valueOfSequence, type Value } from '../rows/value.js';
import type { Run } from '../run.js';
import type { Candidates, SearchOperator } from './predicates.js';
import { thresholds } from '../../../vectors/thresholds.js';

export class AxisStepper {
  readonly #run: Run;
  readonly #predicates: readonly PredicateOperator[];
  /** By the last position of their range. */
  readonly #joins = new Map<number, RowJoin>();
  readonly #reverse: boolean;
  #targets: Targets | null = null;

  constructor(
    private readonly owner: object,
    private readonly step: AxisStep,
    builder: Builder,
  ) {
    this.#run = builder.run;
    this.#reverse = isReverseAxis(step.axis);
    this.#predicates = step.predicates.map((predicate) => builder.buildPredicate(predicate));
  }

  /** Row `r` of the frame has the context `r`. Each row of the result is in document order. */
  *fromEach(frame: Frame, contexts: Vector): Task<Column> {
    const { range, predicates } = this.step;
    const [first] = predicates;
    let column: Column;
    if (first?.kind === 'search') {
      const candidatesOf: Candidates = (rows, last) =>
        this.#reach(frame, take(contexts, rows), { first: 1, last, fromEnd: first.fromEnd });
      column = yield* (this.#predicates[0] as SearchOperator).search(frame, candidatesOf);
    } else column = yield* this.#reach(frame, contexts, range);
    for (let i = first?.kind === 'search' ? 1 : 0; i < predicates.length; i++) {
      column = yield* this.#predicates[i].filter(frame, column, this.#reverse, 0);
    }
    return column;
  }

  /** The number of nodes that each context has. Null if that takes listing them. */
  countFromEach(contexts: Vector): Float64Array | null {
    const { method, predicates, range } = this.step;
    if (method === 'UnnestMap' || predicates.length > 0 || contexts.kind !== 'nodes') return null;
    return this.#joinFor(range).count?.(contexts) ?? null;
  }

  /** The same as `fromEach` for one plain row. Null if the step searches, which takes a batch. */
  fromNode(node: XNode, row: Row): Outcome | undefined {
    const { method, range, predicates } = this.step;
    if (predicates.length > 0 && predicates[0].kind === 'search') return undefined;
    const joins = method !== 'UnnestMap' && node instanceof StoredNode && node.snapshot === this.#run.snapshot;
    const found = joins ? this.#joinOne(node) : valueOfSequence(this.#walk(node, range));
    return predicates.length === 0 ? found : this.#keepFrom(found, row, 0);
  }

  #joinOne(node: StoredNode): Value {
    const { snapshot, top } = this.#run;
    const join = this.#joinFor(this.step.range);
    const run = join.runBelow?.(node.path, node.ordinal);
    if (!run || run.to - run.from > thresholds.longestRowByRow)
      return valueOfRow(snapshot, join.join(vectorOf(snapshot, [node]) as NodeVector, top), 0);
    const nodes: StoredNode[] = [];
    for (let ordinal = run.from; ordinal < run.to; ordinal++) nodes.push(snapshot.node(run.path, ordinal));
    return valueOfSequence(nodes);
  }

  #keepFrom(value: Outcome, row: Row, index: number): Outcome {
    for (; value !== null; value = this.#predicates[index++].keep(value, row, this.#reverse)) {
      if (index === this.#predicates.length) return value;
    }
    return this.#run.machine.later(this, this.#keepFrom, row, index);
  }

  /** Neighbouring rows with the same context share their nodes. */
  *#reach(frame: Frame, all: Vector, range: PositionRange): Task<Column> {
    const { distinct, rows } = withoutRepeats(all);
    const isJoin = this.step.method !== 'UnnestMap' && distinct.kind === 'nodes';
    const column = isJoin ? this.#joinFor(range).join(distinct, frame) : yield* this.#unnest(frame, distinct, range);
    if (this.#run.clock.charge(distinct.length + column.vector.length)) yield;
    return rows ? gatherRows(column, rows) : column;
  }

  #joinFor(range: PositionRange): RowJoin {
    let join = this.#joins.get(range.last);
    if (!join) this.#joins.set(range.last, (join = this.#createJoin(range)));
    return join;
  }

  #createJoin(range: PositionRange): RowJoin {
    const run = this.#run;
    const { method } = this.step;
    const axis = this.step.axis as StoredAxis;
    const paths = this.step.paths!;
    if (method === 'TagScan') return new TagScan(run, axis, paths, range);
    const targets = (this.#targets ??= targetsOf(run.summary, axis, paths));
    if (method === 'PlaneWalk') {
      const plane = run.snapshot.usePlane();
      if (plane) return new PlaneWalk(plane, run.summary, axis, targets, range);
      run.noteFallback(this.owner, 'the plane could not be read, so paths were joined');
    }
    return isSideways(axis)
      ? new SidewaysJoin(run, axis, targets.others, range)
      : new NestedJoin(run, axis, targets, range);
  }

  /** Natix's unnest map, through the interface that all nodes share. */
  *#unnest(frame: Frame, contexts: Vector, range: PositionRange): Task<Column> {
    const { snapshot, clock } = this.#run;
    const found: Item[] = [];
    const offsets = ints(contexts.length + 1);
    for (let i = 0; i < contexts.length; i++) {
      const nodes = this.#walk(itemAt(snapshot, contexts, i) as XNode, range);
      for (let j = 0; j < nodes.length; j++) found.push(nodes[j]);
      frame.admit((offsets[i + 1] = found.length));
      if (clock.charge(nodes.length * 8 + 64)) yield;
    }
    return denseColumn(vectorOf(snapshot, found), offsets);
  }

  #walk(node: XNode, range: PositionRange): readonly XNode[] {
    const { axis, test, method } = this.step;
    if (method !== 'UnnestMap') this.#run.noteFallback(this.owner, 'some nodes were not stored, so UnnestMap ran');
    const most = range.fromEnd === this.#reverse ? range.last : Infinity;
    const nodes = walkAxis(node, axis, test, most);
    return range.first === 1 && nodes.length <= range.last
      ? nodes
      : nodes.slice(rangeStart(range, 0, nodes.length), rangeEnd(range, 0, nodes.length));
  }
}

/** The nearest `most` nodes of an axis, or more, in document order. */
function walkAxis(node: XNode, axis: StepAxis, test: NodeTest, most: number): readonly XNode[] {
  if (axis === 'child' && most === Infinity) return childNodes(node, test);
  const known = axis === 'child' || axis === 'following-sibling' ? node.findInChain(axis, test, most) : null;
  if (known) return known;
  if (axis === 'descendant-attribute')
    return axisNodes(node, 'descendant-or-self', ANY_NODE).flatMap((each) => axisNodes(each, 'attribute', test));
  const nodes = axisNodes(node, axis, test, most);
  return isReverseAxis(axis) ? nodes.reverse() : nodes;
}

/** `rows` gives each item's place among the distinct ones. It is null if no item repeats the one before it. */
function withoutRepeats(items: Vector): { distinct: Vector; rows: Int32Array | null } {
  let first = 1;
  // Different ordinals are different nodes, and that test needs no call.
  if (items.kind === 'nodes')
    while (first < items.length && items.ordinals[first - 1] !== items.ordinals[first]) first++;
  while (first < items.length && !isSameItem(items, first - 1, first)) first++;
  if (first >= items.length) return { distinct: items, rows: null };
  const rows = ints(items.length);
  const kept = ints(items.length);
  let length = 1;
  for (let i = 1; i < items.length; i++) {
    if (!isSameItem(items, i - 1, i)) kept[length++] = i;
    rows[i] = length - 1;
  }
  return { distinct: take(items, part(kept, 0, length)), rows };
}
