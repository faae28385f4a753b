/**
 * Tables. The layout comes first, from a `ColumnFinder` that has seen the rows.
 * Then the rows stream through a writer, or into a collector.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemAt } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { NodeVector, Vector } from '../../vectors/vector.js';
import { FlatWriter } from '../flat-writer.js';
import { itemToValue, type PlainValue } from '../json/plain-values.js';
import type { ResultSink } from '../sink.js';
import { newTally } from '../tally.js';
import { typedJson, type ValueType } from '../values/value-type.js';
import type { Writer } from '../writer.js';
import { csvDialect, TSV } from './dialects.js';
import type { TableColumn, TableLayout } from './layout.js';
import { delimitedLines, jsonLines, type LineFormat } from './lines.js';
import { RowReader } from './row-reader.js';
import { cellAsSlot, type Slot } from './slots.js';

export interface TableWriterOptions {
  readonly format?: 'csv' | 'tsv' | 'json' | 'jsonl';
  /** In CSV and TSV, an apostrophe goes before text that a spreadsheet would run as a formula. On by default. */
  readonly formulaGuard?: boolean;
  /** In CSV and TSV, it joins the slots of one cell. The default is `|`. */
  readonly separator?: string;
  /** In CSV, it stands between fields. */
  readonly delimiter?: string;
  /** CSV and TSV begin with a byte-order mark. */
  readonly bom?: boolean;
  /** In CSV and TSV, numbers are spelt as in XPath 1.0. */
  readonly xpath1?: boolean;
}

/** An array if the column repeats or the cell has several values. Otherwise the value, or null if there is none. */
export type TableRow = Record<string, PlainValue>;

/** Every line is terminated, the last too. */
export function createTableWriter(
  snapshot: Snapshot,
  layout: TableLayout,
  options: TableWriterOptions = {},
  tally = newTally(),
): Writer {
  const { format = 'csv', formulaGuard = true, separator = '|', delimiter, bom = false, xpath1 = false } = options;
  if (format === 'json' || format === 'jsonl')
    return new TableWriter(snapshot, layout, jsonLines(layout, format === 'json'));

  const dialect = format === 'csv' ? csvDialect(delimiter) : TSV;
  const lines = delimitedLines(layout, dialect, { separator, guard: formulaGuard ? tally : null, bom, xpath1 });
  return new TableWriter(snapshot, layout, lines);
}

class TableWriter extends FlatWriter {
  readonly #rows: RowReader;
  readonly #lines: LineFormat;
  #started = false;

  constructor(snapshot: Snapshot, layout: TableLayout, lines: LineFormat) {
    super(snapshot);
    this.#rows = new RowReader(snapshot, layout);
    this.#lines = lines;
    this.output.string(lines.start);
  }

  protected writeSeparator(): void {
    if (this.#started) this.output.string(this.#lines.between);
    this.#started = true;
  }

  printStored(nodes: NodeVector, index: number): boolean {
    this.output.string(this.#lines.row(this.#rows.stored(nodes.paths[index], nodes.ordinals[index])));
    return true;
  }

  printOther(items: Vector, index: number): void {
    this.output.string(this.#lines.row(this.#rows.other(itemAt(this.snapshot, items, index))));
  }

  protected override writeEnd(): void {
    this.output.string(this.#lines.end);
  }
}

/** Turns rows into plain objects, and pauses after each batch so that they can be taken. */
export class RowCollector implements ResultSink {
  readonly #columns: readonly TableColumn[];
  readonly #reader: RowReader;
  #rows: TableRow[] = [];

  constructor(snapshot: Snapshot, layout: TableLayout) {
    this.#columns = layout.columns;
    this.#reader = new RowReader(snapshot, layout);
  }

  *write(rows: Vector): Task {
    for (const cells of this.#reader.all(rows)) {
      const entries = this.#columns.map(({ name, depth, type }, at) => [
        name,
        slotValue(cellAsSlot(cells[at], depth > 0), type),
      ]);
      this.#rows.push(Object.fromEntries(entries));
    }
    yield;
  }

  /** Hands over the rows so far. */
  take(): TableRow[] {
    return this.#rows.splice(0);
  }
}

function slotValue(slot: Slot, type: ValueType): PlainValue {
  if (Array.isArray(slot)) return slot.map((inner) => slotValue(inner, type));
  if (typeof slot !== 'string') return slot === null ? null : itemToValue(slot);
  return type.name === 'string' ? slot : (JSON.parse(typedJson(slot, type)) as PlainValue);
}
