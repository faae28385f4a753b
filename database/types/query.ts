/** The public types of queries and their results. The files of this folder import nothing of the engine. */
import type { Readable } from 'node:stream';
import type { OutputFormat } from '../../basics/formats.js';

export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/** Like JSON, with `bigint` for integers past 2^53, and with `NaN` and the infinities. */
export type Value = string | number | bigint | boolean | null | Value[] | { [key: string]: Value };

/** An array is a sequence, and null the empty one. Objects become maps, and arrays inside values become arrays. */
export type Variable =
  | Item
  | string
  | number
  | bigint
  | boolean
  | null
  | undefined
  | Date
  | Uint8Array
  | readonly Variable[]
  | ReadonlyMap<string | number, Variable>
  | { readonly [key: string]: Variable };

export interface StopOptions {
  /** Stops the work with the code `ABORTED`. */
  readonly signal?: AbortSignal;
  /** Stops it with the code `TIMEOUT`, this many milliseconds after the run began. */
  readonly timeout?: number;
  /** Lets Ctrl-C end even a regular expression that backtracks. For a program that exits then: the cut can come anywhere. */
  readonly breakOnSigint?: boolean;
}

export interface QueryProgress {
  /** From 0 to 1: how far the scan under way has come. Undefined in other work, and on a small store. */
  readonly fraction: number | undefined;
}

/** How nodes become JSON or values. */
export interface JsonOptions {
  /** Numbers and booleans for a path whose values all are such, and null for `xsi:nil`. */
  readonly types?: boolean;
  /** An element on a path with mixed content is one string: its text, or its inner markup. */
  readonly mixed?: 'text' | 'xml';
}

/** What JSON has made of elements with mixed content. */
export interface MixedContent {
  /** Without the option `mixed`: how many had their text taken apart. */
  readonly split: number;
  /** With it: how many lost their attributes by becoming one string. */
  readonly withoutAttributes: number;
}

/**
 * Gets null for an empty argument, a value as `values()` gives it for one item, and an array of those for more.
 * It is typed as a method, so that a function may declare the narrower types that its query passes.
 */
export type QueryFunction = { call(...args: Value[]): Variable }['call'];

/** Where a query finds the functions and variables that it does not declare. */
export interface ModuleOptions {
  /** The texts of library modules, by their namespace. */
  readonly modules?: Readonly<Record<string, string | readonly string[]>>;
  /** A folder, in and below which `import module … at "file"` may read. Without it no file is read. */
  readonly moduleRoot?: string;
  /** Synchronous functions, by a name such as `local:slug` or `Q{uri}slug`. */
  readonly functions?: Readonly<Record<string, QueryFunction>>;
}

export interface QueryOptions extends ModuleOptions, StopOptions, JsonOptions {
  /** The context: by default all documents, for a name that document, and for null none. */
  readonly document?: string | null;
  /** Another spelling of `document`. */
  readonly doc?: string | null;
  /** An item of an earlier result as the context, instead of `document`. */
  readonly context?: Item;
  /** By name, or by `Q{uri}local`. They need no declaration in the query. */
  readonly variables?: Readonly<Record<string, Variable>>;
  /** URIs by prefix. The empty prefix sets the default element namespace. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** Names match by their local part. */
  readonly ignoreNamespaces?: boolean;
  /** Use the grammar and conversions of XPath 1.0. */
  readonly xpath1?: boolean;
  /** The static base URI. */
  readonly baseUri?: string;
  /** By name or URI: all that `unparsed-text`, `json-doc` and `output:parameter-document` can read. */
  readonly resources?: Readonly<Record<string, string | Uint8Array>>;
  /** Gives each document that has a match, cut down to the matches and their ancestors. */
  readonly withAncestors?: boolean;
  /** End after this many items. */
  readonly limit?: number;
  /** Bytes that sorting, grouping and joins may hold, on all threads together, before they use temporary files. */
  readonly memoryBudget?: number;
  /** The most threads for a long scan, with the calling one. By default the cores, up to 16. No answer depends on it. */
  readonly threads?: number;
  /** Called about ten times a second while the query runs. */
  readonly onQueryProgress?: (progress: QueryProgress) => void;
  /** False runs the canonical plan, with no rewrites. */
  readonly optimize?: boolean;
  /** For experiments: the names of rewrites to switch off, as `explain` shows them. */
  readonly disable?: readonly string[];
  /** For experiments: how stored subtrees are put together again. */
  readonly reconstruct?: 'reconstruct' | 'sorted-outer-union';
}

export type { OutputFormat };

export interface OutputOptions extends JsonOptions {
  /** It overrides what the query declares with `declare option output:…`. With neither, `xml`. */
  readonly format?: OutputFormat;
  readonly indent?: boolean;
}

/** What a query's `declare option output:…` come to. */
export interface Serialization {
  readonly method: 'xml' | 'xhtml' | 'html' | 'text' | 'json' | 'adaptive';
  readonly encoding: string;
  /** Only if the query declares one. */
  readonly mediaType: string | undefined;
}

export type NodeType =
  'document' | 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction' | 'namespace';

/** One item of a result. It stays as it is, whatever happens to the store. */
export interface Item {
  readonly type: NodeType | 'map' | 'array' | 'function' | `xs:${string}`;
  /** The string value. For a map or an array, its JSON, and for a function its name and arity. */
  toString(): string;
  toXml(): string;
  toJSON(): JsonValue;
}

/** A query that has not run. Each method runs it anew on the latest state of the store, and reports any error. */
export interface Result extends AsyncIterable<Item> {
  /** The output, with no final newline. */
  text(options?: OutputOptions): Promise<string>;
  /** The same as bytes, made only as fast as they are read. They are UTF-8 unless the query declares an encoding. */
  stream(options?: OutputOptions): Readable;
  /** Those bytes without a stream around them, which is quicker to start. */
  chunks(options?: OutputOptions): AsyncIterable<Buffer>;
  /** Null if the query declares no output. It is only planned for this, and not run. */
  serialization(): Promise<Serialization | null>;
  items(): Promise<Item[]>;
  /** Undefined for an empty result. The query stops there. */
  first(): Promise<Item | undefined>;
  /** `T` is taken on trust. `summary --format ts` writes the types of nodes. */
  values<T = Value>(options?: JsonOptions): Promise<T[]>;
  values(options?: JsonOptions): Promise<Value[]>;
  /** The items that the latest run has produced so far. */
  readonly itemsRead: number;
  /** Of the latest run. */
  readonly mixedContent: MixedContent;
}

/** A stored document that is being exported. Awaiting it gives its text, and `for await` its bytes. */
export interface Export extends Pick<Result, 'text' | 'stream'>, Promise<string>, AsyncIterable<Buffer> {}
