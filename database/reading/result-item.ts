/** The items that callers get. They read from their snapshot on demand, or from a copy once they must do without it. */
import { TwigError } from '../../errors.js';
import { itemToJson, itemToXml } from '../../reconstruct/output.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { KIND_NAMES } from '../../xml/node-kind.js';
import { XArray } from '../../xquery/model/array.js';
import { XFunction } from '../../xquery/model/function.js';
import { Atomic, stringOf, type Item as EngineItem } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { ConstructedNode } from '../../xquery/trees/constructed-node.js';
import { xpath1StringOf } from '../../xquery/xpath1/conversions.js';
import { attempt } from '../failures.js';
import type { Item, JsonValue } from '../types/query.js';
import type { Budget, Detachable } from './leases.js';

/** Copying an item costs about as much as copying this many further nodes. */
const COST_OF_AN_ITEM = 10;

interface Copy {
  readonly text: string;
  readonly xml: string;
  readonly json: string;
}

export function mayNeedSnapshot(item: EngineItem): boolean {
  return !(item instanceof Atomic || item instanceof ConstructedNode);
}

/** Items that were handed out together. They and the batch hold each other, so all are collected at once. */
export class ItemBatch implements Detachable {
  readonly items: ResultItem[];
  /** Items of earlier results, whose nodes may have passed through the query into these. */
  readonly inputs: readonly ResultItem[];
  readonly xpath1: boolean;
  isReadable: () => boolean;

  constructor(items: readonly EngineItem[], inputs: readonly ResultItem[], isReadable: () => boolean, xpath1: boolean) {
    this.items = items.map((item) => new ResultItem(item, this));
    this.inputs = inputs;
    this.xpath1 = xpath1;
    this.isReadable = isReadable;
  }

  detach(budget: Budget): boolean {
    if (this.items.filter((item) => !ResultItem.copy(item, budget)).length > 0) return false;
    this.isReadable = () => false;
    return true;
  }
}

export class ResultItem implements Item {
  readonly type: Item['type'];
  readonly #item: EngineItem;
  readonly #batch: ItemBatch;
  #copy: Copy | undefined;

  constructor(item: EngineItem, batch: ItemBatch) {
    if (item instanceof Atomic) this.type = item.type.name as Item['type'];
    else if (item instanceof XNode) this.type = KIND_NAMES[item.kind];
    else if (item instanceof XFunction) this.type = 'function';
    else this.type = item instanceof XArray ? 'array' : 'map';
    this.#item = item;
    this.#batch = batch;
  }

  toString(): string {
    if (this.#item instanceof XFunction) return this.#item.label;
    if (this.type === 'map' || this.type === 'array') return this.toXml();
    return this.#copy?.text ?? this.#read(this.#batch.xpath1 ? xpath1StringOf : stringOf);
  }

  toXml(): string {
    if (this.#item instanceof Atomic || this.#item instanceof XFunction) return this.toString();
    return this.#copy?.xml ?? this.#read(itemToXml);
  }

  toJSON(): JsonValue {
    return this.#copy ? (JSON.parse(this.#copy.json) as JsonValue) : this.#read(itemToJson);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    if (!this.#copy && !(this.#isReadable() && sizeOf(this.#item) <= 100)) return `Item(${this.type})`;
    const xml = this.toXml();
    return `Item(${this.type}: ${xml.length > 200 ? `${xml.slice(0, 200)}…` : xml})`;
  }

  #isReadable(): boolean {
    return !mayNeedSnapshot(this.#item) || this.#batch.isReadable();
  }

  #read<Content>(read: (item: EngineItem) => Content): Content {
    if (this.#isReadable()) return attempt(() => read(this.#item));
    throw new TwigError(
      'STORE_CLOSED',
      'This item was too large to keep when its store closed. Read it before close(), or use values().',
    );
  }

  /** Returns whether the item can now do without its snapshot. */
  static copy(item: ResultItem, budget: Budget): boolean {
    if (item.#copy || !mayNeedSnapshot(item.#item)) return true;
    if (budget.left < COST_OF_AN_ITEM) return false;
    try {
      const cost = COST_OF_AN_ITEM + sizeOf(item.#item);
      const affordable = cost <= budget.left;
      budget.left -= affordable ? cost : 1;
      if (!affordable) return false;
      item.#copy = { text: item.toString(), xml: item.toXml(), json: JSON.stringify(item) };
      budget.left -= item.#copy.xml.length >> 8;
      return true;
    } catch {
      // Its content cannot be read, which is for whoever reads it to hear, not for close().
      return false;
    }
  }

  /** The item for use in another query. A stored node moves to that query's snapshot if it is still in the store. */
  static unwrap(item: ResultItem, snapshot: Snapshot, borrowed: ResultItem[]): EngineItem {
    const inner = item.#item;
    if (!mayNeedSnapshot(inner)) return inner;
    const moved = inner instanceof StoredNode && (item.#copy || item.#isReadable()) && findAgain(inner, snapshot);
    if (moved) return moved;
    if (!item.#isReadable() && item.type !== 'map' && item.type !== 'array') {
      throw new TwigError(
        'DOCUMENT_NOT_FOUND',
        'This node cannot be queried any more: its store was closed, or its document was removed and compacted away. Query it again, or pass its toXml() to parse-xml().',
      );
    }
    borrowed.push(item);
    return inner;
  }
}

/** As a side effect a stored node remembers its `order`, which `findAgain` needs after the snapshot has gone. */
function sizeOf(item: EngineItem): number {
  return item instanceof StoredNode ? item.end - item.order : 1;
}

/** A node's path key and `pre` never change, and are never given to another. */
function findAgain(node: StoredNode, snapshot: Snapshot): StoredNode | null {
  if (node.tree !== snapshot.tree) return null;
  if (node.snapshot.summary === snapshot.summary) return snapshot.node(node.path, node.ordinal);
  const path = snapshot.summary.pathOfKey(node.snapshot.summary.key[node.path]);
  if (path < 0) return null;
  const cursor = snapshot.cursor(path);
  const ordinal = cursor.seek(node.order);
  return ordinal < cursor.count && cursor.pre(ordinal) === node.order ? snapshot.node(path, ordinal) : null;
}
