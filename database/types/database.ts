/** The public type of an open store. Every failure is a `TwigError`. */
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
import type { Table, TableOptions } from './table.js';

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
}

export interface Database {
  /** Adds documents in one atomic commit. */
  load(source: Source | readonly Source[], options?: LoadOptions): Promise<LoadReport>;
  query(text: string, options?: QueryOptions): Result;
  /** One row for each item of the query `rows`. */
  table(rows: string, options?: TableOptions): Table;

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
  compact(options?: Pick<StopOptions, 'signal'>): Promise<CompactReport>;
  /** Ends running loads and queries. It may be called again. */
  close(): Promise<void>;
}
