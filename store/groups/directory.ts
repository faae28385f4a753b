/**
 * A group's directory says where the blocks of each of its paths are. It is searched without being decoded, and only the
 * pages with the entries that are asked for are read.
 *
 *     u32 paths
 *     paths × (u32 key, u32 holders, u32 address of the entry)      in order of key
 *     u32 pages
 *     for each segment, u32 base and u32 end                        from the group's base
 *
 * The pages are the first records of the group's blocks, and their spare copies the last. An entry lists a path's blocks:
 *
 *     for each block, until a count of 0
 *       varint count, holders, first pre, last pre − first pre      from the group's base
 *       varint size of the last node, or 0 and its index in `openEnds`
 *       3 × (varint length, and unless it is 0: record, offset)     IDs, values, synopsis; records count from the last page on
 *
 * In format 1 the entries follow the rows, in the first and the last record of the segment, and a block has no holders.
 */
import { partitionPoint } from '../../basics/search.js';
import { corrupt, isDamage } from '../damage.js';
import { readRecord, type RecordAddress, type RecordSource } from '../records.js';
import { ByteReader, viewOf } from '../segments/bytes.js';
import { BlockRef } from './block-ref.js';
import { type GroupInfo, hasFormat1 } from './group.js';

export const ROW_BYTES = 12;
/** Every entry starts within so many bytes of its page. Its address is the page's number times this, plus that offset. */
export const PAGE_BYTES = 4096;
const MAX_BLOCK_NODES = 65_536;
/** As in any mirrored object, a spacer stands between the two copies. */
const SPARE_RECORD = 2;

export interface Span {
  readonly base: number;
  readonly end: number;
}

type RecordPair = readonly [object: number, record: number, spare: number];

export class Directory {
  readonly rows: number;
  readonly #source: RecordSource;
  readonly #bytes: Buffer;
  readonly #view: DataView;
  /** Where the rows end. */
  readonly #tail: number;
  #lastPage: { readonly number: number; readonly bytes: Buffer } | null = null;

  constructor(
    source: RecordSource,
    readonly group: GroupInfo,
  ) {
    this.#source = source;
    const bytes = (this.#bytes = this.#readEither(this.#ownRecords()));
    this.#view = viewOf(bytes);
    this.rows = bytes.length < 4 ? 0 : this.#view.getUint32(0, true);
    this.#tail = 4 + this.rows * ROW_BYTES;
    const least = this.#tail + (hasFormat1(group) ? 0 : 4 + 8 * group.segments);
    if (bytes.length < least || 2 * this.#pages > group.records) throw this.#malformed();
  }

  /** Roughly, for the cache. */
  get memory(): number {
    return 400 + this.#bytes.length + 2 * PAGE_BYTES;
  }

  get #pages(): number {
    return hasFormat1(this.group) ? 0 : this.#view.getUint32(this.#tail, true);
  }

  key(row: number): number {
    return this.#view.getUint32(4 + row * ROW_BYTES, true);
  }

  /** The parents that have their first child on this path in this group. */
  holders(row: number): number {
    return this.#view.getUint32(8 + row * ROW_BYTES, true);
  }

  /** The row of a path, or -1. */
  find(key: number): number {
    const row = partitionPoint(0, this.rows, (row) => this.key(row) < key);
    return row < this.rows && this.key(row) === key ? row : -1;
  }

  /** The record that has a path's entry. */
  pageOf(row: number): RecordAddress {
    const address = hasFormat1(this.group) ? 0 : this.#view.getUint32(12 + row * ROW_BYTES, true);
    return [this.group.blocks, Math.floor(address / PAGE_BYTES)];
  }

  segments(): Span[] {
    const { base, end, segments } = this.group;
    if (hasFormat1(this.group)) return [{ base, end }];
    const position = (index: number): number => base + this.#view.getUint32(this.#tail + 4 + 4 * index, true);
    return Array.from({ length: segments }, (_, index) => ({
      base: position(2 * index),
      end: position(2 * index + 1),
    }));
  }

  /** At least one block, with ordinals counted from `start`. */
  blocks(row: number, start = 0): BlockRef[] {
    const reader = this.#entry(this.#view.getUint32(12 + row * ROW_BYTES, true));
    const blocks = [this.#block(reader, reader.varint(), start)];
    for (let count = reader.varint(); count > 0; count = reader.varint()) {
      const previous = blocks[blocks.length - 1];
      const block = this.#block(reader, count, previous.start + previous.count);
      if (block.firstPre < previous.lastEnd) throw this.#malformed();
      blocks.push(block);
    }
    return blocks;
  }

  /** Throws unless both copies of all its records are there, and equal. */
  compareCopies(): void {
    const pages = Array.from({ length: this.#pages }, (_, page) => this.#recordsOfPage(page));
    for (const [object, record, spare] of [this.#ownRecords(), ...pages]) {
      if (!this.#source.read(object, record).equals(this.#source.read(object, spare))) {
        throw corrupt('the copies of a directory differ');
      }
    }
  }

  #ownRecords(): RecordPair {
    return [this.group.id, 0, hasFormat1(this.group) ? this.group.records - 1 : SPARE_RECORD];
  }

  #recordsOfPage(page: number): RecordPair {
    return [this.group.blocks, page, this.group.records - this.#pages + page];
  }

  #readEither([object, record, spare]: RecordPair): Buffer {
    try {
      return readRecord(this.#source, object, record);
    } catch (error) {
      if (!isDamage(error)) throw error;
      return readRecord(this.#source, object, spare);
    }
  }

  #entry(address: number): ByteReader {
    if (hasFormat1(this.group)) return new ByteReader(this.#bytes, this.#tail + address, this.#bytes.length);
    const number = Math.floor(address / PAGE_BYTES);
    if (number >= this.#pages) throw this.#malformed();
    if (this.#lastPage?.number !== number) {
      this.#lastPage = { number, bytes: this.#readEither(this.#recordsOfPage(number)) };
    }
    const { bytes } = this.#lastPage;
    return new ByteReader(bytes, address % PAGE_BYTES, bytes.length);
  }

  #block(reader: ByteReader, count: number, start: number): BlockRef {
    const { base, end, openEnds, records } = this.group;
    const block = new BlockRef(this.group);
    block.start = start;
    block.count = count;
    if (!hasFormat1(this.group)) block.holders = reader.varint();
    block.firstPre = base + reader.varint();
    block.lastPre = block.firstPre + reader.varint();
    const size = reader.varint();
    block.lastEnd = size > 0 ? block.lastPre + size : (openEnds[reader.varint()] ?? 0);
    const sound =
      block.count > 0 &&
      block.count <= Math.min(MAX_BLOCK_NODES, block.lastPre - block.firstPre + 1) &&
      block.lastPre < Math.min(end, block.lastEnd) &&
      (size === 0 || block.lastEnd <= end);
    if (!sound) throw this.#malformed();

    const pages = this.#pages;
    if ((block.idsLength = reader.varint()) > 0) {
      block.idsRecord = pages + reader.varint();
      block.idsOffset = reader.varint();
    }
    if ((block.valuesLength = reader.varint()) > 0) {
      block.valuesRecord = pages + reader.varint();
      block.valuesOffset = reader.varint();
    }
    if ((block.synopsisLength = reader.varint()) > 0) {
      block.synopsisRecord = pages + reader.varint();
      block.synopsisOffset = reader.varint();
    }
    if (Math.max(block.idsRecord, block.valuesRecord, block.synopsisRecord) >= records) throw this.#malformed();
    return block;
  }

  #malformed(): Error {
    return corrupt(`the directory of group ${this.group.id} is malformed`);
  }
}
