/** Moves what LevelDB holds in its write log into synced table files. */

import fs from 'node:fs';
import path from 'node:path';
import { attempt } from '../../../failures.js';
import type { LevelDb } from '../level-db.js';
import { recordKey } from '../../checksum.js';

function logFiles(folder: string): string[] {
  const names = fs.readdirSync(folder).filter((name) => /^\d+\.log$/.test(name));
  return names.map((name) => path.join(folder, name));
}

/** Flushes, and merges the tables that overlap the keys given. By default there are none: no object has the id 0. */
export async function flush(folder: string, db: LevelDb, from = recordKey(0, 0), to = from): Promise<void> {
  await db.compactRange(from, to);
  // That call reports no error. But LevelDB deletes a log only once its table and the manifest are synced.
  if (logFiles(folder).every((file) => !fs.statSync(file, { throwIfNoEntry: false })?.size)) return;
  await db.del(from); // After a failure, every write is refused with its cause.
  throw new Error('LevelDB did not flush its write log');
}

/**
 * Logs hold nothing that is committed. Without them a full disk has room again, and the next writer need not
 * replay them. The caller holds the lock, and writes no more before it closes LevelDB.
 */
export function discardLogs(folder: string): void {
  attempt(() => logFiles(folder).forEach((file) => attempt(() => fs.unlinkSync(file))));
}
