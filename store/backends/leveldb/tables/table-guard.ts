/**
 * Keeps LevelDB away from damaged blocks. Its binding cannot verify LevelDB's own checksums, and is built with
 * assertions, so a flipped bit in the length of a key would abort the process before our checksum saw the value.
 * Each block is therefore verified here, once, before LevelDB is asked for a key in it.
 */

import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../../failures.js';
import type { LevelDb } from '../level-db.js';
import type { ValueSource } from '../records.js';
import type { TableFile } from './manifest.js';
import { TableBlocks } from './table-blocks.js';
import { TableFinder } from './table-finder.js';

interface Verified {
  readonly blocks: TableBlocks;
  /** 1 for each data block that has passed. */
  readonly passed: Uint8Array;
}

export class TableGuard {
  readonly #store: string;
  readonly #folder: string;
  readonly #tables: TableFinder;
  readonly #verified = new Map<TableFile, Verified>();

  /** `folder` holds the tables: it is the store, or a checkpoint of it. */
  constructor(store: string, folder: string, tables: readonly TableFile[]) {
    this.#store = store;
    this.#folder = folder;
    this.#tables = new TableFinder(tables);
  }

  /** Throws `STORE_CORRUPT` if looking for this key would lead LevelDB into damage. */
  verifyKey(key: Buffer): void {
    for (const table of this.#tables.tablesOf(key.readUInt32BE(0))) {
      const known = this.#verified.get(table);
      if (known !== undefined && known.passed[known.blocks.index.find(key)] !== 0) continue;
      this.#withFile(table, (file, { blocks, passed }) => {
        const block = blocks.index.find(key);
        if (block === passed.length) return;
        blocks.verify(file, block);
        passed[block] = 1;
      });
    }
  }

  /** The same for all its keys. */
  verifyTable(table: TableFile): void {
    this.#withFile(table, (file, { blocks }) => {
      for (let block = 0; block < blocks.index.blocks; block++) blocks.verify(file, block);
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
    const blocks = new TableBlocks(this.#store, table, file);
    const verified = { blocks, passed: new Uint8Array(blocks.index.blocks) };
    this.#verified.set(table, verified);
    return verified;
  }
}

/** The values of an open LevelDB, each asked for only once the guard has passed it. */
export function guardedValues(db: LevelDb, guard: TableGuard): ValueSource {
  return {
    get isOpen() {
      return db.status === 'open';
    },
    get(key) {
      guard.verifyKey(key);
      return db.getSync(key);
    },
  };
}
