import { ints } from '../../../basics/typed-arrays.js';
import { columnOf, singleColumn, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { concat } from '../../../vectors/reshape.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { Run } from '../run.js';

/** An estimate of what a vector keeps alive. */
export function bytesOf(vector: Vector): number {
  if (vector.kind !== 'strings' && vector.kind !== 'untyped') return vector.length * (vector.kind === 'items' ? 96 : 8);
  let bytes = 40 * vector.length;
  for (const value of vector.values) bytes += 2 * value.length;
  return bytes;
}

export interface Tuples {
  /** The row of the FLWOR's frame that each tuple extends. */
  readonly origins: Int32Array;
  readonly columns: readonly Column[];
}

/** Holds all the tuples that reach a sort or a grouping: stored nodes as IDs, and nothing but the given columns. */
export class TupleBuffer {
  rows = 0;
  #batches: Tuples[] = [];
  #bytes = 0;

  constructor(
    private readonly run: Run,
    private readonly outer: Frame,
    private readonly operator: string,
  ) {}

  append(frame: Frame, inputs: readonly Column[]): void {
    this.add({ origins: frame.rowsIn(this.outer), columns: inputs.map((column) => trim(column, frame)) });
  }

  add(tuples: Tuples): void {
    this.#batches.push(tuples);
    this.rows += tuples.origins.length;
    for (const { rows, vector } of tuples.columns) this.#bytes += 16 * rows + bytesOf(vector);
    if (this.outer.rows > 1) this.outer.admit(this.rows);
    this.run.hold(this.operator, this.#bytes + 16 * this.rows);
  }

  /** Empties the buffer, which must hold something. */
  drain(): Tuples {
    const batches = this.#batches;
    const origins = ints(this.rows);
    batches.reduce((row, batch) => (origins.set(batch.origins, row), row + batch.origins.length), 0);
    const columns = batches[0].columns.map((_, index) => this.#stack(batches.map(({ columns }) => columns[index])));
    this.#batches = [];
    this.rows = this.#bytes = 0;
    return { origins, columns };
  }

  #stack(parts: readonly Column[]): Column {
    if (parts.length === 1) return parts[0];
    const { snapshot } = this.run;
    if (parts.every(({ single }) => single))
      return singleColumn(
        concat(
          snapshot,
          parts.map(({ vector }) => vector),
        ),
      );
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
