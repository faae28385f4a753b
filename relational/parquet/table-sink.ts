/** The rows of `twigdb table` as Parquet. What repeats is a list. */
import { pushAll } from '../../basics/arrays.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { TableColumn, TableLayout } from '../../reconstruct/table/layout.js';
import { RowReader } from '../../reconstruct/table/row-reader.js';
import { cellAsSlot, type Slot } from '../../reconstruct/table/slots.js';
import type { Tally } from '../../reconstruct/tally.js';
import { textOf } from '../../reconstruct/text-writer.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import type { Item } from '../../xquery/model/item.js';
import { ParquetEncoder, type ParquetCell } from './encoder.js';

export class ParquetSink implements ResultSink {
  readonly #columns: readonly TableColumn[];
  readonly #reader: RowReader;
  readonly #encoder: ParquetEncoder;
  readonly #tally: Tally;
  #chunks: Buffer[] = [];

  constructor(snapshot: Snapshot, layout: TableLayout, tally: Tally) {
    this.#columns = layout.columns;
    this.#reader = new RowReader(snapshot, layout);
    this.#encoder = new ParquetEncoder(layout.columns);
    this.#tally = tally;
  }

  *write(rows: Vector): Task {
    for (const cells of this.#reader.all(rows)) {
      this.#tally.items++;
      if (!this.#encoder.add(this.#columns.map(({ depth }, at) => nested(cellAsSlot(cells[at], depth > 0), depth))))
        continue;
      pushAll(this.#chunks, this.#encoder.take());
      yield;
    }
    yield;
  }

  /** Nothing comes before the first row group, so a query that fails early has written nothing. */
  take(): Buffer[] {
    return this.#chunks.splice(0);
  }

  finish(): Buffer[] {
    return this.#encoder.finish();
  }
}

/** Rows of different kinds may share a column, so a value can have fewer levels than it. */
function nested(slot: Slot, depth: number): ParquetCell {
  if (slot === null) return null;
  if (depth > 0) return (Array.isArray(slot) ? slot : [slot]).map((inner) => nested(inner, depth - 1));
  return typeof slot === 'string' ? slot : textOf(slot as Item);
}
