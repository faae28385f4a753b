/**
 * Reads values straight from table files that it holds open, with no LevelDB. It writes nothing, and an open file
 * outlives its deletion on every system. Node, unlike LevelDB, also opens files on Windows in a way that hinders no
 * other process.
 *
 *     entry = bytes shared with the key before, other bytes of the key, value length, those key bytes, value
 *     block = entries, offsets of some of them: u32 LE, the number of offsets: u32 LE
 */

import fs from 'node:fs';
import { attempt } from '../../../failures.js';
import { KEY_BYTES, type ValueSource } from '../records.js';
import type { TableFile } from './manifest.js';
import { TableBlocks } from './table-blocks.js';
import { KEY_SUFFIX_BYTES } from './table-index.js';
import { VarintReader } from './varint-reader.js';

interface Pin {
  readonly table: TableFile;
  readonly file: number;
  blocks?: TableBlocks;
}

interface Entry {
  readonly sequence: number;
  /** Undefined for a deletion. */
  readonly value: Buffer | undefined;
}

const DELETION = 0;

export class PinnedTables implements ValueSource {
  /** The descriptors that all instances hold. */
  static openFiles = 0;
  isOpen = true;
  readonly #store: string;
  readonly #pins: Pin[] = [];

  constructor(store: string) {
    this.#store = store;
  }

  /** Takes over a descriptor of the table's file. */
  add(table: TableFile, file: number): void {
    this.#pins.push({ table, file });
    PinnedTables.openFiles++;
  }

  get(key: Buffer): Buffer | undefined {
    const object = key.readUInt32BE(0);
    let newest: Entry | undefined;
    for (const pin of this.#pins) {
      if (object < pin.table.first || object > pin.table.last) continue;
      const blocks = (pin.blocks ??= new TableBlocks(this.#store, pin.table, pin.file));
      const block = blocks.index.find(key);
      const entry = block < blocks.index.blocks ? findEntry(blocks.read(pin.file, block), key) : undefined;
      if (entry !== undefined && entry.sequence > (newest?.sequence ?? -1)) newest = entry;
    }
    return newest?.value;
  }

  close(): void {
    this.isOpen = false;
    PinnedTables.openFiles -= this.#pins.length;
    for (const { file } of this.#pins.splice(0)) attempt(() => fs.closeSync(file));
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
