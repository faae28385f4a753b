/**
 * The vertical axes as nested outer joins: each context of a batch gets its own row of nodes, in document order,
 * possibly empty. This is StackTreeAnc's output order, with seeks in place of the stack.
 */
import type { IdCursor } from '../../store/read/plane.js';
import { doubles, filledInts, ints } from '../../basics/typed-arrays.js';
import { columnOf, denseColumn, singleColumn, type Budget } from '../../vectors/column.js';
import { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import { rangeEnd, rangeStart, type PositionRange } from '../../vectors/position-range.js';
import { thresholds } from '../../vectors/thresholds.js';
import type { Column, NodeVector } from '../../vectors/vector.js';
import { includesSelf, isUpward } from '../algebra/axes.js';
import { holdsAtMostOne } from '../algebra/summary-axes.js';
import type { StoredAxis } from '../physical/plan.js';
import { PathMerge } from './merge.js';
import { pairsOff, type NodeRun, type RowJoin, type StoreView, type Targets } from './view.js';

/** How the contexts on one path reach their targets. */
interface Route {
  readonly cursor: IdCursor;
  /** Ascending, and all at or below the path, or all at or above it. */
  readonly targets: ArrayLike<number>;
  /** There is one target path, and each context has exactly one node on it. */
  readonly paired: boolean;
  /** There is one target path, and no context has more than one node on it. */
  readonly single: boolean;
  merge: PathMerge | null;
}

/** The contexts' ordinals, and their rows so far. */
interface Batch {
  readonly ordinals: Int32Array;
  readonly out: NodeVectorBuilder;
  readonly offsets: Int32Array;
}

export class NestedJoin implements RowJoin {
  readonly #routes = new Map<number, Route>();
  readonly #upward: boolean;
  #cachedTargets = 0;

  constructor(
    private readonly view: StoreView,
    private readonly axis: StoredAxis,
    private readonly targets: Targets,
    private readonly range: PositionRange,
  ) {
    this.#upward = isUpward(axis);
  }

  #targetsOf(path: number): ArrayLike<number> {
    const { axis, range } = this;
    const { summary } = this.view;
    const { others, own } = this.targets;
    const self = includesSelf(axis) && own.has(path) ? [path] : [];
    if (axis === 'child' || axis === 'attribute') return others.childrenOf(summary, path);
    if (axis === 'parent') return path > 0 && others.has(summary.parent[path]) ? [summary.parent[path]] : [];
    if (this.#upward) return others.ancestorsOf(summary, path, range.fromEnd ? range.last : Infinity).concat(self);
    if (axis === 'self') return self;
    return self.length === 0 ? others.below(summary, path) : [path, ...others.below(summary, path)];
  }

  join(contexts: NodeVector, budget: Budget): Column {
    const { paths, ordinals, length } = contexts;
    const paired = length > 0 && this.range.first === 1 && this.range.last >= 1 ? this.#pairedPaths(contexts) : null;
    if (paired) return singleColumn({ kind: 'nodes', length, paths: paired, ordinals });
    const out = new NodeVectorBuilder(length, budget);
    const offsets = ints(length + 1);
    const batch = { ordinals, out, offsets };
    let merged = false;
    for (let from = 0, to = 0; from < length; from = to) {
      const path = paths[from];
      while (to < length && paths[to] === path) to++;
      const route = this.#route(path);
      if (route.targets.length === 0) offsets.fill(out.length, from + 1, to + 1);
      else if (this.#upward) this.#up(route, from, to, batch);
      else if (route.targets.length === 1) this.#down(route, from, to, batch);
      else {
        this.#merge(route, from, to, batch);
        merged = true;
      }
    }
    const column = denseColumn(out.build(), offsets);
    return merged && this.#cutsAfterwards() ? this.#cut(column, paths) : column;
  }

  #route(path: number): Route {
    let route = this.#routes.get(path);
    if (route) return route;
    const targets = this.#targetsOf(path);
    const paired = targets.length === 1 && pairsOff(this.view, path, targets[0]);

    const single =
      paired || (targets.length === 1 && !this.#upward && holdsAtMostOne(this.view.summary, path, targets[0]));
    route = { cursor: this.view.snapshot.ids(path), targets, paired, single, merge: null };
    this.#cachedTargets += targets.length;
    if (this.#cachedTargets > thresholds.remembered) {
      this.#routes.clear();
      this.#cachedTargets = targets.length;
    }
    this.#routes.set(path, route);
    return route;
  }

  /** The target path of each context, if all pair off: then no ID is read. */
  #pairedPaths({ paths, length }: NodeVector): Int32Array | null {
    const first = this.#route(paths[0]);
    if (!first.paired) return null;
    const out = filledInts(length, first.targets[0]);
    for (let i = 1, path = paths[0], target = first.targets[0]; i < length; i++) {
      if (paths[i] !== path) {
        const route = this.#route((path = paths[i]));
        if (!route.paired) return null;
        target = route.targets[0];
      }
      out[i] = target;
    }
    return out;
  }

  #down({ cursor, paired, single, targets: paths }: Route, from: number, to: number, batch: Batch): void {
    const { ordinals, out, offsets } = batch;
    const target = paths[0];
    const { range } = this;
    const whole = range.first === 1 && range.last === Infinity;
    const targets = this.view.snapshot.ids(target);
    for (let i = from, last = 0; i < to; i++) {
      const ordinal = ordinals[i];
      // All targets lie under contexts, so those of one context begin where those of the one before it end.
      const follows = i > from && ordinal === ordinals[i - 1] + 1;
      const first = paired ? ordinal : follows ? last : targets.seek(cursor.pre(ordinal));
      last = first + 1;
      if (!single) last = targets.seek(cursor.end(ordinal));
      else if (!paired && (first === targets.count || targets.pre(first) >= cursor.end(ordinal))) last = first;
      if (whole) out.pushRun(target, first, last);
      else out.pushRun(target, rangeStart(range, first, last), rangeEnd(range, first, last));
      offsets[i + 1] = out.length;
    }
  }

  count({ paths, ordinals, length }: NodeVector): Float64Array | null {
    const counts = doubles(length);
    for (let from = 0, to = 0; from < length; from = to) {
      while (to < length && paths[to] === paths[from]) to++;
      const { cursor, targets, paired } = this.#route(paths[from]);
      if (this.#upward || paired) {
        counts.fill(rangeEnd(this.range, 0, targets.length) - rangeStart(this.range, 0, targets.length), from, to);
      } else if (targets.length > 1) return null;
      else if (targets.length === 1) {
        const below = this.view.snapshot.ids(targets[0]);
        for (let i = from, last = 0; i < to; i++) {
          const first = i > from && ordinals[i] === ordinals[i - 1] + 1 ? last : below.seek(cursor.pre(ordinals[i]));
          last = below.seek(cursor.end(ordinals[i]));
          counts[i] = rangeEnd(this.range, first, last) - rangeStart(this.range, first, last);
        }
      }
    }
    return counts;
  }

  runBelow(path: number, ordinal: number): NodeRun | null {
    const { cursor, targets, paired } = this.#route(path);
    if (this.#upward || targets.length > 1) return null;
    if (targets.length === 0) return { path, from: 0, to: 0 };
    const below = this.view.snapshot.ids(targets[0]);
    const first = paired ? ordinal : below.seek(cursor.pre(ordinal));
    const last = paired ? ordinal + 1 : below.seek(cursor.end(ordinal));
    return { path: targets[0], from: rangeStart(this.range, first, last), to: rangeEnd(this.range, first, last) };
  }

  #merge(route: Route, from: number, to: number, { ordinals, out, offsets }: Batch): void {
    const { cursor } = route;
    const merge = (route.merge ??= new PathMerge(this.view.snapshot, route.targets));
    const most = this.range.fromEnd ? 2 ** 30 : Math.min(this.range.last, 2 ** 30);
    for (let i = from; i < to; i++) {
      merge.read(cursor.pre(ordinals[i]), cursor.end(ordinals[i]), most, out);
      offsets[i + 1] = out.length;
    }
  }

  #cutsAfterwards(): boolean {
    return this.range.first > 1 || (this.range.fromEnd && this.range.last < Infinity);
  }

  /** Applies the range to the rows that came from a merge. */
  #cut(column: Column, paths: Int32Array): Column {
    const starts = column.starts.slice();
    const ends = column.ends.slice();
    for (let row = 0; row < column.rows; row++) {
      if (this.#route(paths[row]).targets.length < 2) continue;
      starts[row] = rangeStart(this.range, column.starts[row], column.ends[row]);
      ends[row] = rangeEnd(this.range, column.starts[row], column.ends[row]);
    }
    return columnOf(column.vector, starts, ends);
  }

  #up({ cursor, targets }: Route, from: number, to: number, { ordinals, out, offsets }: Batch): void {
    const { path } = cursor;
    const { view } = this;
    const first = rangeStart(this.range, 0, targets.length);
    const last = rangeEnd(this.range, 0, targets.length);
    for (let i = from; i < to; i++) {
      const ordinal = ordinals[i];
      for (let t = first; t < last; t++) {
        const target = targets[t];
        out.push(
          target,
          pairsOff(view, target, path) ? ordinal : view.snapshot.ids(target).seek(cursor.pre(ordinal)) - 1,
        );
      }
      offsets[i + 1] = out.length;
    }
  }
}
