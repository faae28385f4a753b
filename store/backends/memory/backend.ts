/**
 * A store that lasts as long as it is open. Each state is a map from ids to objects, and a change works on a copy of
 * the map, so the garbage collector keeps whatever a reader still holds.
 *
 * Once the objects pass a budget, they all move to a temporary file, as do those that follow. When most of that file
 * is garbage, the rest moves again: to a new file, or back into memory.
 */

import { corrupt } from '../../damage.js';
import { storeClosed } from '../../failures.js';
import type { RecordSource } from '../../records.js';
import type { Backend, Checkpoint, Head, Writer, WriteRequest } from '../backend.js';
import { SpillFile, type SpilledRecord } from '../../spill-file.js';

type StoredRecord = Buffer | SpilledRecord;

interface StoredObject {
  readonly bytes: number;
  /** Replaced when they move, which all states that share the object then see. */
  records: readonly StoredRecord[];
}

type Objects = Map<number, StoredObject>;

export class MemoryBackend implements Backend {
  readonly #budget: number;
  #head: Head = { store: 'memory', commit: 0 };
  #objects: Objects = new Map();
  /** Holds all of `#objects`, if it exists. */
  #file: SpillFile | undefined;
  /** Earlier files, whose garbage an open checkpoint may still read. */
  readonly #retired: SpillFile[] = [];
  #checkpoints = 0;

  /** `budget` is in bytes. */
  constructor(budget = Infinity) {
    this.#budget = budget;
  }

  async head(): Promise<Head> {
    return this.#head;
  }

  async read(): Promise<Checkpoint> {
    let objects: Objects | undefined = this.#objects;
    this.#checkpoints++;
    return {
      head: this.#head,
      records: recordsOf(() => objects),
      close: async () => {
        objects = undefined;
        this.#checkpoints--;
        this.#closeRetired();
      },
    };
  }

  async write({ signal }: WriteRequest): Promise<Writer> {
    const objects = new Map(this.#objects);
    let bytes = sizeOf(objects);
    let thorough = false;
    return {
      head: this.#head,
      records: recordsOf(() => objects),
      firstFreeId: this.#head.commit + 1,
      compresses: false,
      write: async (id, records) => {
        const added = records.reduce((sum, { length }) => sum + length, 0);
        bytes += added;
        if (this.#file === undefined && bytes > this.#budget) await this.#move(objects, new SpillFile());
        objects.set(id, { bytes: added, records: records.map((record) => keep(record, this.#file)) });
      },
      commit: async (commit) => {
        signal?.throwIfAborted();
        this.#objects = objects;
        this.#head = { ...this.#head, commit };
      },
      collect: async (garbage) => {
        for (const id of garbage.dead.concat(garbage.superseded)) objects.delete(id);
        thorough = garbage.thorough;
      },
      // If the disk has no room for the move, everything stays where it is.
      close: () => this.#shrinkFile(thorough).catch(() => {}),
    };
  }

  async size(): Promise<number> {
    return this.#file?.size ?? sizeOf(this.#objects);
  }

  async close(): Promise<void> {
    this.#objects = new Map();
    this.#file?.close();
  }

  async #shrinkFile(thorough: boolean): Promise<void> {
    const live = sizeOf(this.#objects);
    if (this.#file === undefined || this.#file.size <= (thorough ? live : 2 * live)) return;
    await this.#move(this.#objects, live > this.#budget ? new SpillFile() : undefined);
  }

  /** Moves all of the objects or none: to `file`, or else into memory. */
  async #move(objects: Objects, file: SpillFile | undefined): Promise<void> {
    const moved = new Map<StoredObject, StoredRecord[]>();
    try {
      for (const object of objects.values()) {
        const records = object.records.map((record) => keep(contentOf(record), file));
        moved.set(object, records);
        await new Promise((resolve) => setImmediate(resolve));
      }
    } catch (error) {
      file?.close();
      throw error;
    }
    for (const [object, records] of moved) object.records = records;
    if (this.#file !== undefined) this.#retired.push(this.#file);
    this.#file = file;
    this.#closeRetired();
  }

  #closeRetired(): void {
    if (this.#checkpoints === 0) for (const file of this.#retired.splice(0)) file.close();
  }
}

/** `objects` gives undefined once its state is closed. */
function recordsOf(objects: () => Objects | undefined): RecordSource {
  return {
    read(object, record) {
      const state = objects();
      if (state === undefined) throw storeClosed();
      const found = state.get(object)?.records[record];
      if (found === undefined) throw corrupt(`record ${record} of object ${object} is missing`);
      return contentOf(found);
    },
  };
}

function sizeOf(objects: Objects): number {
  let bytes = 0;
  for (const object of objects.values()) bytes += object.bytes;
  return bytes;
}

function contentOf(record: StoredRecord): Buffer {
  return Buffer.isBuffer(record) ? record : record.file.read(record);
}

function keep(record: Uint8Array, file: SpillFile | undefined): StoredRecord {
  if (file !== undefined) return file.append(record);
  // Readers lay typed arrays over a record, so it starts an `ArrayBuffer` of its own.
  const copy = Buffer.allocUnsafeSlow(record.length);
  copy.set(record);
  return copy;
}
