/**
 * Random access to the sequence of one path. A node is named by its ordinal, from 0 up to `count`. The cursor keeps
 * the ID block and the value block that it used last, so access near the last one is a bounds check and a load.
 * IDs and values are cut into blocks at the same ordinals, and read apart.
 */
import { partitionPoint } from '../../basics/search.js';
import type { BlockRef } from '../groups/block-ref.js';
import type { ValueRange } from '../segments/synopsis.js';
import type { BlockAccess } from './block-access.js';
import type { IdBlock, Probe, ValueBlock } from './blocks.js';

const NO_IDS = new Int32Array(0);

export class PathCursor {
  readonly path: number;
  readonly count: number;
  readonly #access: BlockAccess;
  #blocks: readonly BlockRef[] | null = null;
  /** The block that the directory was last asked for. */
  #lastBlock = 0;
  #holding = false;
  #hasLoss: boolean | undefined;

  #start = 0;
  #size = 0;
  #base = 0;
  #endBase = 0;
  #pres: Int32Array = NO_IDS;
  #ends: IdBlock['ends'] = NO_IDS;
  /** Where in the current block the last seek ended. */
  #position = 0;
  /** Nodes of the current block for each position that it spans. */
  #density = 1;

  #valuesStart = 0;
  #valuesSize = 0;
  #values: ValueBlock | null = null;

  constructor(access: BlockAccess, path: number, count: number) {
    this.#access = access;
    this.path = path;
    this.count = count;
  }

  pre(ordinal: number): number {
    const index = ordinal - this.#start;
    return index >= 0 && index < this.#size ? this.#base + this.#pres[index] : this.#preElsewhere(ordinal);
  }

  /** The position after the node's last descendant. */
  end(ordinal: number): number {
    const index = ordinal - this.#start;
    return index >= 0 && index < this.#size ? this.#endBase + this.#ends[index] : this.#endElsewhere(ordinal);
  }

