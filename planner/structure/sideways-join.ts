/**
 * The sideways axes as nested outer joins. The candidates of a batch are merged once, and each context's row is a
 * slice of them, so rows share their nodes and a positional step costs two searches for a context.
 */
import type { Task } from '../../reconstruct/sink.js';
import type { Column, NodeVector } from '../../reconstruct/vector.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { doubles, ints } from '../batches/arrays.js';
import { columnOf } from '../batches/column.js';
import { NodeVectorBuilder } from '../batches/node-vector-builder.js';
import { ancestorPaths, childPaths, lowerBound, type StoredAxis, type StoreView } from './axis-paths.js';
import { SetReader } from './merge.js';
import { putRuns, type NodeSet } from './node-set.js';
import { rangeEnd, rangeStart, type PositionRange } from './position-range.js';
import { oneRun, type Runs } from './runs.js';

export interface SidewaysStep {
  readonly axis: StoredAxis;
  readonly targets: Int32Array;
  readonly range: PositionRange;
  /** Narrows the candidates before positions are counted. */
  readonly filter: ((candidates: NodeSet) => Task<NodeSet>) | null;
  readonly admit: (size: number) => void;
}

export function isSideways(axis: StoredAxis | 'namespace'): boolean {
  return axis.startsWith('following') || axis.startsWith('preceding');
}

/** Contexts that draw on the same paths, with the stretch of `pre` that each one's axis covers. */
interface Group {
  readonly rows: readonly number[];
  readonly from: Float64Array;
  readonly to: Float64Array;
}

export function* sidewaysJoin(view: StoreView, contexts: NodeVector, step: SidewaysStep): Task<Column> {
  const siblings = step.axis.endsWith('sibling');
  const out = new NodeVectorBuilder(contexts.length, step.admit);
  const starts = ints(contexts.length);
  const ends = ints(contexts.length);
  for (const [scope, rows] of rowsByScope(view, contexts, siblings)) {
    const targets = siblings ? childPaths(view.summary, scope, step.targets) : step.targets;
    if (targets.length === 0) continue;
    const group = stretchesOf(view, contexts, rows, scope, step.axis.startsWith('following'));
    let set = candidatesOf(view, group, targets, step.filter ? null : step.range);
    if (step.filter) set = yield* step.filter(set);
    const reader = new SetReader(view.snapshot, set);
    step.admit(reader.remaining / 16);
    const candidates = reader.next(reader.remaining);
    const seek = seekerOf(view, set, candidates);
    if (step.axis === 'preceding' && mayHoldAncestors(view, contexts, step.targets)) {
      copyWithoutAncestors(view, group, candidates, seek, step.range, out, starts, ends);
    } else {
      slice(group, seek, step.range, out.length, starts, ends);
      if (out.length === 0 && rows.length === contexts.length) return columnOf(candidates, starts, ends);
      out.pushAll(candidates);
    }
  }
  return columnOf(out.build(), starts, ends);
}

/** The scope is the path of the node that bounds the axis: the parent, or the document. */
function rowsByScope({ summary }: StoreView, { paths, length }: NodeVector, siblings: boolean): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  for (let row = 0; row < length; row++) {
    const path = paths[row];
    if (path === 0 || (siblings && summary.kind[path] === ATTRIBUTE)) continue;
    const scope = siblings ? summary.parent[path] : 0;
    const rows = groups.get(scope);
    if (rows) rows.push(row);
    else groups.set(scope, [row]);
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
  const scopes = snapshot.cursor(scope);
  for (let i = 0; i < rows.length; i++) {
    const cursor = snapshot.cursor(contexts.paths[rows[i]]);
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
function candidatesOf(
  { snapshot }: StoreView,
  group: Group,
  targets: Iterable<number>,
  range: PositionRange | null,
): NodeSet {
  const [leastFrom, greatestFrom] = bounds(group.from);
  const [leastTo, greatestTo] = bounds(group.to);
  const set = new Map<number, Runs>();
  for (const target of targets) {
    if (target === 0) continue;
    const cursor = snapshot.cursor(target);
    let first = cursor.seek(leastFrom);
    let last = cursor.seek(greatestTo);
    if (range?.fromEnd) first = Math.max(first, cursor.seek(leastTo) - range.last - 1);
    else if (range) last = Math.min(last, cursor.seek(greatestFrom) + range.last + 1);
    putRuns(set, target, oneRun(first, last));
  }
  return set;
}

/** Finds the index of the first candidate at or after a `pre`. */
function seekerOf(
  { snapshot }: StoreView,
  set: NodeSet,
  { paths, ordinals, length }: NodeVector,
): (pre: number) => number {
  if (set.size === 1 && ordinals[length - 1] - ordinals[0] === length - 1) {
    const cursor = snapshot.cursor(paths[0]);
    const first = ordinals[0];
    return (pre) => Math.max(0, Math.min(length, cursor.seek(pre) - first));
  }
  const pres = doubles(length);
  for (let i = 0; i < length; i++) pres[i] = snapshot.cursor(paths[i]).pre(ordinals[i]);
  return (pre) => lowerBound(pres, pre);
}

function slice(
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

function mayHoldAncestors({ summary }: StoreView, contexts: NodeVector, targets: Int32Array): boolean {
  for (const path of new Set(contexts.paths)) if (ancestorPaths(summary, path, targets, 1)[0] > 0) return true;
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
      if (snapshot.cursor(paths[index]).end(ordinals[index]) <= to[i] && ++position >= range.first) taken.push(index);
    }
    if (range.fromEnd) taken.reverse();
    starts[rows[i]] = out.length;
    for (const index of taken) out.push(paths[index], ordinals[index]);
    ends[rows[i]] = out.length;
  }
}
