/** Writes and frees the pack files of one change. */
import fs from 'node:fs';
import path from 'node:path';
import { attempt, codeOf } from '../../../failures.js';
import { encodePack } from '../../pack.js';
import { syncFolder } from '../head.js';
import { listPacks, packFile, packFolder, packName } from '../packs/pack-files.js';
import { listLeases } from '../reading/checkpoint-folders.js';

export class PackWriter {
  readonly #store: string;
  /** A file is synced while the next is being made. */
  #syncing: Promise<void> | undefined;

  constructor(store: string) {
    this.#store = store;
  }

  async write(object: number, records: readonly Uint8Array[]): Promise<void> {
    await this.#syncing;
    fs.mkdirSync(packFolder(this.#store), { recursive: true });
    this.removeLeftover(object);
    const descriptor = fs.openSync(packFile(this.#store, object), 'wx');
    try {
      writeAll(descriptor, encodePack(object, records));
    } catch (error) {
      fs.closeSync(descriptor);
      throw error;
    }
    this.#syncing = new Promise<void>((resolve, reject) => {
      fs.fsync(descriptor, (error) => (error ? reject(error) : resolve()));
    }).finally(() => fs.closeSync(descriptor));
    // A failure is thrown where the sync is awaited.
    this.#syncing.catch(() => {});
  }

  /** A change that was never committed may have left a file under an id that is now given out again. */
  removeLeftover(object: number): void {
    const file = packFile(this.#store, object);
    if (fs.existsSync(file)) fs.unlinkSync(file);
  }

  /** Once this resolves, all that it has written survives a loss of power. */
  async sync(): Promise<void> {
    if (this.#syncing === undefined) return;
    await this.#syncing;
    syncFolder(packFolder(this.#store));
    syncFolder(this.#store);
  }

  async close(): Promise<void> {
    await this.#syncing?.catch(() => {});
  }

  /** Frees the files of the given objects, or of all but the live ones. Returns false if some have to stay for now. */
  collect(dead: readonly number[] | 'all', live: readonly number[]): boolean {
    const kept = new Set(dead === 'all' ? live : []);
    const objects = (dead === 'all' ? listPacks(this.#store) : [...new Set(dead)]).filter((id) => !kept.has(id));
    const filed = objects.filter((object) => fs.existsSync(packFile(this.#store, object)));
    if (filed.length === 0) return true;
    const leases = listLeases(this.#store);
    const stay = filed.filter((object) => !this.#free(object, leases));
    attempt(() => fs.rmdirSync(packFolder(this.#store)));
    return stay.length === 0;
  }

  #free(object: number, leases: readonly string[]): boolean {
    const file = packFile(this.#store, object);
    for (const lease of leases) {
      try {
        fs.linkSync(file, path.join(lease, packName(object)));
      } catch (error) {
        // Unless the reader has left or has the file, it cannot be given one: the file system may have no hard links.
        if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'EEXIST') return false;
      }
    }
    attempt(() => fs.unlinkSync(file));
    return !fs.existsSync(file);
  }
}

/** A write may end early, and only the next one then gives the reason. */
function writeAll(descriptor: number, pieces: Uint8Array[]): void {
  while (pieces.length > 0) {
    let written = fs.writevSync(descriptor, pieces);
    let whole = 0;
    while (whole < pieces.length && pieces[whole].length <= written) written -= pieces[whole++].length;
    pieces = pieces.slice(whole);
    if (pieces.length > 0) pieces[0] = pieces[0].subarray(written);
  }
}
