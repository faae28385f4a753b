/**
 * Tables. The layout comes first, from a `ColumnFinder` that has seen the rows or from the names of chosen columns.
 * Then the rows stream through a writer, or into a collector.
 */
import type { TableFormat } from '../../basics/formats.js';
import { TwigError } from '../../errors.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemAt, storedNodesOf } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { NodeVector, Vector } from '../../vectors/vector.js';
import { FlatWriter } from '../flat-writer.js';
import { itemToValue, type PlainValue } from '../json/plain-values.js';
import type { ResultSink } from '../sink.js';
import type { Writer } from '../writer.js';
import type { TableLayout } from './layout.js';
import { CSV, delimitedLines, jsonLines, TSV, type LineFormat } from './lines.js';
import { RowReader } from './row-reader.js';
import { cellAsSlot, type Cell, type Slot } from './slots.js';

export { ColumnFinder } from './column-finder.js';
export { namedLayout, type TableLayout } from './layout.js';

export interface TableWriterOptions {
  readonly format?: TableFormat;
  /** In CSV and TSV, an apostrophe goes before text that a spreadsheet would run as a formula. On by default. */
  readonly formulaGuard?: boolean;
  /** Called for each cell that the formula guard changes. */
  readonly onGuarded?: () => void;
  /** In CSV and TSV, it joins the slots of one cell. The default is `|`. */
  readonly separator?: string;
  /** In CSV and TSV, numbers are spelt as in XPath 1.0. */
  readonly xpath1?: boolean;
}

/** An array if the column repeats or the cell has several values. Otherwise the value, or null if there is none. */
export type TableCell = PlainValue;
export type TableRow = Record<string, TableCell>;

/** Every line is terminated, the last too. */
export function createTableWriter(snapshot: Snapshot, layout: TableLayout, options: TableWriterOptions = {}): Writer {
  const { format = 'csv', formulaGuard = true, onGuarded, separator = '|', xpath1 = false } = options;
  if (format === 'jsonl') return new TableWriter(snapshot, layout, jsonLines(layout));
  if (format !== 'csv' && format !== 'tsv') {
    throw new TwigError('INVALID_ARGUMENT', `A table has no format "${format}". Use csv, tsv or jsonl.`);
  }
  if (separator === '' || separator.includes('\\')) {
    throw new TwigError('INVALID_ARGUMENT', 'The separator cannot be empty or hold a backslash. Try "|" or "; ".');
  }
  const lines = delimitedLines(layout, format === 'csv' ? CSV : TSV, { separator, formulaGuard, onGuarded, xpath1 });
  return new TableWriter(snapshot, layout, lines);
}

class TableWriter extends FlatWriter {
  readonly #rows: RowReader;
  readonly #lines: LineFormat;

  constructor(snapshot: Snapshot, layout: TableLayout, lines: LineFormat) {
    super(snapshot);
    this.#rows = new RowReader(snapshot, layout);
    this.#lines = lines;
    this.output.string(lines.header);
  }

  protected writeSeparator(): void {}

  printStored(nodes: NodeVector, index: number): boolean {
    this.output.string(this.#lines.row(this.#rows.stored(nodes.paths[index], nodes.ordinals[index])));
    return true;
  }

  printOther(items: Vector, index: number): void {
    this.output.string(this.#lines.row(this.#rows.other(itemAt(this.snapshot, items, index))));
  }
}

/** Turns rows into plain objects, and pauses after each batch so that they can be taken. */
export class RowCollector implements ResultSink {
  readonly #snapshot: Snapshot;
  readonly #layout: TableLayout;
  readonly #reader: RowReader;
  #rows: TableRow[] = [];

  constructor(snapshot: Snapshot, layout: TableLayout) {
    this.#snapshot = snapshot;
    this.#layout = layout;
    this.#reader = new RowReader(snapshot, layout);
  }

  *write(rows: Vector): Task {
    const stored = storedNodesOf(this.#snapshot, rows);
    for (let index = 0; index < rows.length; index++) {
      const cells =
        stored && stored.paths[index] >= 0
          ? this.#reader.stored(stored.paths[index], stored.ordinals[index])
          : this.#reader.other(itemAt(this.#snapshot, rows, index));
      this.#rows.push(this.#rowOf(cells));
    }
    yield;
  }

  /** Hands over the rows so far. */
  take(): TableRow[] {
    return this.#rows.splice(0);
  }

  #rowOf(cells: readonly Cell[]): TableRow {
    const { names, repeats } = this.#layout;
    return Object.fromEntries(
      cells.map((cell, column) => [names[column], slotValue(cellAsSlot(cell, repeats[column]))]),
    );
  }
}

function slotValue(slot: Slot): PlainValue {
  if (Array.isArray(slot)) return slot.map(slotValue);
  return slot === null || typeof slot === 'string' ? slot : itemToValue(slot);
}
