/**
 * Beside each table `N.ldb`, the file `N.crc` holds the CRC-32 of each of its pages (u32 LE). Node computes those
 * natively, which in a short process is many times faster than a CRC-32C in JavaScript. They are only a shortcut:
 * where they are missing or disagree, the block's own checksum decides. So they are not synced.
 */

import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { attempt } from '../../../failures.js';
import type { TableFile } from './manifest.js';

export const PAGE_BYTES = 16 << 10;

function sumsName(table: TableFile): string {
  return table.name.replace('.ldb', '.crc');
}

/** Empty if there are none. */
export function readPageSums(store: string, table: TableFile): Buffer {
  try {
    return fs.readFileSync(store + path.sep + sumsName(table));
  } catch {
    return Buffer.alloc(0);
  }
}

/** `pages` starts at the byte `offset` of the table, and is whole pages, except at the table's end. */
export function pagesMatch(sums: Buffer, pages: Buffer, offset: number): boolean {
  for (let at = 0, slot = (offset / PAGE_BYTES) * 4; at < pages.length; at += PAGE_BYTES, slot += 4) {
    if (slot + 4 > sums.length || sums.readUInt32LE(slot) !== crc32(pages.subarray(at, at + PAGE_BYTES))) return false;
  }
  return true;
}

/**
 * Writes the sums of the tables that are not among `older`, and removes those of tables that are gone. An older table
 * may have decayed since it was written, so it must not be vouched for. The caller holds the writer's lock.
 */
export function updatePageSums(store: string, older: readonly TableFile[], tables: readonly TableFile[]): void {
  const live = new Set(tables.map(sumsName));
  for (const name of fs.readdirSync(store)) {
    if (/^\d+\.crc$/.test(name) && !live.has(name)) attempt(() => fs.unlinkSync(path.join(store, name)));
  }
  const known = new Set(older.map(({ name }) => name));
  const pages = Buffer.allocUnsafe(16 * PAGE_BYTES);
  for (const table of tables.filter(({ name }) => !known.has(name))) {
    attempt(() => fs.writeFileSync(path.join(store, sumsName(table)), sumsOf(store, table, pages), { flag: 'wx' }));
  }
}

function sumsOf(store: string, table: TableFile, pages: Buffer): Buffer {
  const sums = Buffer.alloc(4 * Math.ceil(table.size / PAGE_BYTES));
  const file = fs.openSync(path.join(store, table.name), 'r');
  try {
    for (let offset = 0, slot = 0; offset < table.size; offset += pages.length) {
      const length = fs.readSync(file, pages, 0, pages.length, offset);
      for (let at = 0; at < length; at += PAGE_BYTES) {
        slot = sums.writeUInt32LE(crc32(pages.subarray(at, Math.min(at + PAGE_BYTES, length))), slot);
      }
    }
  } finally {
    fs.closeSync(file);
  }
  return sums;
}