  /** The first ordinal whose `pre` is at least the given one, or `count`. It is fastest near the last result. */
  seek(pre: number): number {
    const offset = pre - this.#base;
    if (this.#size > 0 && offset >= 0 && offset <= this.#pres[this.#size - 1]) return this.#seekInBlock(offset | 0);
    return this.#seekElsewhere(pre);
  }

  /** The value of a node that is no element. That of a document node is its name. */
  string(ordinal: number): string {
    const index = ordinal - this.#valuesStart;
    if (index >= 0 && index < this.#valuesSize) return this.#values!.value(index);
    return this.#enterValues(this.#directory()[this.blockOf(ordinal)]).value(ordinal - this.#valuesStart);
  }

  /** The value if its block knows it as a plain number, and otherwise NaN. */
  plainNumber(ordinal: number): number {
    const block = this.valuesAt(ordinal);
    const index = ordinal - this.#valuesStart;
    return block.numbers()[block.codes === null ? index : block.codes[index]];
  }

  /** The block that holds a node's value, at the index `ordinal - valuesStart`. */
  valuesAt(ordinal: number): ValueBlock {
    const index = ordinal - this.#valuesStart;
    if (index >= 0 && index < this.#valuesSize) return this.#values!;
    return this.#enterValues(this.#directory()[this.blockOf(ordinal)]);
  }

  /** The first ordinal of the block that `valuesAt` returned last. */
  get valuesStart(): number {
    return this.#valuesStart;
  }

  /** The prefix that an element or attribute was written with. */
  prefix(ordinal: number): string {
    const block = this.#directory()[this.blockOf(ordinal)];
    return block.idsLength === 0 && block.group !== null
      ? ''
      : this.#access.ids(block, this.path).label(ordinal - block.start);
  }

  /** Whether some of its nodes are in a group whose directory is lost. Then even a look at the next node can fail. */
  get hasLoss(): boolean {
    return (this.#hasLoss ??= this.#directory().some(({ group }) => group === null));
  }

  get blockCount(): number {
    return this.#directory().length;
  }

  /** The block's first ordinal, and `count` for `blockCount`. */
  blockStart(block: number): number {
    const blocks = this.#directory();
    return block < blocks.length ? blocks[block].start : this.count;
  }

  blockOf(ordinal: number): number {
    const blocks = this.#directory();
    const last = blocks[this.#lastBlock];
    if (!(ordinal >= 0 && ordinal < this.count)) throw new RangeError(`Path ${this.path} has no node ${ordinal}.`);
    if (ordinal >= last.start && ordinal < last.start + last.count) return this.#lastBlock;
    return (this.#lastBlock = partitionPoint(0, blocks.length, (block) => blocks[block].start <= ordinal) - 1);
  }

  /** No node of the block starts before this position. Like the next two, it reads only the directory. */
  blockFirstPre(block: number): number {
    return this.#directory()[block].firstPre;
  }

  blockLastPre(block: number): number {
    return this.#directory()[block].lastPre;
  }

  blockLastEnd(block: number): number {
    return this.#directory()[block].lastEnd;
  }

  ids(block: number): IdBlock {
    return this.#access.ids(this.#directory()[block], this.path);
  }

  /** Not for a path of elements. */
  values(block: number): ValueBlock {
    return this.#access.values(this.#directory()[block], this.path);
  }

  /** False if no value of the block equals the probe. Like the ranges, it does not read the block. */
  mayEqual(block: number, probe: Probe): boolean {
    return this.#access.synopsis(this.#directory()[block])?.mayHold(probe.hash) ?? true;
  }

  /** Null unless all values are known to be plain numbers. */
  numericRange(block: number): ValueRange<number> | null {
    return this.#access.synopsis(this.#directory()[block])?.numericRange ?? null;
  }

  /** In code point order. Null for blocks of few or long values. */
  textRange(block: number): ValueRange<string> | null {
    return this.#access.synopsis(this.#directory()[block])?.textRange ?? null;
  }

  /** Lets the current blocks be collected. The cursor stays usable. */
  dropBlocks(): void {
    this.#holding = false;
    this.#size = this.#valuesSize = 0;
    this.#pres = this.#ends = NO_IDS;
    this.#values = null;
  }

  #directory(): readonly BlockRef[] {
    return this.#blocks ?? (this.#blocks = this.#access.open(this.path));
  }

  #preElsewhere(ordinal: number): number {
    const block = this.#directory()[this.blockOf(ordinal)];
    if (ordinal === block.start && this.#directorySuffices(block)) return block.firstPre;
    return this.#enterIds(block).pre(ordinal - block.start);
  }

  #endElsewhere(ordinal: number): number {
    const block = this.#directory()[this.blockOf(ordinal)];
    if (ordinal === block.start + block.count - 1 && this.#directorySuffices(block)) return block.lastEnd;
    return this.#enterIds(block).end(ordinal - block.start);
  }

  /** Whether to take a block's outer bounds from the directory, so that a look at the next node reads nothing. */
  #directorySuffices(block: BlockRef): boolean {
    if (block.group === null) return false;
    if (block.count > 1) return this.#access.blockSkipping && !this.#access.hasReadIds(block);
    // The entry of a single node is its whole ID.
    this.#access.countIds(block);
    return true;
  }

  /**
   * Gallops from the last position. Requires that the block's last `pre` is not below the offset. As the hottest loop of all
   * joins, it has a binary search of its own, which sees one kind of array only.
   */
  #seekInBlock(offset: number): number {
    const pres = this.#pres;
    let low = this.#position;
    // A far target is first estimated from the block's density, which saves most of the steps and their cache misses.
    const leap = (offset - pres[low]) * this.#density;
    if (leap > 8 || leap < -8) low = Math.max(0, Math.min(this.#size - 1, low + (leap | 0)));
    let high = low;
    if (pres[low] < offset) {
      const last = this.#size - 1;
      for (let step = 1; pres[high] < offset; step *= 2) {
        low = high + 1;
        high = Math.min(high + step, last);
      }
    } else {
      for (let step = 1; low > 0 && pres[low - 1] >= offset; step *= 2) {
        high = low - 1;
        low = Math.max(low - step, 0);
      }
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (pres[middle] < offset) low = middle + 1;
      else high = middle;
    }
    this.#position = low;
    return this.#start + low;
  }

  #seekElsewhere(pre: number): number {
    const blocks = this.#directory();
    const from = this.#lastBlock;
    const index = blockReaching(blocks, pre, from);
    if (!this.#access.blockSkipping) {
      const last = Math.min(Math.max(from, index), blocks.length - 1);
      for (let passed = Math.min(from, index); passed <= last; passed++) this.ids(passed);
    }
    this.#lastBlock = Math.max(0, Math.min(index, blocks.length - 1));
    if (index === blocks.length) return this.count;
    const block = blocks[index];
    if (pre <= block.firstPre) return block.start;
    this.#enterIds(block);
    return this.#seekInBlock((pre - block.firstPre) | 0);
  }

  #enterIds(block: BlockRef): IdBlock {
    const ids = this.#access.ids(block, this.path);
    this.#hold();
    this.#start = block.start;
    this.#size = block.count;
    this.#base = ids.base;
    this.#endBase = ids.endBase;
    this.#pres = ids.pres;
    this.#density = block.count / (block.lastPre - block.firstPre + 1);
    this.#ends = ids.ends;
    this.#position = 0;
    return ids;
  }

  #enterValues(block: BlockRef): ValueBlock {
    const values = this.#access.values(block, this.path);
    this.#hold();
    this.#valuesStart = block.start;
    this.#valuesSize = block.count;
    return (this.#values = values);
  }

  #hold(): void {
    this.#access.limitPinning();
    if (!this.#holding) this.#access.addHolder(this);
    this.#holding = true;
  }
}

/** The first block whose last `pre` is at least the given one, or the number of blocks. It is often `guess`. */
function blockReaching(blocks: readonly BlockRef[], pre: number, guess: number): number {
  let low = 0;
  let high = blocks.length;
  if (guess < high) {
    if (blocks[guess].lastPre < pre) low = guess + 1;
    else if (guess === 0 || blocks[guess - 1].lastPre < pre) return guess;
    else high = guess;
  }
  return partitionPoint(low, high, (block) => blocks[block].lastPre < pre);
}
