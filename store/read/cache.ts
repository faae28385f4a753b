/**
 * Bounds the memory of decoded data. Owners keep that data in their own fields, so a hit is a field read. The cache
 * only counts it, and has the owners drop it. Victims are drawn at random, with a second chance for what was used:
 * evicting the oldest would make a repeated scan that is a little larger than the cache miss every time.
 */
import { heapLimit } from '../../basics/heap.js';
import { readThresholds } from './thresholds.js';

/**
 * The default is smaller for a large store. Scanning one also keeps a steady flow of evicted blocks that wait to be collected.
 */
const DEFAULT_CACHE_SIZE = 160 * 2 ** 20;
const LARGE_STORE_CACHE_SIZE = 80 * 2 ** 20;
/** Decoded strings are on the JavaScript heap. Under a small heap, the default shrinks so that queries have room. */
const HEAP_SHARE = 0.25;
/** Measuring the heap loads a module, which a short command is spared until its cache is this large. */
const FITS_ANY_HEAP = 8 * 2 ** 20;
/** The share of records that pack several blocks. They are needed only until those are decoded. */
const PACK_SHARE = 0.1;
/** Directories have their own budget: every path consults many, so a scan that evicted them would never end. */
const DIRECTORY_CACHE_SIZE = 96 * 2 ** 20;

export interface Cached {
  /** Above 0 exactly while the cache lists it. */
  cachedBytes: number;
  recentlyUsed: boolean;
  evict(): void;
}

export class Budget {
  /** How many bytes it has ever been charged. */
  chargedBytes = 0;
  /** Whether `capacity` is still to be cut down to a share of the heap. */
  yieldsToHeap = false;
  #bytes = 0;
  readonly #owners: Cached[] = [];
  #random = 1;

  constructor(public capacity: number) {}

  get bytes(): number {
    return this.#bytes;
  }

  /** Counts more bytes for an owner. This may evict any owner, that one too. */
  charge(owner: Cached, bytes: number): void {
    if (owner.cachedBytes === 0) this.#owners.push(owner);
    owner.recentlyUsed = true;
    owner.cachedBytes += bytes;
    this.chargedBytes += bytes;
    this.#bytes += bytes;
    if (this.yieldsToHeap && this.#bytes > FITS_ANY_HEAP) {
      this.yieldsToHeap = false;
      this.capacity = Math.min(this.capacity, heapLimit() * HEAP_SHARE);
    }
    while (this.#bytes > this.capacity || this.#owners.length > readThresholds.cachedBlocks) this.#drawVictim();
  }

  #drawVictim(): void {
    const owners = this.#owners;
    this.#random = (Math.imul(this.#random, 1664525) + 1013904223) | 0;
    const index = Math.floor(((this.#random >>> 0) / 2 ** 32) * owners.length);
    const owner = owners[index];
    if (owner.recentlyUsed) {
      owner.recentlyUsed = false;
      return;
    }
    owners[index] = owners[owners.length - 1];
    owners.pop();
    this.#evict(owner);
  }

  #evict(owner: Cached): void {
    this.#bytes -= owner.cachedBytes;
    owner.cachedBytes = 0;
    owner.evict();
  }

  clear(): void {
    for (const owner of this.#owners.splice(0)) this.#evict(owner);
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
  readonly blocks = new Budget(0);
  readonly packs = new Budget(0);
  readonly directories = new Budget(DIRECTORY_CACHE_SIZE);
  readonly #cacheSize: number | undefined;

  constructor(cacheSize?: number) {
    this.#cacheSize = cacheSize;
  }

  /** Sets the budgets for a store whose records have this size. */
  fit(storeBytes: number): void {
    const size = this.#cacheSize ?? (storeBytes > DEFAULT_CACHE_SIZE ? LARGE_STORE_CACHE_SIZE : DEFAULT_CACHE_SIZE);
    this.blocks.capacity = size * (1 - PACK_SHARE);
    this.blocks.yieldsToHeap = this.#cacheSize === undefined;
    this.packs.capacity = size * PACK_SHARE;
  }

  clear(): void {
    this.blocks.clear();
    this.packs.clear();
    this.directories.clear();
  }
}
