/** What functions may know about the query that calls them. The focus is not part of it. */
import type { Atomic, Sequence } from '../model/item.js';
import type { XNode } from '../model/node.js';
import type { SortKeys } from '../operators/collations/sort-keys.js';
import type { OperatorContext } from '../operators/context.js';

/** The properties that a `declare decimal-format` sets, by their names in the query: `decimal-separator`, `NaN`, … */
export type DecimalFormatProperties = Readonly<Record<string, string>>;

export type Resource = string | Uint8Array;

export interface CallContext extends OperatorContext {
  /** The current dateTime, in milliseconds since 1970. It stays the same throughout a query. */
  readonly now: number;
  readonly baseUri: string | null;
  /** Keyed by `Q{uri}local`, and by the empty string for the default format. */
  readonly decimalFormats: ReadonlyMap<string, DecimalFormatProperties>;
  /** The statically known namespaces by prefix. The empty prefix is the default element namespace. */
  readonly namespaces: Pick<ReadonlyMap<string, string>, 'get'>;
  /** The stored document of that name, or null. */
  document(name: string): XNode | null;
  /** The documents of a collection, or of the default one. Null if there is no such collection. */
  collection(name?: string): Sequence | null;
  /** The text or the bytes that the caller handed over under that name. */
  resource(name: string): Resource | undefined;
  readonly sortKeys: SortKeys;
  trace(value: Sequence, label: string): void;
}

/** Raised by `fn:error`, as the `cause` of a `TwigError`: what `catch` binds to `$err:code` and `$err:value`. */
export class RaisedError {
  constructor(
    readonly code: Atomic,
    readonly value: Sequence,
  ) {}
}
