/** Operators that remember results: the prolog's variables, invariants, and Natix's MemoX. All compute on first use. */
import { TwigError } from '../../errors.js';
import type { Task } from '../../reconstruct/sink.js';
import type { Column, Vector } from '../../reconstruct/vector.js';
import { XNode } from '../../xquery/model/node.js';
import type { Plan, PlanOf } from '../algebra/plan.js';
import { freeVariables } from '../algebra/traverse.js';
import { ints } from '../batches/arrays.js';
import { columnOf, compact, constantColumn, gatherRows, rowOf, singleColumn, trim } from '../batches/column.js';
import { Frame } from '../batches/frame.js';
import { itemAt } from '../batches/items.js';
import { concat, slice, take } from '../batches/vectors.js';
import { lowerBound } from '../structure/axis-paths.js';
import { evaluate } from './evaluate.js';
import { thresholds } from '../thresholds.js';

export function* prologVariable({ slot }: PlanOf<'global'>, frame: Frame): Task<Column> {
  const { run } = frame;
  const { name, value } = run.program.globals[slot];
  let column = run.globals.get(slot);
  if (column === null) throw new TwigError('XQDY0054', `The variable $${name} depends on itself.`);
  if (column === undefined) {
    run.globals.set(slot, null);
    try {
      column = compact((yield evaluate(value, run.top)) as Column, run.top);
    } catch (error) {
      run.globals.delete(slot);
      run.uncatchable.add(error);
      throw error;
    }
    run.globals.set(slot, column);
  }
  return constantColumn(column.vector, frame.rows);
}

interface Remembered {
  /** Ascending rows of the home frame. */
  rows: Int32Array;
  column: Column | null;
}

/** Keeps the result for the outer rows that the last batch needed. Batches move on through those, and seldom return. */
export function* invariant(plan: Plan, frame: Frame): Task<Column> {
  const home = frame.home(freeVariables(plan));
  const remembered = home.cache<Remembered>(plan, () => ({ rows: new Int32Array(0), column: null }));
  if (home.rows === 1) {
    remembered.column ??= compact(yield* evaluate(plan.inputs[0], home), home);
    return constantColumn(remembered.column.vector, frame.rows);
  }
  const needed = frame.rowsIn(home);
  let places = placesIn(remembered.rows, needed);
  if (!places) {
    const rows = Int32Array.from(new Set(needed)).sort();
    remembered.column = yield* evaluate(plan.inputs[0], new Frame(frame.run, rows.length, frame.batch, home, rows));
    remembered.rows = rows;
    places = placesIn(rows, needed)!;
  }
  return gatherRows(remembered.column!, places);
}

function placesIn(sorted: Int32Array, values: Int32Array): Int32Array | null {
  const places = ints(values.length);
  for (let i = 0; i < values.length; i++) {
    places[i] = i > 0 && values[i] === values[i - 1] ? places[i - 1] : lowerBound(sorted, values[i]);
    if (sorted[places[i]] !== values[i]) return null;
  }
  return places;
}

/** A row of some column. */
interface Entry {
  readonly column: Column;
  readonly row: number;
}

class MemoTable {
  readonly entries = new Map<number | string, Entry>();
  size = 0;
}

export function* memoX(plan: PlanOf<'memox'>, frame: Frame): Task<Column> {
  const { run } = frame;
  const contexts = compact(yield* evaluate(plan.inputs[0], frame), frame).vector;
  const inner = (items: Vector): Frame => {
    const bound = new Frame(run, items.length, frame.batch, run.top);
    bound.bind(plan.variable, singleColumn(items));
    return bound;
  };
  const keys = identities(frame, contexts);
  if (!keys) return yield* evaluate(plan.inputs[1], inner(contexts));
  const table = run.top.cache(plan, () => new MemoTable());
  if (table.size > thresholds.remembered && !table.entries.has(keys[0])) {
    table.entries.clear();
    table.size = 0;
  }
  const missing = new Map<number | string, number>();
  keys.forEach((key, row) => table.entries.has(key) || missing.set(key, row));
  if (missing.size > 0) {
    const column = trim(
      yield* evaluate(plan.inputs[1], inner(take(contexts, Int32Array.from(missing.values())))),
      frame,
    );
    let row = 0;
    for (const key of missing.keys()) table.entries.set(key, { column, row: row++ });
    table.size += missing.size + column.vector.length;
  }
  return assemble(
    frame,
    keys.map((key) => table.entries.get(key)!),
  );
}

/** Null if some context is no node. */
function identities({ run }: Frame, contexts: Vector): (number | string)[] | null {
  const keys = new Array<number | string>(contexts.length);
  for (let i = 0; i < keys.length; i++) {
    if (contexts.kind === 'nodes') keys[i] = contexts.ordinals[i] * run.summary.size + contexts.paths[i];
    else {
      const item = itemAt(run.snapshot, contexts, i);
      if (!(item instanceof XNode)) return null;
      keys[i] = `${item.tree} ${item.order}`;
    }
  }
  return keys;
}

function assemble(frame: Frame, entries: readonly Entry[]): Column {
  const [first] = entries;
  if (entries.every((entry) => entry === first)) return constantColumn(rowOf(first.column, first.row), frame.rows);
  if (entries.every(({ column }) => column === first.column))
    return gatherRows(
      first.column,
      Int32Array.from(entries, ({ row }) => row),
    );
  const starts = ints(frame.rows);
  const ends = ints(frame.rows);
  const placed = new Map<Entry, number>();
  const vectors: Vector[] = [];
  let length = 0;
  entries.forEach((entry, index) => {
    const { column, row } = entry;
    const size = column.ends[row] - column.starts[row];
    if (!placed.has(entry)) {
      placed.set(entry, length);
      vectors.push(slice(column.vector, column.starts[row], column.ends[row]));
      frame.admit((length += size));
    }
    ends[index] = (starts[index] = placed.get(entry)!) + size;
  });
  return columnOf(concat(frame.run.snapshot, vectors), starts, ends);
}
