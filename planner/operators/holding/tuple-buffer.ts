/** Batches of tuples without their frames, as the operators that must see all their input hold them. */
import { detached } from '../../../basics/detached.js';
import { ints, takeInts } from '../../../basics/typed-arrays.js';
import { columnOf, gatherRows, singleColumn, trim, withVector } from '../../../vectors/column.js';
import { type Frame, TooWide } from '../../../vectors/frame.js';
import { concat, stringVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { Run } from '../run.js';

/** An estimate of what a vector keeps alive. */
export function bytesOf(vector: Vector): number {
  let bytes = vector.length * (vector.kind === 'items' ? 96 : 8);
  if (vector.kind === 'strings' || vector.kind === 'untyped') {
    for (const value of vector.values) bytes += 32 + 2 * value.length;
  } else if (vector.kind === 'items') {
    for (const item of vector.values) {
      if (item instanceof Atomic && typeof item.value === 'string') bytes += 2 * item.value.length;
    }
  }
  return bytes;
}

export interface Tuples {
  /** The row of the outer frame that each tuple extends. */
  readonly origins: Int32Array;
  readonly columns: readonly Column[];
}

/** Takes these rows of some tuples, in this order. Returns true if it wants no more. */
export type TuplesConsumer = (tuples: Tuples, rows: Int32Array) => Task<boolean>;

export function pickTuples({ origins, columns }: Tuples, rows: Int32Array, outer: Frame): Tuples {
  return { origins: takeInts(origins, rows), columns: columns.map((column) => trim(gatherRows(column, rows), outer)) };
}

/** The tuples of a frame below `outer`, to be held: stored nodes as IDs, and nothing but the given columns. */
export function tuplesOf(run: Run, outer: Frame, frame: Frame, inputs: readonly Column[]): Tuples {
  return { origins: frame.rowsIn(outer), columns: inputs.map((column) => toHold(run, trim(column, frame))) };
}

/** A value is a slice of its block's text, and would keep all of that alive after the cache has let go of it. */
export function toHold(run: Run, column: Column): Column {
  const { vector } = column;
  if (!run.snapshot.outgrowsCache || (vector.kind !== 'strings' && vector.kind !== 'untyped')) return column;
  return withVector(column, stringVector(vector.kind, vector.values.map(detached)));
}

export class TupleBuffer {
  rows = 0;
  bytes = 0;
  #batches: Tuples[] = [];

  constructor(
    private readonly run: Run,
    private readonly outer: Frame,
  ) {}

  add(tuples: Tuples): void {
    this.#batches.push(tuples);
    this.rows += tuples.origins.length;
    this.bytes += 16 * tuples.origins.length;
    for (const { rows, vector } of tuples.columns) this.bytes += 16 * rows + bytesOf(vector);
    if (this.outer.rows > 1) this.outer.admit(this.rows);
  }

  /** Whether it holds as much as is worked on at once. Only the tuples of one outer row are ever put aside. */
  isFull(): boolean {
    if (!this.run.memory.fillsChunk(this.bytes)) return false;
    if (this.outer.rows > 1) throw new TooWide(this.outer.batch);
    return true;
  }

  /** Empties the buffer, which must hold something. */
  drain(): Tuples {
    const batches = this.#batches;
    const origins = ints(this.rows);
    batches.reduce((row, batch) => (origins.set(batch.origins, row), row + batch.origins.length), 0);
    const columns = batches[0].columns.map((_, index) => this.#stack(batches.map(({ columns }) => columns[index])));
    this.#batches = [];
    this.rows = this.bytes = 0;
    return { origins, columns };
  }

  #stack(parts: readonly Column[]): Column {
    if (parts.length === 1) return parts[0];
    const { snapshot } = this.run;
    if (parts.every(({ single }) => single)) {
      const vectors = parts.map(({ vector }) => vector);
      return singleColumn(concat(snapshot, vectors));
    }
    const starts = ints(this.rows);
    const ends = ints(this.rows);
    const bases = new Map<Vector, number>();
    let row = 0;
    let length = 0;
    for (const part of parts) {
      if (!bases.has(part.vector)) bases.set(part.vector, (length += part.vector.length) - part.vector.length);
      const base = bases.get(part.vector)!;
      for (let i = 0; i < part.rows; i++, row++) {
        starts[row] = base + part.starts[i];
        ends[row] = base + part.ends[i];
      }
    }
    return columnOf(concat(snapshot, [...bases.keys()]), starts, ends);
  }
}

/** A frame that holds the tuples, as the parent of the batches that pass them on. */
export function frameOfTuples(
  outer: Frame,
  origins: Int32Array,
  variables: readonly number[],
  columns: readonly Column[],
): Frame {
  const frame = outer.extend(origins);
  variables.forEach((variable, index) => frame.bind(variable, columns[index]));
  return frame;
}
