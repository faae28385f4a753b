/**
 * A large object is a file of its own, `packs/ID.pack`, and not a run of keys in LevelDB. LevelDB would write it twice, and
 * cut it into so many tables that opening a large store took seconds.
 */
import fs from 'node:fs';
import path from 'node:path';
import { corrupt } from '../../../damage.js';
import { attempt, codeOf } from '../../../failures.js';
import { PackReader } from '../../pack.js';

/** The size from which an object gets a file. Tests lower it. */
export const packing = { fromBytes: 1 << 20 };
/** Of the files that are opened on demand, so many stay open. */
const MAX_OPEN = 64;

export function packFolder(store: string): string {
  return store + path.sep + 'packs';
}

export function packName(object: number): string {
  return `${object}.pack`;
}

export function packFile(store: string, object: number): string {
  return packFolder(store) + path.sep + packName(object);
}

/** The objects that have a file. It stops looking once it has more than `most`. */
export function listPacks(store: string, most = Infinity): number[] {
  const objects: number[] = [];
  const folder = openFolder(packFolder(store));
  if (folder === undefined) return objects;
  try {
    for (let entry = folder.readSync(); entry !== null && objects.length <= most; entry = folder.readSync()) {
      if (/^\d+\.pack$/.test(entry.name)) objects.push(parseInt(entry.name, 10));
    }
  } finally {
    folder.closeSync();
  }
  return objects;
}

/** Undefined if it is not there. A writer removes the folder with its last file, perhaps just now. */
function openFolder(folder: string): fs.Dir | undefined {
  try {
    return fs.existsSync(folder) ? fs.opendirSync(folder) : undefined;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** How a reader keeps packs from being freed. Any thread of the process can use it. */
export interface PackHold {
  /** By object, the descriptors of the files that it holds open. */
  readonly pinned: ReadonlyMap<number, number>;
  /** A folder into which a writer links each file before it deletes it. */
  readonly lease?: string;
}

/** For a writer, whose lock keeps the files. */
export const NO_HOLD: PackHold = { pinned: new Map() };

export class PackFiles {
  readonly #store: string;
  readonly #hold: PackHold;
  readonly #readers = new Map<number, PackReader>();
  /** Oldest first. */
  readonly #opened = new Map<number, number>();

  constructor(store: string, hold: PackHold) {
    this.#store = store;
    this.#hold = hold;
  }

  /** Undefined if the object has no file. */
  find(object: number): PackReader | undefined {
    let reader = this.#readers.get(object);
    if (reader === undefined && (this.#hold.pinned.has(object) || this.#locate(object) !== undefined)) {
      reader = new PackReader(object, {
        place: packFile(this.#store, object),
        read: (offset, length) => {
          const bytes = Buffer.allocUnsafeSlow(length);
          return bytes.subarray(0, fs.readSync(this.#descriptor(object), bytes, 0, length, offset));
        },
        size: () => fs.fstatSync(this.#descriptor(object)).size,
      });
      this.#readers.set(object, reader);
    }
    return reader;
  }

  /** Closes what it has opened. The hold is its owner's to end. */
  close(): void {
    for (const descriptor of this.#opened.values()) attempt(() => fs.closeSync(descriptor));
    this.#opened.clear();
  }

  #locate(object: number): string | undefined {
    const { lease } = this.#hold;
    const files = [packFile(this.#store, object)];
    if (lease !== undefined) files.push(lease + path.sep + packName(object));
    return files.find((file) => fs.existsSync(file));
  }

  #descriptor(object: number): number {
    const known = this.#hold.pinned.get(object) ?? this.#opened.get(object);
    if (known !== undefined) return known;
    if (this.#opened.size >= MAX_OPEN) {
      const [[oldest, descriptor]] = this.#opened;
      this.#opened.delete(oldest);
      fs.closeSync(descriptor);
    }
    const descriptor = this.#open(object);
    this.#opened.set(object, descriptor);
    return descriptor;
  }

  #open(object: number): number {
    const { lease } = this.#hold;
    for (;;) {
      // Without the lease, the folder is no longer the store that was opened, and its files hold other data.
      const file = lease === undefined || fs.existsSync(lease) ? this.#locate(object) : undefined;
      if (file === undefined) throw corrupt(`the file ${packName(object)} has gone`, { file: this.#store });
      try {
        return fs.openSync(file, 'r');
      } catch (error) {
        // A writer has just moved it into the lease.
        if (codeOf(error) !== 'ENOENT') throw error;
      }
    }
  }
}
