/** The public types of loading, checking and compacting. */
import type { TwigError } from '../../errors.js';
import type { ModuleOptions } from './query.js';

/** The path or `file:` URL of a file or a folder, or a named document or archive. A string as `content` is the XML itself. */
export type Source =
  | string
  | URL
  | { readonly name: string; readonly content: string | Uint8Array | ArrayBuffer | AsyncIterable<string | Uint8Array> };

export interface LoadOptions {
  /** The document's name, if there is only one. One that ends in `.zip` or `.tar` names an archive. */
  readonly name?: string;
  /** Globs for the files of a folder and the members of an archive, in place of `*.xml`. One with no `/` matches at any depth. */
  readonly include?: string | readonly string[];
  /** Replace documents of the same name, instead of refusing them. */
  readonly replace?: boolean;
  /** Leave out the documents that cannot be read, and list them in the report. */
  readonly skipBad?: boolean;
  /** Threads that parse. By default one for small input, and else one a core, up to 8. */
  readonly threads?: number;
  /** `fast` and `sax` force one parser. By default the fast path reads what it can, and `sax` the rest. */
  readonly parser?: 'auto' | 'fast' | 'sax';
  /** Mend the well-known defects of exports, and list them in the report. */
  readonly repair?: boolean;
  /** The encoding, whatever the input declares. */
  readonly encoding?: string;
  /** A file to read as the DTD, whatever the input names. */
  readonly dtd?: string;
  /** A folder from which DTDs and entities may be read, besides the input's own. */
  readonly entityRoot?: string;
  /** Replace each `xi:include` by what it names, from where entities may be read. */
  readonly xinclude?: boolean;
  /** Drop text that is all whitespace, except under `xml:space="preserve"`. */
  readonly stripWhitespace?: boolean;
  /** Keep only what this query can reach. Other queries then see a part of each document. Only for a store in memory. */
  readonly onlyFor?: OnlyQuery;
  readonly onProgress?: (progress: LoadProgress) => void;
  readonly signal?: AbortSignal;
}

/** The one query or table that a load is for. */
export interface OnlyQuery extends ModuleOptions {
  readonly text: string;
  /** For a table with chosen columns: their expressions. */
  readonly columns?: readonly string[];
  /** The expressions of its added columns. */
  readonly addColumns?: readonly string[];
  readonly pivot?: readonly string[];
  /** The names of the variables that it will be given. */
  readonly variables?: readonly string[];
  readonly xpath1?: boolean;
}

export interface LoadProgress {
  /** Input that has been read, before decompression. */
  readonly bytes: number;
  /** Absent if a source is a stream. */
  readonly totalBytes?: number;
  readonly documents: number;
  /** An archive counts as one, until more of its members are met. */
  readonly totalDocuments: number;
}

export interface LoadReport {
  /** How many were loaded. */
  readonly documents: number;
  /** Their input, before decompression. An archive counts whole. */
  readonly bytes: number;
  /** Their XML, after decompression. */
  readonly unpackedBytes: number;
  readonly nodes: number;
  readonly threads: number;
  /** The bytes of XML that each parser took, counted as UTF-8 after decompression. */
  readonly parsed: { readonly fast: number; readonly sax: number };
  /** Each message once, with the first file that caused it. */
  readonly warnings: readonly { readonly message: string; readonly file: string }[];
  /** Each kind once, with its count and first place. */
  readonly repairs: readonly {
    readonly kind: string;
    readonly message: string;
    readonly count: number;
    readonly file: string;
    readonly line: number;
    readonly column: number;
  }[];
  readonly skipped: readonly { readonly name: string; readonly error: TwigError }[];
}

export type CheckXmlOptions = Omit<LoadOptions, 'replace' | 'skipBad' | 'onlyFor'>;

export interface CheckXmlReport extends Pick<LoadReport, 'warnings' | 'repairs'> {
  readonly ok: boolean;
  /** How many were checked. */
  readonly documents: number;
  /** The documents that are not well-formed or cannot be read, each with its first defect. */
  readonly failures: LoadReport['skipped'];
}

export interface CheckReport {
  readonly ok: boolean;
  /** How many were checked. */
  readonly documents: number;
  /** What is wrong, a sentence each. */
  readonly faults: readonly string[];
  /** The names of the documents that cannot be read. */
  readonly damaged: readonly string[];
}

/** The size of the store's files. */
export interface CompactReport {
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}
