/**
 * The batches that operators pass and writers consume. A vector is a run of items of one representation, with no
 * object per item where the type allows. Vectors are immutable, and each array is exactly `length` long.
 */
import type { QName } from '../xml/handler.js';
import type { Item } from '../xquery/model/item.js';
import type { NamespaceBinding } from '../xquery/model/node.js';

/** Stored nodes of the query's snapshot, each named by its path and its ordinal in that path's sequence. */
export interface NodeVector {
  readonly kind: 'nodes';
  readonly length: number;
  readonly paths: Int32Array;
  readonly ordinals: Int32Array;
}

/** Values of exactly `xs:double`, or exactly `xs:integer` within ±2^53. */
export interface NumberVector {
  readonly kind: 'doubles' | 'integers';
  readonly length: number;
  readonly values: Float64Array;
}

export interface BooleanVector {
  readonly kind: 'booleans';
  readonly length: number;
  readonly values: Uint8Array;
}

/** Values of exactly `xs:string`, or `xs:untypedAtomic`. */
export interface StringVector {
  readonly kind: 'strings' | 'untyped';
  readonly length: number;
  readonly values: readonly string[];
}

export interface ItemVector {
  readonly kind: 'items';
  readonly length: number;
  readonly values: readonly Item[];
}

/** What a start tag holds, for each of a batch of elements from one constructor. */
export interface StartTags {
  readonly name: QName;
  /** All that the element needs in scope, for its name and attributes too. It inherits the rest from its parent. */
  readonly namespaces: readonly NamespaceBinding[];
  readonly attributes: readonly { readonly name: QName; readonly values: readonly string[] }[];
}

/**
 * Constructed elements that will only be printed (XMLize), so no tree is built. Element `i` holds row `i` of each
 * content column in turn. Within one column's row, adjacent atomic values are joined by a space. The content has no
 * attribute or namespace nodes, maps or arrays; a document node stands for its children.
 */
export interface ElementVector extends StartTags {
  readonly kind: 'elements';
  readonly length: number;
  readonly content: readonly Column[];
}

/** Item `i` is item `indexes[i]` of `parts[partOf[i]]`. It arises only around `ElementVector`s, and parts are never mixed. */
export interface MixedVector {
  readonly kind: 'mixed';
  readonly length: number;
  readonly parts: readonly Vector[];
  readonly partOf: Int32Array;
  readonly indexes: Int32Array;
}

export type Vector =
  NodeVector | NumberVector | BooleanVector | StringVector | ItemVector | ElementVector | MixedVector;

/**
 * One sequence for each of `rows` tuples: that of row `r` is the items `starts[r]` up to `ends[r]` of the vector.
 * Rows may share items, and some items may belong to no row.
 */
export interface Column {
  readonly rows: number;
  readonly vector: Vector;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** The rows lie back to back from 0 and cover the vector. */
  readonly dense: boolean;
  /** Dense, with exactly one item in each row. */
  readonly single?: boolean;
}
