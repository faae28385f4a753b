/**
 * Reads values straight from table files that it holds open, with no LevelDB. It writes nothing, and an open file
 * outlives its deletion on every system. Node, unlike LevelDB, also opens files on Windows in a way that hinders no
 * other process.
 *
 *     entry = bytes shared with the key before, other bytes of the key, value length, those key bytes, value
 *     block = entries, offsets of some of them: u32 LE, the number of offsets: u32 LE
 */

import fs from 'node:fs';
import path from 'node:path';
import { type ValueSource } from '../records.js';
import type { TableFile } from './manifest.js';
import { TableBlocks } from './table-blocks.js';
import { KEY_SUFFIX_BYTES } from './table-index.js';
import { VarintReader } from '../../../codec/varint-reader.js';
import { KEY_BYTES } from '../../checksum.js';
import { TableFinder } from './table-finder.js';

/** How a reader keeps table files from being freed. Any thread of the process can use it. */
export interface TableHold {
  readonly tables: readonly TableFile[];
  /** By name, the descriptors of the files that it holds open. */
  readonly pinned: ReadonlyMap<string, number>;
  /** Where the others are. */
  readonly folder: string;
}

interface Entry {
  readonly sequence: number;
  /** Undefined for a deletion. */
  readonly value: Buffer | undefined;
}

const DELETION = 0;

export class PinnedTables implements ValueSource {
  /** The descriptors that the checkpoints of this thread hold. */
  static openFiles = 0;

  isOpen = true;
  readonly #store: string;
  readonly #hold: TableHold;
  readonly #finder: TableFinder;
  readonly #blocks = new Map<TableFile, TableBlocks>();

  constructor(store: string, hold: TableHold) {
    this.#store = store;
    this.#hold = hold;
    this.#finder = new TableFinder(hold.tables);
  }

  get(key: Buffer): Buffer | undefined {
    let newest: Entry | undefined;
    for (const table of this.#finder.tablesOf(key.readUInt32BE(0))) {
      const entry = this.#withFile(table, (file) => this.#find(table, file, key));
      if (entry !== undefined && entry.sequence > (newest?.sequence ?? -1)) newest = entry;
    }
    return newest?.value;
  }

  #withFile<Result>({ name }: TableFile, use: (file: number) => Result): Result {
    const pinned = this.#hold.pinned.get(name);
    if (pinned !== undefined) return use(pinned);
    const file = fs.openSync(path.join(this.#hold.folder, name), 'r');
    try {
      return use(file);
    } finally {
      fs.closeSync(file);
    }
  }

  #find(table: TableFile, file: number, key: Buffer): Entry | undefined {
    let blocks = this.#blocks.get(table);
    if (blocks === undefined) this.#blocks.set(table, (blocks = new TableBlocks(this.#store, table, file)));
    const block = blocks.index.find(key);
    return block < blocks.index.blocks ? findEntry(blocks.read(file, block), key) : undefined;
  }
}

/** Of several entries for one key, the newest comes first. */
function findEntry(block: Buffer, wanted: Buffer): Entry | undefined {
  const end = block.length - 4 * (block.readUInt32LE(block.length - 4) + 1);
  const key = Buffer.allocUnsafe(KEY_BYTES + KEY_SUFFIX_BYTES);
  for (const reader = new VarintReader(block); reader.at < end;) {
    const shared = reader.varint();
    const unshared = reader.varint();
    const length = reader.varint();
    const start = reader.at + unshared;
    block.copy(key, shared, reader.at, start);
    reader.at = start + length;
    if (wanted.compare(key, 0, KEY_BYTES) !== 0) continue;
    const sequence = key.readUIntLE(KEY_BYTES + 1, 6);
    if (key[KEY_BYTES] === DELETION) return { sequence, value: undefined };
    const value = Buffer.allocUnsafeSlow(length);
    block.copy(value, 0, start, reader.at);
    return { sequence, value };
  }
  return undefined;
}
