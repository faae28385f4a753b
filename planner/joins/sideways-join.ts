/**
 * The sideways axes as nested outer joins. The candidates of a batch are merged once, and each context's row is a
 * slice of them, so rows share their nodes and a positional step costs two searches for a context.
 */
import { lowerBound } from '../../basics/search.js';
import { doubles, ints } from '../../basics/typed-arrays.js';
import { columnOf, type Budget } from '../../vectors/column.js';
import { positionsOf } from '../../vectors/items.js';
import { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import { rangeEnd, rangeStart, type PositionRange } from '../../vectors/position-range.js';
import type { Column, NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { isReverseAxis, isSiblingAxis } from '../algebra/axes.js';
import type { PathSet } from '../algebra/summary-axes.js';
import type { StoredAxis } from '../physical/plan.js';
import { listIn, NodeSet } from './node-set.js';
import { oneRun } from './runs.js';
import { SetReader } from './set-reader.js';
import type { RowJoin, StoreView } from './view.js';

/** Contexts that draw on the same paths, with the stretch of `pre` that each one's axis covers. */
interface Group {
  readonly rows: readonly number[];
  readonly from: Float64Array;
  readonly to: Float64Array;
}

export class SidewaysJoin implements RowJoin {
  constructor(
    private readonly view: StoreView,
    private readonly axis: StoredAxis,
    private readonly targets: PathSet,
    private readonly range: PositionRange,
  ) {}

  join(contexts: NodeVector, budget: Budget): Column {
    const { view, axis, range } = this;
    const siblings = isSiblingAxis(axis);
    const out = new NodeVectorBuilder(contexts.length, budget);
    const starts = ints(contexts.length);
    const ends = ints(contexts.length);
    for (const [scope, rows] of rowsByScope(view, contexts, siblings)) {
      const targets = siblings ? this.targets.childrenOf(view.summary, scope) : this.targets.list;
      if (targets.length === 0) continue;
      const group = stretchesOf(view, contexts, rows, scope, !isReverseAxis(axis));
      const set = candidatesOf(view, group, targets, range);
      const reader = new SetReader(view.snapshot, set);
      budget.admit(reader.remaining / 16);
      const candidates = reader.next();
      const seek = seekerOf(view, set, candidates);
      if (axis === 'preceding' && mayHoldAncestors(view, contexts, this.targets)) {
        copyWithoutAncestors(view, group, candidates, seek, range, out, starts, ends);
      } else {
        sliceCandidates(group, seek, range, out.length, starts, ends);
        if (out.length === 0 && rows.length === contexts.length) return columnOf(candidates, starts, ends);
        out.pushAll(candidates);
      }
    }
    return columnOf(out.build(), starts, ends);
  }
}

/** The scope is the path of the node that bounds the axis: the parent, or the document. */
function rowsByScope({ summary }: StoreView, { paths, length }: NodeVector, siblings: boolean): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (let row = 0; row < length; row++) {
    const path = paths[row];
    if (path === 0 || (siblings && summary.kind[path] === ATTRIBUTE)) continue;
    listIn(groups, siblings ? summary.parent[path] : 0).push(row);
  }
  return groups;
}

function stretchesOf(
  { snapshot }: StoreView,
  contexts: NodeVector,
  rows: readonly number[],
  scope: number,
  forward: boolean,
): Group {
  const from = doubles(rows.length);
  const to = doubles(rows.length);
  const scopes = snapshot.ids(scope);
  for (let i = 0; i < rows.length; i++) {
    const cursor = snapshot.ids(contexts.paths[rows[i]]);
    const ordinal = contexts.ordinals[rows[i]];
    const pre = cursor.pre(ordinal);
    const holder = scopes.seek(pre) - 1;
    from[i] = forward ? cursor.end(ordinal) : scopes.pre(holder);
    to[i] = forward ? scopes.end(holder) : pre;
  }
  return { rows, from, to };
}

function bounds(values: Float64Array): [least: number, greatest: number] {
  let least = Infinity;
  let greatest = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}

/** Each path gives only the nodes that can be within the range for some context, and one more for an ancestor. */
function candidatesOf({ snapshot }: StoreView, group: Group, targets: Iterable<number>, range: PositionRange): NodeSet {
  const [leastFrom, greatestFrom] = bounds(group.from);
  const [leastTo, greatestTo] = bounds(group.to);
  const set = new NodeSet();
  for (const target of targets) {
    if (target === 0) continue;
    const cursor = snapshot.ids(target);
    let first = cursor.seek(leastFrom);
    let last = cursor.seek(greatestTo);
    if (range.fromEnd) first = Math.max(first, cursor.seek(leastTo) - range.last - 1);
    else last = Math.min(last, cursor.seek(greatestFrom) + range.last + 1);
    set.add(target, oneRun(first, last));
  }
  return set;
}

/** Finds the index of the first candidate at or after a `pre`. */
function seekerOf({ snapshot }: StoreView, set: NodeSet, candidates: NodeVector): (pre: number) => number {
  const { paths, ordinals, length } = candidates;
  if (set.paths.length === 1 && ordinals[length - 1] - ordinals[0] === length - 1) {
    const cursor = snapshot.ids(paths[0]);
    const first = ordinals[0];
    return (pre) => Math.max(0, Math.min(length, cursor.seek(pre) - first));
  }
  const pres = positionsOf(snapshot, candidates);
  return (pre) => lowerBound(pres, pre);
}

function sliceCandidates(
  group: Group,
  seek: (pre: number) => number,
  range: PositionRange,
  base: number,
  starts: Int32Array,
  ends: Int32Array,
): void {
  const { rows, from, to } = group;
  // Two passes, so that each one's seeks ascend.
  for (let i = 0; i < rows.length; i++) starts[rows[i]] = seek(from[i]);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const first = starts[row];
    const last = seek(to[i]);
    starts[row] = base + rangeStart(range, first, last);
    ends[row] = base + rangeEnd(range, first, last);
  }
}

function mayHoldAncestors({ summary }: StoreView, contexts: NodeVector, targets: PathSet): boolean {
  for (const path of new Set(contexts.paths)) if (targets.ancestorsOf(summary, path, 1)[0] > 0) return true;
  return false;
}

function copyWithoutAncestors(
  { snapshot }: StoreView,
  { rows, from, to }: Group,
  { paths, ordinals }: NodeVector,
  seek: (pre: number) => number,
  range: PositionRange,
  out: NodeVectorBuilder,
  starts: Int32Array,
  ends: Int32Array,
): void {
  const taken: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const first = seek(from[i]);
    const last = seek(to[i]);
    taken.length = 0;
    for (let step = 0, position = 0; step < last - first && position < range.last; step++) {
      const index = range.fromEnd ? last - 1 - step : first + step;
      if (snapshot.ids(paths[index]).end(ordinals[index]) <= to[i] && ++position >= range.first) taken.push(index);
    }
    if (range.fromEnd) taken.reverse();
    starts[rows[i]] = out.length;
    for (const index of taken) out.push(paths[index], ordinals[index]);
    ends[rows[i]] = out.length;
  }
}
