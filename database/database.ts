/** `open`, and the database that it gives: the public calls, each checked and passed to the layer that does the work. */
import { isS3 } from '../basics/addresses.js';
import { TwigError } from '../errors.js';
import { Store } from '../store/store.js';
import { checkArgument, NAMES, PATH, STRING, toSources } from './arguments.js';
import { Connection } from './connection.js';
import { DocumentExport } from './export.js';
import { toTwigError } from './failures.js';
import { publicReport } from './load-report.js';
import { optionsOf, readOptions, type Call } from './options.js';
import { reachOfQuery } from './reach.js';
import { QueryResult } from './result.js';
import { QueryTable } from './tables/table.js';
import type { CompactOptions, CopyOptions, CopyReport, Database, OpenOptions } from './types/database.js';
import type { CheckReport, CompactReport, LoadOptions, LoadReport, Source } from './types/load.js';
import type { Export, QueryOptions, Result, StopOptions } from './types/query.js';
import type {
  Completions,
  ExplainOptions,
  Explanation,
  Hint,
  RenderPlanOptions,
  RenderSummaryOptions,
  StoreSummary,
  SummaryOptions,
} from './types/structure.js';
import type { Table, TableOptions, TableRow } from './types/table.js';
import type { TablesOptions, Schema } from './types/tables.js';
import type { UpdateOptions, UpdateReport } from './types/update.js';

/** Opens the store in `folder`, and creates it unless the options say not to. With no folder, a new store in memory. */
export async function open(folder?: string, given: OpenOptions = {}): Promise<Database> {
  const options = readOptions(folder === undefined ? 'open() in memory' : 'open()', given);
  // Who asks for a store that exists has meant to name one, and would get empty answers from a new one.
  const mustExist = options.readOnly || options.create === false;
  if (folder !== undefined || mustExist) checkArgument('The folder of a store', folder, PATH);
  const { queue } = options;
  if (queue !== undefined && !isS3(folder ?? '')) {
    throw new TwigError(
      'INVALID_ARGUMENT',
      'A queue needs a store in S3, which its workers can reach. "twigdb copy" puts one there.',
    );
  }
  try {
    const cluster = queue === undefined ? null : new (await import('../cluster/cluster.js')).Cluster(queue, folder!);
    return new OpenDatabase(new Connection(await Store.open(folder, options), cluster));
  } catch (error) {
    throw toTwigError(error);
  }
}

class OpenDatabase implements Database {
  readonly #connection: Connection;

  constructor(connection: Connection) {
    this.#connection = connection;
  }

  load(source: Source | readonly Source[], options: LoadOptions = {}): Promise<LoadReport> {
    return this.#connection.use(async (store) => {
      const sources = toSources(source);
      const call = store.inMemory ? 'load() in memory' : 'load()';
      const { onlyFor, ...loading } = optionsOf(call, readOptions(call, options));
      const projection = (onlyFor && reachOfQuery(onlyFor).projection) ?? undefined;
      const report = await store.load(sources, { ...loading, projection, loader: this.#connection.cluster?.loader });
      return publicReport(report);
    });
  }

  query(text: string, options: QueryOptions = {}): Result {
    return new QueryResult(this.#connection, text, options);
  }

  update(text: string, options: UpdateOptions = {}): Promise<UpdateReport> {
    return this.#connection.use(async () =>
      (await import('./update/update-store.js')).updateStore(this.#connection, text, options),
    );
  }

  table<Row = TableRow>(rows: string, options: TableOptions = {}): Table<Row> {
    return new QueryTable(this.#connection, rows, options) as Table<unknown> as Table<Row>;
  }

  tables(given: TablesOptions = {}): Promise<Schema> {
    return this.#connection.read('tables()', given, async (reading, options) =>
      (await import('./tables/export-tables.js')).exportTables(reading, options),
    );
  }

  summary(given: SummaryOptions = {}): Promise<StoreSummary> {
    return this.#connection.read('summary()', given, async (reading, options) =>
      (await import('./inspect/structure.js')).summarize(reading, options),
    );
  }

  renderSummary(given: RenderSummaryOptions = {}): Promise<Buffer> {
    return this.#connection.read('renderSummary()', given, async (reading, options) =>
      (await import('./inspect/structure.js')).drawSummary(reading, options),
    );
  }

  explain(text: string, given: ExplainOptions = {}): Promise<Explanation> {
    return this.#explain('explain()', text, given);
  }

  renderPlan(text: string, given: RenderPlanOptions = {}): Promise<string> {
    return this.#connection.use(async () => {
      const explanation = await this.#explain('renderPlan()', text, given);
      return (await import('./inspect/render-plan.js')).renderPlan(explanation, given.format);
    });
  }

  #explain(call: Call, text: string, given: ExplainOptions): Promise<Explanation> {
    return this.#connection.read(call, given, async (reading, options) =>
      (await import('./inspect/explain.js')).explain(reading, text, options),
    );
  }

  hints(text: string, given: QueryOptions = {}): Promise<Hint[]> {
    return this.#connection.read('hints()', given, async (reading, options) =>
      (await import('./inspect/guidance.js')).findHints(reading, text, options),
    );
  }

  complete(text: string): Promise<Completions> {
    return this.#connection.read('hints()', {}, async (reading) => {
      checkArgument('The text to complete', text, STRING);
      return (await import('./inspect/guidance.js')).findCompletions(reading, text);
    });
  }

  documents(): Promise<string[]> {
    return this.#connection.use(async (store) => (await store.documents()).map(({ name }) => name));
  }

  remove(name: string | readonly string[], options: Pick<StopOptions, 'signal'> = {}): Promise<void> {
    return this.#connection.use((store) => {
      checkArgument('The name to remove', name, NAMES);
      return store.remove(name, readOptions('remove()', options));
    });
  }

  export(name: string, options: StopOptions = {}): Export {
    checkArgument('The name to export', name, STRING);
    const result = new DocumentExport(this.#connection, name, options);
    return {
      [Symbol.toStringTag]: 'Export',
      [Symbol.asyncIterator]: () => result.chunks()[Symbol.asyncIterator](),
      text: (output) => result.text(output),
      stream: (output) => result.stream(output),
      then: (onText, onError) => result.text().then(onText, onError),
      catch: (onError) => result.text().catch(onError),
      finally: (onEnd) => result.text().finally(onEnd),
    };
  }

  check(): Promise<CheckReport> {
    return this.#connection.use((store) => store.check());
  }

  copy(target: string, options: CopyOptions = {}): Promise<CopyReport> {
    return this.#connection.use(async (store) => {
      checkArgument('The place of the copy', target, PATH);
      return { bytes: await store.copy(target, optionsOf('copy()', readOptions('copy()', options))) };
    });
  }

  compact(options: CompactOptions = {}): Promise<CompactReport> {
    return this.#connection.use((store) => {
      readOptions('compact()', options);
      this.#connection.leases.detachItems();
      return store.compact(options);
    });
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
