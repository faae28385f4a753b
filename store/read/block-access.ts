/** The way from one snapshot's cursors to the shared blocks. It counts what they read, and limits what they pin. */
import type { BlockRef } from '../groups/block-ref.js';
import type { IdBlock } from '../segments/id-block.js';
import type { Synopsis } from '../segments/synopsis.js';
import type { ValueBlock } from '../segments/value-block.js';
import { ReadAhead } from './read-ahead.js';
import type { StoreState } from './store-state.js';
import { readThresholds } from './thresholds.js';

export interface Reads {
  /** The paths whose directory or blocks were consulted. */
  readonly paths: Set<number>;
  /** The distinct ID blocks and value blocks that were touched, cached or not. */
  readonly blocks: number;
  /** The blocks of those paths of which neither IDs nor values were touched. */
  readonly blocksSkipped: number;
}

interface BlockHolder {
  dropBlocks(): void;
}

/** Most snapshots are never asked what they read, so members are only listed until they are needed, or very many. */
class LazySet<Member> {
  #listed: Member[] = [];
  #members: Set<Member> | null = null;

  add(member: Member): void {
    if (this.#listed.length < readThresholds.listedBlocks) this.#listed.push(member);
    else this.members.add(member);
  }

  get members(): Set<Member> {
    const members = (this.#members ??= new Set());
    for (const member of this.#listed) members.add(member);
    this.#listed = [];
    return members;
  }
}

let readers = 0;

export class BlockAccess implements Reads {
  blockSkipping = true;
  readsAhead = true;
  readonly #state: StoreState;
  readonly #reader = ++readers;
  readonly #paths = new LazySet<number>();
  readonly #idsRead = new LazySet<BlockRef>();
  readonly #valuesRead = new LazySet<BlockRef>();
  /** Null unless the store is far away. */
  readonly readAhead: ReadAhead | null;
  #holders: BlockHolder[] = [];
  #chargedAtLastDrop: number;

  constructor(state: StoreState) {
    this.#state = state;
    this.readAhead = state.isRemote ? new ReadAhead(state) : null;
    this.#chargedAtLastDrop = state.cache.blocks.chargedBytes;
  }

  get paths(): Set<number> {
    return this.#paths.members;
  }

  get blocks(): number {
    return this.#idsRead.members.size + this.#valuesRead.members.size;
  }

  get blocksSkipped(): number {
    let skipped = 0;
    for (const path of this.paths) {
      for (const block of this.#state.blocks(path)) {
        if (!this.#idsRead.members.has(block) && !this.#valuesRead.members.has(block)) skipped++;
      }
    }
    return skipped;
  }

  open(path: number): readonly BlockRef[] {
    const blocks = this.#state.blocks(path);
    this.#paths.add(path);
    return blocks;
  }

  hasReadIds(block: BlockRef): boolean {
    return block.idsReader === this.#reader;
  }

  countIds(block: BlockRef): void {
    if (block.idsReader === this.#reader) return;
    block.idsReader = this.#reader;
    this.#idsRead.add(block);
  }

  ids(block: BlockRef, path: number): IdBlock {
    this.countIds(block);
    if (block.ids === null) {
      this.#missed(block, path, false);
      return this.#state.ids(block, path);
    }
    block.recentlyUsed = true;
    return block.ids;
  }

  values(block: BlockRef, path: number): ValueBlock {
    if (block.valuesReader !== this.#reader) {
      block.valuesReader = this.#reader;
      this.#valuesRead.add(block);
    }
    if (block.values === null) {
      this.#missed(block, path, true);
      return this.#state.values(block, path);
    }
    block.recentlyUsed = true;
    return block.values;
  }

  #missed(block: BlockRef, path: number, values: boolean): void {
    if (this.readsAhead) this.readAhead?.missed(block, path, values);
  }

  synopsis(block: BlockRef): Synopsis | null {
    if (!this.blockSkipping) return null;
    if (block.synopsis === null) return this.#state.synopsis(block);
    block.recentlyUsed = true;
    return block.synopsis;
  }

  /** Call before a cursor takes hold of a block: it may have all cursors drop theirs. */
  limitPinning(): void {
    const charged = this.#state.cache.blocks.chargedBytes;
    const { pinnedBytes, pinningCursors } = readThresholds;
    if (charged - this.#chargedAtLastDrop < pinnedBytes && this.#holders.length < pinningCursors) return;
    this.#chargedAtLastDrop = charged;
    this.dropBlocks();
  }

  addHolder(holder: BlockHolder): void {
    this.#holders.push(holder);
  }

  dropBlocks(): void {
    for (const holder of this.#holders) holder.dropBlocks();
    this.#holders = [];
  }
}
