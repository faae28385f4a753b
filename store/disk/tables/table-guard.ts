/**
 * Keeps LevelDB away from damaged blocks. Its binding cannot verify LevelDB's own checksums, and is built with
 * assertions, so a flipped bit in the length of a key would abort the process before our checksum saw the value.
 * Each block is therefore verified here, once, before LevelDB is asked for a key in it.
 */

import fs from 'node:fs';
import path from 'node:path';
import { maskedCrc32c } from './crc32c.js';
import { codeOf, damaged } from '../failures.js';
import type { TableFile } from './manifest.js';
import { PAGE_BYTES, pagesMatch, readPageSums } from './page-sums.js';
import { type BlockHandle, readHandle, TableIndex } from './table-index.js';
import { VarintReader } from './varint-reader.js';

const FOOTER_BYTES = 48;
/** The kind of compression, then the checksum. */
const TRAILER_BYTES = 5;

interface Verified {
  readonly index: TableIndex;
  readonly sums: Buffer;
  /** 1 for each data block that has passed. */
  readonly blocks: Uint8Array;
}

let scratch: Buffer | undefined;

export class TableGuard {
  readonly #store: string;
  readonly #folder: string;
  readonly #tables: readonly TableFile[];
  readonly #verified = new Map<TableFile, Verified>();

  /** `folder` holds the tables: it is the store, or a checkpoint of it. */
  constructor(store: string, folder: string, tables: readonly TableFile[]) {
    this.#store = store;
    this.#folder = folder;
    this.#tables = tables;
  }

  /** Throws `STORE_CORRUPT` if looking for this key would lead LevelDB into damage. */
  verifyKey(key: Buffer): void {
    const object = key.readUInt32BE(0);
    for (const table of this.#tables) {
      if (object < table.first || object > table.last) continue;
      const known = this.#verified.get(table);
      if (known !== undefined && known.blocks[known.index.find(key)] !== 0) continue;
      this.#withFile(table, (file, { index, sums, blocks }) => {
        const block = index.find(key);
        if (block === index.blocks) return;
        this.#readBlock(table, file, sums, index.handle(block));
        blocks[block] = 1;
      });
    }
  }

  /** The same for all its keys. */
  verifyTable(table: TableFile): void {
    this.#withFile(table, (file, { index, sums }) => {
      for (let block = 0; block < index.blocks; block++) this.#readBlock(table, file, sums, index.handle(block));
    });
  }

  #withFile(table: TableFile, use: (file: number, verified: Verified) => void): void {
    let file: number;
    try {
      file = fs.openSync(this.#folder + path.sep + table.name, 'r');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return; // A writer's LevelDB has merged it into a new table.
      throw error;
    }
    try {
      use(file, this.#verified.get(table) ?? this.#verifyIndex(table, file));
    } finally {
      fs.closeSync(file);
    }
  }

  #verifyIndex(table: TableFile, file: number): Verified {
    const footer = new VarintReader(Buffer.alloc(FOOTER_BYTES));
    fs.readSync(file, footer.bytes, 0, FOOTER_BYTES, table.size - FOOTER_BYTES);
    let handles: [meta: BlockHandle, index: BlockHandle];
    try {
      handles = [readHandle(footer), readHandle(footer)];
    } catch (error) {
      throw damaged(this.#store, `the table file ${table.name} has a garbled footer`, error);
    }
    const sums = readPageSums(this.#store, table);
    this.#readBlock(table, file, sums, handles[0]);
    const { size } = handles[1];
    const bytes = this.#readBlock(table, file, sums, handles[1]);
    const index = new TableIndex(bytes.subarray(0, size), bytes[size] !== 0);
    const verified = { index, sums, blocks: new Uint8Array(index.blocks) };
    this.#verified.set(table, verified);
    return verified;
  }

  /** The block and its trailer, valid until the next call. */
  #readBlock(table: TableFile, file: number, sums: Buffer, { offset, size }: BlockHandle): Buffer {
    const end = offset + size + TRAILER_BYTES;
    if (end <= table.size) {
      const from = offset - (offset % PAGE_BYTES);
      const length = Math.min(Math.ceil(end / PAGE_BYTES) * PAGE_BYTES, table.size) - from;
      scratch ??= Buffer.allocUnsafeSlow(8 * PAGE_BYTES);
      const pages = length <= scratch.length ? scratch.subarray(0, length) : Buffer.allocUnsafeSlow(length);
      const block = pages.subarray(offset - from, end - from);
      if (fs.readSync(file, pages, 0, length, from) === length) {
        if (pagesMatch(sums, pages, from) || maskedCrc32c(block, size + 1) === block.readUInt32LE(size + 1))
          return block;
      }
    }
    throw damaged(this.#store, `the block at byte ${offset} of the table file ${table.name} fails its checksum`);
  }
}
