/**
 * Where checkpoints live, and how those of dead readers are found. A checkpoint is named
 * `PID-REALM-TAG`; the realm stands for the set of processes within which the PID has a meaning. A lease on packs has `.lease` after that.
 */

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { attempt, codeOf } from '../../../failures.js';
import { isLockedOut, openLevel } from '../level-db.js';
import { randomTag } from '../../format.js';

/** A checkpoint of this age has been opened, so its lock tells whether its reader lives. */
const SETTLED_MS = 60_000;

/** A lease has no lock. If its reader cannot be seen to have died, it is believed for this long. */
const LEASE_MS = 7 * 24 * 3600_000;
const LEASE = '.lease';
const IN_STORE = 'readers';

const owned = new Set<string>();
let realm: string | undefined;

function ownRealm(): string {
  if (realm === undefined) {
    let namespace = '';
    attempt(() => (namespace = fs.readlinkSync('/proc/self/ns/pid')));
    realm = crc32(os.hostname() + namespace).toString(16);
  }
  return realm;
}

export function temporaryParent(): string {
  return path.join(os.tmpdir(), `twigdb-readers-${process.getuid?.() ?? 'all'}`);
}

function isShared(parent: string): boolean {
  return path.basename(parent) !== IN_STORE;
}

export function parentInStore(store: string): string {
  return path.join(store, IN_STORE);
}

/** In a shared temporary folder, anyone could have put something under our name. */
function isTrusted(parent: string): boolean {
  const stats = fs.lstatSync(parent);
  return stats.isDirectory() && (!isShared(parent) || stats.uid === (process.getuid?.() ?? stats.uid));
}

export function makeLease(store: string): string {
  return makeCheckpointFolder(parentInStore(store), LEASE);
}

export function listLeases(store: string): string[] {
  const parent = parentInStore(store);
  try {
    const entries = fs.readdirSync(parent, { withFileTypes: true });
    const leases = entries.filter((entry) => entry.isDirectory() && entry.name.endsWith(LEASE));
    return leases.map(({ name }) => path.join(parent, name));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

export function makeCheckpointFolder(parent: string, suffix = ''): string {
  const folder = path.join(parent, `${process.pid}-${ownRealm()}-${randomTag()}${suffix}`);
  for (;;) {
    try {
      fs.mkdirSync(parent, { mode: isShared(parent) ? 0o700 : 0o777 });
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    try {
      if (!isTrusted(parent)) throw new Error(`${parent} is not a folder of this user`);
      fs.mkdirSync(folder, { mode: 0o700 });
      break;
    } catch (error) {
      // The last reader to leave removes the parent, perhaps just now.
      if (codeOf(error) !== 'ENOENT') throw error;
    }
  }
  if (owned.size === 0) process.on('exit', removeOwned);
  owned.add(folder);
  return folder;
}

export function removeCheckpointFolder(folder: string): void {
  attempt(() => {
    for (const name of fs.readdirSync(folder)) attempt(() => fs.unlinkSync(folder + path.sep + name));
    fs.rmdirSync(folder);
    fs.rmdirSync(path.dirname(folder));
  });
  if (owned.delete(folder) && owned.size === 0) process.off('exit', removeOwned);
}

function removeOwned(): void {
  for (const folder of owned) removeCheckpointFolder(folder);
}

/** Removes the checkpoints of readers that were killed. */
export async function removeDeadCheckpoints(store: string): Promise<void> {
  for (const parent of [temporaryParent(), parentInStore(store)]) {
    if (!fs.existsSync(parent)) continue;
    let entries: fs.Dirent[] = [];
    attempt(() => (entries = isTrusted(parent) ? fs.readdirSync(parent, { withFileTypes: true }) : []));
    // A link, in a store from elsewhere, must not lead the removal to other files.
    for (const { name } of entries.filter((entry) => entry.isDirectory())) {
      const owner = /^(\d+)-([0-9a-f]+)-[0-9a-f]+(\.lease)?$/.exec(name);
      const folder = path.join(parent, name);
      if (owner !== null && (await isDead(folder, Number(owner[1]), owner[2]))) removeCheckpointFolder(folder);
    }
  }
}

async function isDead(folder: string, pid: number, ownerRealm: string): Promise<boolean> {
  if (ownerRealm === ownRealm()) {
    if (pid === process.pid) return false; // Trying a lock that this process holds would release it.
    try {
      process.kill(pid, 0);
    } catch (error) {
      if (codeOf(error) === 'ESRCH') return true;
    }
  }
  // The reader is in another container, or its PID may have passed to another process.
  let age = 0;
  attempt(() => (age = Date.now() - fs.statSync(folder).mtimeMs));
  if (folder.endsWith(LEASE)) return age > LEASE_MS;
  if (age < SETTLED_MS) return false;
  // With `errorIfExists` the open always fails, but only after it has tried the lock.
  return openLevel(folder, { errorIfExists: true }).then(
    () => false,
    (error) => !isLockedOut(error),
  );
}
