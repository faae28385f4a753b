/** Reads the blocks of one table file (LevelDB's `table_format.md`), each verified against its checksum. */

import fs from 'node:fs';
import { corrupt } from '../../../damage.js';
import { maskedCrc32c } from './crc32c.js';
import type { TableFile } from './manifest.js';
import { PAGE_BYTES, pagesMatch, readPageSums } from './page-sums.js';
import { unsnappy } from '../../../codec/snappy.js';
import { type BlockHandle, readHandle, TableIndex } from './table-index.js';
import { VarintReader } from '../../../codec/varint-reader.js';

const FOOTER_BYTES = 48;
/** The kind of compression, then the checksum. */
const TRAILER_BYTES = 5;

let scratch: Buffer | undefined;

/** Each `file` is a descriptor of the table's file, which the caller may close between calls. */
export class TableBlocks {
  readonly index: TableIndex;
  readonly #store: string;
  readonly #table: TableFile;
  readonly #sums: Buffer;

  constructor(store: string, table: TableFile, file: number) {
    this.#store = store;
    this.#table = table;
    const footer = new VarintReader(Buffer.alloc(FOOTER_BYTES));
    fs.readSync(file, footer.bytes, 0, FOOTER_BYTES, table.size - FOOTER_BYTES);
    let handles: [meta: BlockHandle, index: BlockHandle];
    try {
      handles = [readHandle(footer), readHandle(footer)];
    } catch (error) {
      throw corrupt(`the table file ${table.name} has a garbled footer`, { file: store, cause: error });
    }
    this.#sums = readPageSums(store, table);
    this.#readPacked(file, handles[0]);
    this.index = new TableIndex(Buffer.from(this.#readUnpacked(file, handles[1])));
  }

  verify(file: number, block: number): void {
    this.#readPacked(file, this.index.handle(block));
  }

  /** The content of a data block, valid until the next call on any table. */
  read(file: number, block: number): Buffer {
    return this.#readUnpacked(file, this.index.handle(block));
  }

  #readUnpacked(file: number, handle: BlockHandle): Buffer {
    const block = this.#readPacked(file, handle);
    const content = block.subarray(0, handle.size);
    return block[handle.size] === 0 ? content : unsnappy(content);
  }

  /** The block and its trailer. */
  #readPacked(file: number, { offset, size }: BlockHandle): Buffer {
    const table = this.#table;
    const end = offset + size + TRAILER_BYTES;
    if (end <= table.size) {
      const from = offset - (offset % PAGE_BYTES);
      const length = Math.min(Math.ceil(end / PAGE_BYTES) * PAGE_BYTES, table.size) - from;
      scratch ??= Buffer.allocUnsafeSlow(8 * PAGE_BYTES);
      const pages = length <= scratch.length ? scratch.subarray(0, length) : Buffer.allocUnsafeSlow(length);
      const block = pages.subarray(offset - from, end - from);
      if (fs.readSync(file, pages, 0, length, from) === length) {
        if (pagesMatch(this.#sums, pages, from) || maskedCrc32c(block, size + 1) === block.readUInt32LE(size + 1))
          return block;
      }
    }
    throw corrupt(`the block at byte ${offset} of the table file ${table.name} fails its checksum`, {
      file: this.#store,
    });
  }
}
