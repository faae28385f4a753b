/**
 * Bounds the memory of decoded data. Owners keep that data in their own fields, so a hit is a field read. The cache
 * only counts it, and has the owners drop it in CLOCK order: oldest first, with a second chance for what was used.
 */

export const DEFAULT_CACHE_SIZE = 128 * 2 ** 20;
/** Directories have their own budget: every path consults many, so a scan that evicted them would never end. */
const DIRECTORY_CACHE_SIZE = 96 * 2 ** 20;

export interface Cached {
  /** Above 0 exactly while the cache lists it. */
  cachedBytes: number;
  recentlyUsed: boolean;
  evict(): void;
}

export class Clock {
  /** How many bytes it has ever been charged. */
  chargedBytes = 0;
  #bytes = 0;
  /** The hand pops from `#ahead`, and what it has passed waits in `#behind`. */
  #ahead: Cached[] = [];
  #behind: Cached[] = [];

  constructor(readonly capacity: number) {}

  get bytes(): number {
    return this.#bytes;
  }

  /** Counts more bytes for an owner. This may evict any owner, that one too. */
  charge(owner: Cached, bytes: number): void {
    if (owner.cachedBytes === 0) this.#behind.push(owner);
    owner.cachedBytes += bytes;
    this.chargedBytes += bytes;
    this.#bytes += bytes;
    while (this.#bytes > this.capacity) this.#advance();
  }

  #advance(): void {
    if (this.#ahead.length === 0) [this.#ahead, this.#behind] = [this.#behind.reverse(), this.#ahead];
    const owner = this.#ahead.pop()!;
    if (owner.recentlyUsed) {
      owner.recentlyUsed = false;
      this.#behind.push(owner);
    } else {
      this.#bytes -= owner.cachedBytes;
      owner.cachedBytes = 0;
      owner.evict();
    }
  }

  clear(): void {
    while (this.#bytes > 0) this.#advance();
  }
}

/** A cached value that has no other owner. */
export class CacheSlot<Value> implements Cached {
  value: Value | null = null;
  cachedBytes = 0;
  recentlyUsed = false;

  evict(): void {
    this.value = null;
  }
}

/** One for a store, shared by all its states. */
export class BlockCache {
  readonly blocks: Clock;
  readonly directories = new Clock(DIRECTORY_CACHE_SIZE);

  constructor(cacheSize = DEFAULT_CACHE_SIZE) {
    this.blocks = new Clock(cacheSize);
  }

  clear(): void {
    this.blocks.clear();
    this.directories.clear();
  }
}
