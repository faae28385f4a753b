/** LevelDB, tuned for records that are written once and in key order. */

import type { Level } from 'level';
import { codeOf } from '../../failures.js';

/** Under Node, `Level` is `ClassicLevel`, which has more methods than its type admits. */
export interface LevelDb extends Level<Buffer, Buffer> {
  compactRange(start: Buffer, end: Buffer): Promise<void>;
  approximateSize(start: Buffer, end: Buffer): Promise<number>;
}

const TUNING = {
  keyEncoding: 'buffer',
  valueEncoding: 'buffer',
  // LevelDB maps every open table file, and keeps at least 64 open (the other 10 are its reserve). What a scan has
  // touched of those is resident, so the size of a table, which follows from the write buffer, bounds the memory.
  maxOpenFiles: 74,
  writeBufferSize: 3 << 19,
  maxFileSize: 2 << 20,
  // All but the smallest records get a block of their own: a read unpacks no other, and damage reaches no other.
  blockSize: 1024,
  // Decoded blocks are cached above this layer.
  cacheSize: 0,
};

export async function openLevel(
  folder: string,
  options: { createIfMissing?: boolean; errorIfExists?: boolean } = {},
): Promise<LevelDb> {
  const { Level } = await import('level');
  const db = new Level<Buffer, Buffer>(folder, { ...TUNING, createIfMissing: false, ...options });
  await db.open();
  return db as LevelDb;
}

/** Whether `openLevel` failed because another process has the folder open. */
export function isLockedOut(error: unknown): boolean {
  return codeOf((error as Error).cause) === 'LEVEL_LOCKED';
}
