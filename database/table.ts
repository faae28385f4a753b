/** A lazy table. Unless its columns are given, a first pass over the rows finds them, on the same snapshot. */
import type { Readable } from 'node:stream';
import { counted } from '../basics/counted.js';
import type { PreparedQuery } from '../planner/query.js';
import type * as Tables from '../reconstruct/table/table.js';
import { withColumns } from './chosen-columns.js';
import type { Connection } from './connection.js';
import { readOptions } from './options.js';
import { collect, oneByOne, toStream, toText } from './reading/delivery.js';
import type { Reading } from './reading/reading.js';
import type { Table, TableOptions, TableOutputOptions, TableRow } from './types/table.js';

const loadTables = (): Promise<typeof Tables> => import('../reconstruct/table/table.js');

export class QueryTable implements Table {
  readonly [Symbol.toStringTag] = 'Table';
  readonly #connection: Connection;
  readonly #rows: string;
  readonly #options: TableOptions;
  #rowsRead = 0;
  #cellsGuarded = 0;

  constructor(connection: Connection, rows: string, options: TableOptions) {
    this.#connection = connection;
    this.#rows = rows;
    this.#options = options;
  }

  get rowsRead(): number {
    return this.#rowsRead;
  }

  get cellsGuarded(): number {
    return this.#cellsGuarded;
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
    for await (const rows of reading.drive(query.start(collector), () => collector.take())) {
      this.#rowsRead += rows.length;
      yield rows;
    }
  }

  async *#readBytes(reading: Reading, output: TableOutputOptions): AsyncGenerator<Buffer[]> {
    const { format, formulaGuard, separator } = readOptions("a table's text() or stream()", output);
    const { createTableWriter } = await loadTables();
    const { query, layout } = await this.#plan(reading);
    const { xpath1 } = this.#options;
    const onGuarded = (): void => void this.#cellsGuarded++;
    const writer = createTableWriter(reading.snapshot, layout, { format, formulaGuard, onGuarded, separator, xpath1 });
    yield* reading.write(query, writer, (rows) => (this.#rowsRead += rows));
    if (this.#cellsGuarded > 0 && formulaGuard === undefined) warnOfGuardedCells(this.#cellsGuarded);
  }

  async #plan(reading: Reading): Promise<{ query: PreparedQuery; layout: Tables.TableLayout }> {
    this.#rowsRead = this.#cellsGuarded = 0;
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
    await collect(reading.drive(query.start(finder), () => []));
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
