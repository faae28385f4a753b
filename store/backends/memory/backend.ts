/**
 * A store that lasts as long as it is open. Each state is a map from ids to objects, and a change works on a copy of
 * the map, so the garbage collector keeps whatever a reader still holds.
 *
 * Once the objects pass a budget, they all move to a temporary file, as do those that follow.
 */

import { storeClosed } from '../../failures.js';
import { corrupt, type RecordSource } from '../../segments/segment.js';
import type { Backend, Checkpoint, Head, Writer, WriteRequest } from '../backend.js';
import type { SpilledRecord, SpillFile } from './spill-file.js';

interface StoredObject {
  readonly bytes: number;
  /** Replaced when they move to the file, which all states that share the object then see. */
  records: readonly (Buffer | SpilledRecord)[];
}

type Objects = Map<number, StoredObject>;

export class MemoryBackend implements Backend {
  readonly #budget: number;
  #head: Head = { store: 'memory', commit: 0 };
  #objects: Objects = new Map();
  #file: SpillFile | undefined;

  /** `budget` is in bytes. */
  constructor(budget = Infinity) {
    this.#budget = budget;
  }

  async head(): Promise<Head> {
    return this.#head;
  }

  async read(): Promise<Checkpoint> {
    let objects: Objects | undefined = this.#objects;
    return { head: this.#head, records: this.#recordsOf(() => objects), close: async () => (objects = undefined) };
  }

  async write({ signal }: WriteRequest): Promise<Writer> {
    const objects = new Map(this.#objects);
    let bytes = sizeOf(objects);
    return {
      head: this.#head,
      records: this.#recordsOf(() => objects),
      firstFreeId: this.#head.commit + 1,
      write: async (id, records) => {
        const object = { bytes: records.reduce((sum, { length }) => sum + length, 0) };
        bytes += object.bytes;
        if (this.#file === undefined && bytes > this.#budget) await this.#spill(objects);
        objects.set(id, { ...object, records: records.map((record) => this.#file?.append(record) ?? copyOf(record)) });
      },
      commit: async (commit) => {
        signal?.throwIfAborted();
        this.#objects = objects;
        this.#head = { ...this.#head, commit };
      },
      collect: async ({ dead, superseded }) => {
        for (const id of dead.concat(superseded)) objects.delete(id);
      },
      close: async () => {},
    };
  }

  async size(): Promise<number> {
    return this.#file?.size ?? sizeOf(this.#objects);
  }

  async close(): Promise<void> {
    this.#objects = new Map();
    this.#file?.close();
  }

  async #spill(objects: Objects): Promise<void> {
    const { SpillFile } = await import('./spill-file.js');
    const file = (this.#file = new SpillFile());
    // If the disk fills, the objects that have not moved stay where they are.
    for (const object of objects.values()) {
      object.records = object.records.map((record) => (Buffer.isBuffer(record) ? file.append(record) : record));
    }
  }

  /** `objects` gives undefined once its state is closed. */
  #recordsOf(objects: () => Objects | undefined): RecordSource {
    return {
      read: (object, record) => {
        const state = objects();
        if (state === undefined) throw storeClosed();
        const found = state.get(object)?.records[record];
        if (found === undefined) throw corrupt(`record ${record} of object ${object} is missing`);
        return Buffer.isBuffer(found) ? found : this.#file!.read(found);
      },
    };
  }
}

function sizeOf(objects: Objects): number {
  let bytes = 0;
  for (const object of objects.values()) bytes += object.bytes;
  return bytes;
}

/** Readers lay typed arrays over a record, so it starts an `ArrayBuffer` of its own. */
function copyOf(record: Uint8Array): Buffer {
  const copy = Buffer.allocUnsafeSlow(record.length);
  copy.set(record);
  return copy;
}
