/** The value that an item has in a cell, and what it adds to the type of its column. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { stringOf, xsString, type Item } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { XS_STRING, XS_UNTYPED_ATOMIC, type Family } from '../../xquery/types/atomic-type.js';
import { Atomic } from '../../xquery/types/atomic.js';
import { trimWhitespace } from '../../xquery/types/lexical.js';
import { PathReader, PathReaders } from '../gather/path-reader.js';
import { innerMarkup, isNil, isNilName } from '../values/node-values.js';
import { PathValues } from '../values/path-values.js';
import { DOUBLE_TYPE, STRING_TYPE, TypeFinder } from '../values/value-type.js';
import { contentOf } from './fields.js';
import type { CellOptions } from './layout.js';
import type { CellValue } from './slots.js';

export class CellValues {
  readonly readers: PathReaders;
  readonly #paths: PathValues;
  readonly #options: CellOptions;
  /** Whether a stored node's value is just its string value. */
  readonly #plain: boolean;

  constructor(snapshot: Snapshot, options: CellOptions) {
    this.readers = new PathReaders(snapshot);
    this.#paths = new PathValues(snapshot);
    this.#options = options;
    this.#plain =
      !options.trim && options.mixed !== 'xml' && !(options.types && snapshot.summary.names.some(isNilName));
  }

  stored(reader: PathReader, ordinal: number): CellValue | null {
    return this.#plain ? reader.string(ordinal) : this.of(this.readers.snapshot.node(reader.path, ordinal));
  }

  of(item: Item): CellValue | null {
    const { trim, types, mixed } = this.#options;
    const trimmed = (text: string): string => (trim ? trimWhitespace(text) : text);
    if (item instanceof XNode) {
      const text = trimmed(mixed === 'xml' && this.#isMixed(item) ? innerMarkup(item) : item.stringValue());
      return types && text === '' && isNil(item) ? null : text;
    }
    if (!(item instanceof Atomic)) return item;
    if (item.type === XS_UNTYPED_ATOMIC) return trimmed(item.value as string);
    return trim && item.type === XS_STRING ? xsString(trimmed(item.value as string)) : item;
  }

  #isMixed(node: XNode): boolean {
    if (node.kind !== ELEMENT) return false;
    const isStored = node instanceof StoredNode && node.snapshot === this.readers.snapshot;
    return isStored ? this.#paths.content(node.path) === 'mixed' : contentOf(node).mixed;
  }
}

const TYPED_BY_TEXT: readonly Family[] = ['untypedAtomic', 'integer', 'decimal', 'boolean', 'date', 'dateTime'];

/** What a query has made a string stays one. */
export function addToType(finder: TypeFinder, item: Item, { trim }: CellOptions): void {
  const family = item instanceof Atomic ? item.type.family : null;
  if (family === 'double' || family === 'float') return finder.join(DOUBLE_TYPE);
  const hasText = item instanceof XNode ? contentOf(item).children.length === 0 : TYPED_BY_TEXT.includes(family!);
  if (!hasText) return finder.join(STRING_TYPE);
  finder.add(trim ? trimWhitespace(stringOf(item)) : stringOf(item));
}
