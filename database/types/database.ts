/** The public type of an open store. Every failure is a `TwigError`. */
import type { TwigError } from '../../errors.js';
import type { CheckReport, CompactReport, LoadOptions, LoadReport, Source } from './load.js';
import type { Export, QueryOptions, Result, StopOptions } from './query.js';
import type {
  Completions,
  ExplainOptions,
  Explanation,
  Hint,
  RenderPlanOptions,
  RenderSummaryOptions,
  StoreSummary,
  SummaryOptions,
} from './structure.js';
import type { Table, TableOptions, TableRow } from './table.js';
import type { TablesOptions, Schema } from './tables.js';
import type { UpdateOptions, UpdateReport } from './update.js';

export interface OpenOptions {
  /** Any number of processes can read a store, also while one writes. */
  readonly readOnly?: boolean;
  /** Another spelling of `readOnly`. */
  readonly readonly?: boolean;
  /** False refuses a store that does not exist, as `readOnly` does. */
  readonly create?: boolean;
  /** Bytes of decoded blocks to keep. */
  readonly cacheSize?: number;
  /** Milliseconds to wait for another writer before `STORE_LOCKED`. */
  readonly lockTimeout?: number;
  /** Bytes that a store in memory may hold before it moves to a temporary file. No limit by default. */
  readonly memoryBudget?: number;
  /** For a store in S3: the `redis://` address of a queue, whose workers then do the loads and the parts of queries. */
  readonly queue?: string;
}

export interface CompactOptions extends Pick<StopOptions, 'signal'> {
  /** For a store in S3: the milliseconds for which garbage is kept for queries that still run. A day by default. */
  readonly grace?: number;
}

export interface CopyOptions extends Pick<StopOptions, 'signal'> {
  /** Writes to a folder what would go to S3, to be put on a web server. */
  readonly layout?: 'objects';
}

export interface CopyReport {
  /** The size of the copy's files. */
  readonly bytes: number;
}

export interface WorkerOptions {
  /** The `redis://` address of the queue. */
  readonly queue: string;
  /** How many jobs it runs at once. By default one a core. */
  readonly threads?: number;
  /** The only places in S3 and folders that jobs may use. By default, all that its credentials and the system allow. */
  readonly allow?: readonly string[];
  /** Is told of each job that it could not do. */
  readonly onFailure?: (error: TwigError) => void;
}

export interface RunningWorker {
  readonly threads: number;
  /** The jobs that it has go to other workers. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** The options of the top-level `query`: those of loading, and those of querying. */
export interface QuestionOptions extends Omit<LoadOptions, 'onlyFor'>, QueryOptions {
  /** Bytes that the XML may take in memory before it moves to a temporary file, and that a sort, grouping or join may hold. */
  readonly memoryBudget?: number;
  /** Milliseconds for loading the XML, and then for each reading, before `TIMEOUT`. */
  readonly timeout?: number;
}

export interface Database {
  /** Adds documents in one atomic commit. */
  load(source: Source | readonly Source[], options?: LoadOptions): Promise<LoadReport>;
  query(text: string, options?: QueryOptions): Result;
  /** Runs an updating query, as one atomic commit. */
  update(text: string, options?: UpdateOptions): Promise<UpdateReport>;
  /** One row for each item of the query `rows`. */
  table<Row = TableRow>(rows: string, options?: TableOptions): Table<Row>;
  table(rows: string, options?: TableOptions): Table;

  /** All documents as linked tables, in a folder or in PostgreSQL. Either all tables are written, or none. */
  tables(options?: TablesOptions): Promise<Schema>;
  summary(options?: SummaryOptions): Promise<StoreSummary>;
  /** The summary as the command prints or draws it. */
  renderSummary(options?: RenderSummaryOptions): Promise<Buffer>;
  explain(text: string, options?: ExplainOptions): Promise<Explanation>;
  /** The explanation as the command prints or draws it. */
  renderPlan(text: string, options?: RenderPlanOptions): Promise<string>;
  /** Why a path in the query cannot exist, and what is near. Empty if all can. */
  hints(text: string, options?: QueryOptions): Promise<Hint[]>;
  /** The steps that can go on from the end of an unfinished query. */
  complete(text: string): Promise<Completions>;

  /** The names, in load order. */
  documents(): Promise<string[]>;
  /** Removes all the named documents, or none. */
  remove(name: string | readonly string[], options?: Pick<StopOptions, 'signal'>): Promise<void>;
  export(name: string, options?: StopOptions): Export;
  /** Verifies everything that is stored. Damage is reported, not thrown. */
  check(): Promise<CheckReport>;
  /** Gives back the space of what was removed. */
  compact(options?: CompactOptions): Promise<CompactReport>;
  /** Copies the latest commit to a new store: a folder, or `s3://bucket/prefix`. */
  copy(target: string, options?: CopyOptions): Promise<CopyReport>;
  /** Ends running loads and queries. It may be called again. */
  close(): Promise<void>;
  /** Closes it, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}
