/**
 * Where the user has given expressions, the query evaluates them, and each row arrives as an array:
 *
 *     [ the row itself, the entries of each pivot…, the value of each named column… ]
 *
 * An entry of a pivot is an array again: `[ node, key, value ]`.
 */
import type { XArray } from '../../xquery/model/array.js';
import type { Item, Sequence } from '../../xquery/model/item.js';
import { trimWhitespace } from '../../xquery/types/lexical.js';
import { textOf } from '../text-writer.js';

export interface RowParts {
  /** Columns in the place of the found ones. With any, the row itself is the empty sequence. */
  readonly chosen: readonly string[];
  /** The step of each pivot, as the user wrote it. */
  readonly pivots: readonly string[];
  /** Columns after all others. */
  readonly added: readonly string[];
}

export interface PivotEntry {
  readonly node: Item;
  /** Empty if the node has none. */
  readonly key: string;
  readonly values: Sequence;
}

export interface SplitRow {
  readonly own: Item | undefined;
  readonly pivots: readonly (readonly PivotEntry[])[];
  /** The chosen columns, and then the added ones. */
  readonly named: readonly Sequence[];
}

export function splitRow(row: Item, { pivots }: RowParts): SplitRow {
  const members = (row as XArray).members();
  return {
    own: members[0][0],
    pivots: pivots.map((_, at) => members[1 + at].map(entryOf)),
    named: members.slice(1 + pivots.length),
  };
}

function entryOf(entry: Item): PivotEntry {
  const [[node], keys, values] = (entry as XArray).members();
  return { node, key: keys.map((key) => trimWhitespace(textOf(key))).join(' '), values };
}
