import { sameKey, type HashKey } from '../types/same-key.js';
import type { Atomic, Sequence } from './item.js';

export interface MapEntry {
  readonly key: Atomic;
  readonly value: Sequence;
}

/** Null marks a removed entry, and keeps its place in the order for the versions that still have it. */
type Table = Map<HashKey, MapEntry | null>;

/** "This version is `next`, except that `key` has `entry`." */
interface Difference {
  readonly next: XMap;
  readonly key: HashKey;
  readonly entry: MapEntry | null | undefined;
}

/**
 * An immutable map in insertion order, by Baker's rerooting: all versions share one hash table. The version that was
 * used last owns it, and each other is a difference from a neighbour. A chain of `put`s costs constant time each.
 */
export class XMap {
  readonly size: number;
  #state: Table | Difference;

  private constructor(table: Table, size: number) {
    this.#state = table;
    this.size = size;
  }

  /** `combine` gives the entry for a key that comes again. By default the last one wins. */
  static from(entries: Iterable<MapEntry>, combine?: (earlier: MapEntry, later: MapEntry) => MapEntry): XMap {
    const table: Table = new Map();
    for (const entry of entries) {
      const key = sameKey(entry.key);
      const earlier = combine && table.get(key);
      table.set(key, earlier ? combine(earlier, entry) : entry);
    }
    return new XMap(table, table.size);
  }

  get(key: Atomic): Sequence | undefined {
    return this.entry(key)?.value;
  }

  entry(key: Atomic): MapEntry | undefined {
    return this.#table().get(sameKey(key)) ?? undefined;
  }

  entries(): MapEntry[] {
    const entries: MapEntry[] = [];
    for (const entry of this.#table().values()) if (entry) entries.push(entry);
    return entries;
  }

  put(key: Atomic, value: Sequence): XMap {
    return this.#with(sameKey(key), { key, value });
  }

  remove(key: Atomic): XMap {
    return this.get(key) ? this.#with(sameKey(key), null) : this;
  }

  #with(key: HashKey, entry: MapEntry | null): XMap {
    const table = this.#table();
    const earlier = table.get(key);
    // A key that comes back goes to the end, not to the place that its removal kept.
    if (earlier === null) return XMap.from([...this.entries(), entry as MapEntry]);
    table.set(key, entry);
    const next = new XMap(table, this.size + (entry ? 1 : 0) - (earlier ? 1 : 0));
    this.#state = { next, key, entry: earlier };
    return next;
  }

  /** Takes the table over, reversing the differences on the way to its owner. */
  #table(): Table {
    if (this.#state instanceof Map) return this.#state;
    const versions: XMap[] = [this];
    let state: Table | Difference = this.#state;
    while (!(state instanceof Map)) {
      versions.push(state.next);
      state = state.next.#state;
    }
    for (let i = versions.length - 2; i >= 0; i--) {
      const { next, key, entry } = versions[i].#state as Difference;
      next.#state = { next: versions[i], key, entry: state.get(key) };
      if (entry === undefined) state.delete(key);
      else state.set(key, entry);
    }
    this.#state = state;
    return state;
  }
}
