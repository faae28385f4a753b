/**
 * One writer at a time. Between processes, that is LevelDB's lock, which the system frees when its holder dies.
 * But that lock is *released* if its holder's process so much as tries the folder again, under any spelling and from
 * any thread. So a writer first claims the folder within its process, with an empty file `WRITER-PID-DESCRIPTOR-TAG`
 * that counts as long as that descriptor is open on it. Unlike a table in memory, all threads see it.
 */

import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { TwigError } from '../../../../errors.js';
import { attempt, codeOf } from '../../../failures.js';
import { isLockedOut, type LevelDb, openLevel } from '../level-db.js';
import { patiently, startPatience } from '../patience.js';
import { randomTag } from '../../format.js';

const CLAIM = /^WRITER-(\d+)-(\d+|new)-[0-9a-f]+$/;

/** The store's own LevelDB, open for writing. */
export interface WriterLock {
  readonly db: LevelDb;
  release(): Promise<void>;
}

export interface LockOptions {
  /** Milliseconds to wait for another writer. */
  readonly timeout: number;
  /** Whether LevelDB's files may be absent, as in a store without a commit. */
  readonly isNew: boolean;
  readonly signal?: AbortSignal;
}

export async function lockForWriting(folder: string, { timeout, isNew, signal }: LockOptions): Promise<WriterLock> {
  const deadline = performance.now() + timeout;
  for (;;) {
    signal?.throwIfAborted();
    const lock = await tryLock(folder, isNew);
    if (lock !== undefined) return lock;
    const left = deadline - performance.now();
    if (left <= 0) {
      const message = `The store is locked: another writer is changing it, and did not finish within ${timeout} ms.`;
      throw new TwigError(
        'STORE_LOCKED',
        `${message} Try again later, or raise --lock-timeout (lockTimeout in the library).`,
        { file: folder },
      );
    }
    await sleep(Math.min(left, 2 + Math.random() * 20));
  }
}

async function tryLock(folder: string, isNew: boolean): Promise<WriterLock | undefined> {
  const withdraw = claim(folder);
  if (withdraw === undefined) return undefined;
  try {
    const db = await openPatiently(folder, isNew);
    return { db, release: () => db.close().finally(withdraw) };
  } catch (error) {
    withdraw();
    if (isLockedOut(error)) return undefined;
    throw error;
  }
}

/** Opening replaces the file `CURRENT`, which a reader may have open. */
async function openPatiently(folder: string, isNew: boolean): Promise<LevelDb> {
  const pauseAfter = startPatience();
  for (;;) {
    try {
      return await openLevel(folder, { createIfMissing: isNew });
    } catch (error) {
      await sleep(pauseAfter(error));
    }
  }
}

/** Returns the way to withdraw the claim, or undefined if there is a rival. Two rivals may both step back. */
function claim(folder: string): (() => void) | undefined {
  const tag = randomTag();
  let file = path.join(folder, `WRITER-${process.pid}-new-${tag}`);
  const descriptor = fs.openSync(file, 'wx');
  const withdraw = (): void => {
    attempt(() => fs.unlinkSync(file));
    fs.closeSync(descriptor);
  };
  try {
    const own = `WRITER-${process.pid}-${descriptor}-${tag}`;
    patiently(() => fs.renameSync(file, path.join(folder, own)));
    file = path.join(folder, own);
    if (!fs.readdirSync(folder).some((name) => name !== own && isRival(folder, name))) return withdraw;
  } catch (error) {
    withdraw();
    if (codeOf(error) === 'ENOENT') return undefined; // A rival took the unfinished claim for a leftover.
    throw error;
  }
  withdraw();
  return undefined;
}

/** Removes the file if it is a claim that no longer counts. */
function isRival(folder: string, name: string): boolean {
  const parts = CLAIM.exec(name);
  if (parts === null) return false;
  const file = path.join(folder, name);
  try {
    if (Number(parts[1]) !== process.pid) {
      process.kill(Number(parts[1]), 0);
      return false;
    }
    const [held, named] = [fs.fstatSync(Number(parts[2])), fs.statSync(file)];
    if (held.ino === named.ino && held.dev === named.dev) return true;
  } catch (error) {
    if (codeOf(error) === 'EPERM') return false;
  }
  attempt(() => fs.unlinkSync(file));
  return false;
}
