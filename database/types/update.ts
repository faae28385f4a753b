/** The public types of updates. */
import type { Readable } from 'node:stream';
import type { LoadOptions, LoadReport } from './load.js';
import type { QueryOptions } from './query.js';
import type { Hint } from './structure.js';

export type UpdateOptions = Omit<QueryOptions, 'limit' | 'withAncestors' | 'types' | 'mixed'>;

export interface UpdateReport {
  /** The names of those that were changed, in load order. */
  readonly documents: readonly string[];
}

export interface EditOptions extends UpdateOptions, Omit<LoadOptions, 'onlyFor' | 'include' | 'replace' | 'skipBad'> {}

/** A file after an update. It has the XML declaration and the DOCTYPE of the original. */
export interface EditedDocument extends Pick<LoadReport, 'warnings' | 'repairs'> {
  /** Whether the update had any target in it. */
  readonly changed: boolean;
  /** If not, why that may be. */
  readonly hints: readonly Hint[];

  text(): Promise<string>;
  /** The bytes, in the encoding and with the line ends of the original. */
  stream(): Readable;
  /** Frees the memory and the temporary file at once, which otherwise go when this object does. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
