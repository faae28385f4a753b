import { sameKey, type HashKey } from '../types/same-key.js';
import type { Atomic, Sequence } from './item.js';

export interface MapEntry {
  readonly key: Atomic;
  readonly value: Sequence;
}

/** The entries of a map stand in the order of their ranks. */
interface RankedEntry extends MapEntry {
  readonly rank: number;
}

/** The entries of the version that owns it. */
class Table {
  /** Null marks a removed entry: V8 takes linear time to delete and add one key again and again. */
  readonly entries = new Map<HashKey, RankedEntry | null>();
  /** No version has a rank outside these. */
  lowestRank = 0;
  highestRank = 0;
  /** The versions that have been made since it was last copied. */
  versions = 0;

  copy(): Table {
    const copy = new Table();
    for (const [key, entry] of this.entries) if (entry) copy.entries.set(key, entry);
    copy.lowestRank = this.lowestRank;
    copy.highestRank = this.highestRank;
    this.versions = 0;
    return copy;
  }

  /** Returns the entry that was there. */
  exchange(key: HashKey, entry: RankedEntry | null): RankedEntry | null {
    const earlier = this.entries.get(key) ?? null;
    this.entries.set(key, entry);
    return earlier;
  }

  /** Drops the marks of removed entries once they outnumber the `size` others. */
  sweep(size: number): void {
    if (this.entries.size <= 2 * size + 8) return;
    for (const [key, entry] of this.entries) if (!entry) this.entries.delete(key);
  }
}

/** "This version is `next`, except that `key` has `entry`." */
interface Difference {
  readonly next: XMap;
  readonly key: HashKey;
  readonly entry: RankedEntry | null;
}

/**
 * An immutable map in insertion order, by Baker's rerooting: all versions share one hash table. The version that was
 * used last owns it, and each other is a difference from a neighbour. A chain of changes costs constant time each.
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
    const table = new Table();
    for (const entry of entries) {
      const hashKey = sameKey(entry.key);
      const earlier = table.entries.get(hashKey);
      const { key, value } = earlier && combine ? combine(earlier, entry) : entry;
      table.entries.set(hashKey, { key, value, rank: earlier?.rank ?? ++table.highestRank });
    }
    return new XMap(table, table.entries.size);
  }

  get(key: Atomic): Sequence | undefined {
    return this.entry(key)?.value;
  }

  entry(key: Atomic): MapEntry | undefined {
    return this.#table().entries.get(sameKey(key)) ?? undefined;
  }

  entries(): MapEntry[] {
    const entries: RankedEntry[] = [];
    for (const entry of this.#table().entries.values()) if (entry) entries.push(entry);
    // They are nearly always in order already, which the sort notices in one pass.
    return entries.length > 1 ? entries.sort((a, b) => a.rank - b.rank) : entries;
  }

  /** A key that is there keeps its place, and a new one goes to the end. */
  put(key: Atomic, value: Sequence): XMap {
    const [table, hashKey] = [this.#table(), sameKey(key)];
    return this.#with(hashKey, { key, value, rank: table.entries.get(hashKey)?.rank ?? ++table.highestRank });
  }

  /** Like `put`, but the key goes to the front. */
  putFirst(key: Atomic, value: Sequence): XMap {
    return this.#with(sameKey(key), { key, value, rank: --this.#table().lowestRank });
  }

  remove(key: Atomic): XMap {
    return this.get(key) ? this.#with(sameKey(key), null) : this;
  }

  #with(key: HashKey, entry: RankedEntry | null): XMap {
    const own = this.#table();
    // A version keeps all later ones alive. A copy now and then ends that chain, so a long fold needs no more than its map.
    const table = ++own.versions > 4 * this.size + 64 ? own.copy() : own;
    const earlier = table.exchange(key, entry);
    const next = new XMap(table, this.size + (entry ? 1 : 0) - (earlier ? 1 : 0));
    if (table === own) this.#state = { next, key, entry: earlier };
    table.sweep(next.size);
    return next;
  }

  /** Takes the table over, reversing the differences on the way to its owner. */
  #table(): Table {
    if (this.#state instanceof Table) return this.#state;
    const versions: XMap[] = [this];
    let state: Table | Difference = this.#state;
    while (!(state instanceof Table)) {
      versions.push(state.next);
      state = state.next.#state;
    }
    for (let i = versions.length - 2; i >= 0; i--) {
      const { next, key, entry } = versions[i].#state as Difference;
      next.#state = { next: versions[i], key, entry: state.exchange(key, entry) };
    }
    this.#state = state;
    state.sweep(this.size);
    return state;
  }
}
