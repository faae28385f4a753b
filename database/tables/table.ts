/** A lazy table. Unless its columns are all known, a first pass over the rows finds them, on the same snapshot. */
import { Readable } from 'node:stream';
import { TwigError } from '../../errors.js';
import type { TableLayout } from '../../reconstruct/table/layout.js';
import { newTally } from '../../reconstruct/tally.js';
import { invalidArgument } from '../arguments.js';
import type { Connection } from '../connection.js';
import { readOptions } from '../options.js';
import { collect, oneByOne, toStream, toText } from '../reading/delivery.js';
import type { Reading, Query } from '../reading/reading.js';
import type { Value } from '../types/query.js';
import type { Hint } from '../types/structure.js';
import type { Table, TableOptions, TableOutputOptions, TableRow } from '../types/table.js';
import { warnOfGuardedCells } from './guard-warning.js';
import { TableQuery } from './table-query.js';

export class QueryTable implements Table {
  readonly [Symbol.toStringTag] = 'Table';
  readonly #connection: Connection;
  readonly #rows: string;
  readonly #options: TableOptions;
  #tally = newTally();
  /** That of the latest run. */
  #layout: TableLayout | null = null;

  constructor(connection: Connection, rows: string, options: TableOptions) {
    this.#connection = connection;
    this.#rows = rows;
    this.#options = options;
  }

  get rowsRead(): number {
    return this.#tally.items;
  }

  get cellsGuarded(): number {
    return this.#tally.guarded;
  }

  columns(): Promise<string[]> {
    return this.#connection.read('table()', this.#options, async (reading, options) =>
      (await this.#plan(reading, options)).layout.columns.map(({ name }) => name),
    );
  }

  hints(): Promise<Hint[]> {
    return this.#connection.read('table()', this.#options, async (reading, options) => {
      const { findTableHints } = await import('./table-hints.js');
      return findTableHints(reading, new TableQuery(this.#rows, options), options, this.#layout);
    });
  }

  rows(): Promise<TableRow[]> {
    return collect(this.#objects());
  }

  column(name: string): Promise<Value[]> {
    return this.#connection.read('table()', this.#options, async (reading, options) => {
      const { narrowLayout } = await import('../../reconstruct/table/layout.js');
      const { query, layout } = await this.#plan(reading, options);
      const column = layout.columns.find((each) => each.name === name);
      if (!column) throw invalidArgument('The name of a column', 'one that columns() gives', name);
      const rows = await collect(this.#readObjects(reading, query, narrowLayout(layout, column)));
      return rows.map((row) => row[name]);
    });
  }

  readonly then: Table['then'] = (onRows, onError) => this.rows().then(onRows, onError);
  readonly catch: Table['catch'] = (onError) => this.rows().catch(onError);
  readonly finally: Table['finally'] = (onEnd) => this.rows().finally(onEnd);

  [Symbol.asyncIterator](): AsyncIterator<TableRow> {
    return oneByOne(this.#objects());
  }

  async text(output: TableOutputOptions = {}): Promise<string> {
    if (output?.format === 'parquet')
      throw new TwigError('INVALID_ARGUMENT', 'Parquet is not text. Read it with stream().');
    return toText(this.#bytes(output));
  }

  stream(output: TableOutputOptions = {}): Readable {
    return toStream(oneByOne(this.#bytes(output)));
  }

  #objects(): AsyncIterable<TableRow[]> {
    return this.#connection.stream('table()', this.#options, (reading, options) => this.#readAll(reading, options));
  }

  #bytes(output: TableOutputOptions): AsyncIterable<Buffer[]> {
    return this.#connection.stream('table()', this.#options, (reading, options) =>
      this.#readBytes(reading, options, output),
    );
  }

  async *#readAll(reading: Reading, options: TableOptions): AsyncGenerator<TableRow[]> {
    const { query, layout } = await this.#plan(reading, options);
    yield* this.#readObjects(reading, query, layout);
  }

  async *#readObjects(reading: Reading, query: Query, layout: TableLayout): AsyncGenerator<TableRow[]> {
    const { RowCollector } = await import('../../reconstruct/table/table.js');
    const collector = new RowCollector(reading.snapshot, layout);
    for await (const rows of reading.run(query, collector, () => collector.take())) {
      this.#tally.items += rows.length;
      yield rows;
    }
  }

  async *#readBytes(reading: Reading, given: TableOptions, output: TableOutputOptions): AsyncGenerator<Buffer[]> {
    const {
      format = 'csv',
      formulaGuard,
      separator,
      delimiter,
      bom,
      width,
      ...cells
    } = readOptions("a table's text() or stream()", output);
    const isDelimited = format === 'csv' || format === 'tsv';
    if ((delimiter !== undefined && format !== 'csv') || (bom && !isDelimited)) {
      throw new TwigError(
        'INVALID_ARGUMENT',
        `The format ${format} takes no ${bom && !isDelimited ? 'byte-order mark' : 'delimiter'}. Use csv.`,
      );
    }
    if (width !== undefined && format !== 'box') {
      throw new TwigError('INVALID_ARGUMENT', `The format ${format} takes no width. Use box.`);
    }
    const { trim = given.trim, mixed = given.mixed, types = given.types } = cells;
    const { query, layout, prepare } = await this.#plan(reading, {
      ...given,
      trim,
      mixed,
      types: format === 'parquet' || (types && !isDelimited),
    });
    if (format === 'box') {
      const { boxedTable } = await import('./boxed-table.js');
      return yield* boxedTable(reading, prepare, layout, { width, separator, xpath1: given.xpath1 }, this.#tally);
    }
    if (format === 'parquet') {
      const sink = new (await import('../../relational/parquet/table-sink.js')).ParquetSink(
        reading.snapshot,
        layout,
        this.#tally,
      );
      yield* reading.run(query, sink, () => sink.take());
      yield sink.finish();
      return;
    }
    const options = { format, formulaGuard, separator, delimiter, bom, xpath1: given.xpath1 };
    yield* reading.write(query, { kind: 'table', layout, options }, this.#tally);
    if (formulaGuard === undefined) warnOfGuardedCells(this.cellsGuarded);
  }

  async #plan(
    reading: Reading,
    options: TableOptions,
  ): Promise<{ query: Query; layout: TableLayout; prepare: () => Query }> {
    this.#tally = newTally();
    const { ColumnFinder } = await import('../../reconstruct/table/column-finder.js');
    const { types, trim, mixed } = options;
    const table = new TableQuery(this.#rows, options);
    const prepare = (): Query => table.compile((text) => reading.prepare(text));
    // A fault in the rows is to be shown in their own text.
    if (table.parts) reading.prepare(this.#rows);
    const finder = new ColumnFinder(reading.snapshot, { types, trim, mixed }, table.parts);
    if (finder.needsRows) await collect(reading.run(prepare(), finder, () => []));
    this.#layout = await reading.perform(finder.layout());
    return { query: prepare(), layout: this.#layout, prepare };
  }
}
