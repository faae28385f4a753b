/** A lazy table. Unless its columns are given, a first pass over the rows finds them, on the same snapshot. */
import type { Readable } from 'node:stream';
import { counted } from '../basics/counted.js';
import type * as Tables from '../reconstruct/table/table.js';
import { withColumns } from './chosen-columns.js';
import type { Connection } from './connection.js';
import { readOptions } from './options.js';
import { collect, oneByOne, toStream, toText } from './reading/delivery.js';
import type { Query, Reading } from './reading/reading.js';
import type { Table, TableOptions, TableOutputOptions, TableRow } from './types/table.js';
import type { Tally } from '../reconstruct/output-recipe.js';

const loadTables = (): Promise<typeof Tables> => import('../reconstruct/table/table.js');

export class QueryTable implements Table {
  readonly [Symbol.toStringTag] = 'Table';
  readonly #connection: Connection;
  readonly #rows: string;
  readonly #options: TableOptions;
  #tally: Tally = { items: 0, guarded: 0 };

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
    return this.#connection.read('table()', this.#options, async (reading) => [
      ...(await this.#plan(reading)).layout.names,
    ]);
  }

  rows(): Promise<TableRow[]> {
    return collect(this.#objects());
  }

  readonly then: Table['then'] = (onRows, onError) => this.rows().then(onRows, onError);
  readonly catch: Table['catch'] = (onError) => this.rows().catch(onError);
  readonly finally: Table['finally'] = (onEnd) => this.rows().finally(onEnd);

  [Symbol.asyncIterator](): AsyncIterator<TableRow> {
    return oneByOne(this.#objects());
  }

  text(output: TableOutputOptions = {}): Promise<string> {
    return toText(this.#bytes(output));
  }

  stream(output: TableOutputOptions = {}): Readable {
    return toStream(oneByOne(this.#bytes(output)));
  }

  #objects(): AsyncIterable<TableRow[]> {
    return this.#connection.stream('table()', this.#options, (reading) => this.#readObjects(reading));
  }

  #bytes(output: TableOutputOptions): AsyncIterable<Buffer[]> {
    return this.#connection.stream('table()', this.#options, (reading) => this.#readBytes(reading, output));
  }

  async *#readObjects(reading: Reading): AsyncGenerator<TableRow[]> {
    const { RowCollector } = await loadTables();
    const { query, layout } = await this.#plan(reading);
    const collector = new RowCollector(reading.snapshot, layout);
    for await (const rows of reading.run(query, collector, () => collector.take())) {
      this.#tally.items += rows.length;
      yield rows;
    }
  }

  async *#readBytes(reading: Reading, output: TableOutputOptions): AsyncGenerator<Buffer[]> {
    const { format, formulaGuard, separator } = readOptions("a table's text() or stream()", output);

    const { query, layout } = await this.#plan(reading);
    const options = { format, formulaGuard, separator, xpath1: this.#options.xpath1 };
    yield* reading.write(query, { kind: 'table', layout, options }, this.#tally);
    if (this.cellsGuarded > 0 && formulaGuard === undefined) warnOfGuardedCells(this.cellsGuarded);
  }

  async #plan(reading: Reading): Promise<{ query: Query; layout: Tables.TableLayout }> {
    this.#tally = { items: 0, guarded: 0 };
    const { ColumnFinder, namedLayout } = await loadTables();
    const query = reading.prepare(this.#rows);
    const { columns } = this.#options;
    if (columns) {
      const named = new Map<string, string>(columns instanceof Map ? columns : Object.entries(columns));
      return {
        query: withColumns((text) => reading.prepare(text), this.#rows, [...named.values()]),
        layout: namedLayout([...named.keys()]),
      };
    }
    const finder = new ColumnFinder(reading.snapshot);
    await collect(reading.run(query, finder, () => []));
    return { query: reading.prepare(this.#rows), layout: finder.layout() };
  }
}

function warnOfGuardedCells(cells: number): void {
  process.emitWarning(
    `twigdb: ${counted(cells, 'cell')} got a leading ' so that a spreadsheet runs no formula. ` +
      'Pass formulaGuard: false to keep the text as it is, or true to accept the change.',
    { code: 'TWIGDB_FORMULA_GUARD' },
  );
}
