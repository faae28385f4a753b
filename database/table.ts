/** A lazy table. Unless its columns are given, a first pass over the rows finds them, on the same snapshot. */
import type { Readable } from 'node:stream';
import type { PreparedQuery } from '../planner/query.js';
import type * as Tables from '../reconstruct/table/table.js';
import { checkOptions, TABLE_OUTPUT_RULES, TABLE_RULES } from './arguments.js';
import type { Connection } from './connection.js';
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

  constructor(connection: Connection, rows: string, options: TableOptions) {
    this.#connection = connection;
    this.#rows = rows;
    this.#options = options;
  }

  get rowsRead(): number {
    return this.#rowsRead;
  }

  columns(): Promise<string[]> {
    return this.#connection.read(this.#options, async (reading) => [...(await this.#plan(reading)).layout.names]);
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
    return this.#connection.stream(this.#options, (reading) => this.#readObjects(reading));
  }

  #bytes(output: TableOutputOptions): AsyncIterable<Buffer[]> {
    return this.#connection.stream(this.#options, (reading) => this.#readBytes(reading, output));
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
    checkOptions(output, TABLE_OUTPUT_RULES);
    const { createTableWriter } = await loadTables();
    const { query, layout } = await this.#plan(reading);
    yield* reading.write(
      query,
      createTableWriter(reading.snapshot, layout, { ...output, xpath1: this.#options.xpath1 }),
      (rows) => (this.#rowsRead += rows),
    );
  }

  async #plan(reading: Reading): Promise<{ query: PreparedQuery; layout: Tables.TableLayout }> {
    checkOptions(this.#options, TABLE_RULES);
    this.#rowsRead = 0;
    const { ColumnFinder, namedLayout } = await loadTables();
    const query = reading.prepare(this.#rows);
    const { columns } = this.#options;
    if (columns) {
      const named = new Map<string, string>(columns instanceof Map ? columns : Object.entries(columns));
      return { query: withColumns(reading, this.#rows, [...named.values()]), layout: namedLayout([...named.keys()]) };
    }
    const finder = new ColumnFinder(reading.snapshot);
    await collect(reading.drive(query.start(finder), () => []));
    return { query: reading.prepare(this.#rows), layout: finder.layout() };
  }
}

/** One array of cells for each row. Every column is first prepared alone, so that a fault is shown in its own text. */
function withColumns(reading: Reading, rows: string, columns: string[]): PreparedQuery {
  const prolog = prologOf(reading, rows);
  for (const column of columns) reading.prepare(prolog + column);
  return reading.prepare(
    `${prolog}(${rows.slice(prolog.length)}) ! [${columns.map((column) => `(${column})`).join(', ')}]`,
  );
}

/** The prolog ends at the last semicolon that another body could follow. Any later one is in a string or the like. */
function prologOf(reading: Reading, query: string): string {
  for (let end = query.lastIndexOf(';'); end > 0; end = query.lastIndexOf(';', end - 1)) {
    const prolog = query.slice(0, end + 1);
    try {
      reading.prepare(`${prolog}()`);
      return prolog;
    } catch {
      continue;
    }
  }
  return '';
}
