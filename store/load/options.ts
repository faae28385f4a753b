/** What a load takes and what it reports. */
import type { TwigError } from '../../errors.js';
import type { InputOptions } from '../../xml/options.js';
import type { InputWarning, Repair } from '../../xml/report.js';
import type { Projection } from './projection.js';

export type Content = string | Uint8Array | AsyncIterable<string | Uint8Array>;

/** The path of a file or folder, or a named document. */
export type Source = string | { readonly name: string; readonly content: Content };

/** `auto` is the fast path, and `sax` for what that declines. The others force one of the two. */
export type Parser = 'auto' | 'fast' | 'sax';

export interface LoadOptions extends InputOptions {
  /** The document's name, if the load is of one document. */
  readonly name?: string;
  /** Globs for the files of a folder and the members of an archive, in place of `*.xml`. One with no `/` matches at any depth. */
  readonly include?: string | readonly string[];
  /** Replace documents of the same name, instead of refusing. */
  readonly replace?: boolean;
  /** Leave out documents that cannot be read or parsed, and list them in the report. */
  readonly skipBad?: boolean;
  /** How many threads parse, with the calling one. By default more XML gets more, up to the cores or 8. */
  readonly threads?: number;
  readonly parser?: Parser;
  /** Keep only these nodes. */
  readonly projection?: Projection;
  readonly onProgress?: (progress: LoadProgress) => void;
  readonly signal?: AbortSignal;
}

export interface LoadProgress {
  /** Input that has been dealt with, before decompression. */
  readonly bytes: number;
  /** Absent if a source is a stream. */
  readonly totalBytes?: number;
  /** Documents that have been loaded or skipped. */
  readonly documents: number;
  readonly totalDocuments: number;
}

export interface SkippedDocument {
  readonly name: string;
  readonly error: TwigError;
}

/** The bytes of XML that each parser took, counted as UTF-8 after decompression. */
export interface ParsedBytes {
  readonly fast: number;
  readonly sax: number;
}

export interface LoadReport {
  /** How many were loaded. */
  readonly documents: number;
  /** Their input, before decompression. An archive counts whole. */
  readonly bytes: number;
  /** Their XML, after decompression. */
  readonly unpackedBytes: number;
  readonly nodes: number;
  /** Each message once, with the first file that gave rise to it. */
  readonly warnings: readonly InputWarning[];
  /** Each kind once, with its count and first place. */
  readonly repairs: readonly Repair[];
  readonly skipped: readonly SkippedDocument[];
  /** How many threads parsed. */
  readonly threads: number;
  readonly parsed: ParsedBytes;
}
