/** One change, as its backend's writer sees it: new objects under rising ids, a catalog that names them, and garbage. */

import type { Backend, Garbage, SharedWriter, Writer, WriteRequest } from '../backends/backend.js';
import { type Catalog, encodeCatalog, liveObjects, readCatalog } from '../catalog/catalog.js';
import { mirror } from '../mirrored.js';
import type { RecordSink, RecordSource } from '../records.js';

export class Transaction implements RecordSink {
  readonly source: RecordSource;
  /** The state that the change starts from. */
  readonly base: Catalog;
  readonly compresses: boolean;
  readonly shared: SharedWriter | undefined;
  /** Above every id that exists, in any state. */
  #nextId: number;
  readonly #writer: Writer;
  readonly #signal: AbortSignal | undefined;

  private constructor(writer: Writer, signal: AbortSignal | undefined) {
    this.#writer = writer;
    this.#signal = signal;
    this.source = writer.records;
    this.base = readCatalog(this.source, writer.head.commit);
    this.compresses = writer.compresses;
    this.shared = writer.shared;
    this.#nextId = writer.firstFreeId;
  }

  readonly newId = (): number => this.#nextId++;

  /** The caller must call `end`, whatever happens. */
  static async begin(backend: Backend, request: Omit<WriteRequest, 'liveObjects'>): Promise<Transaction> {
    const writer = await backend.write({
      ...request,
      liveObjects: (records, commit) => liveObjects(readCatalog(records, commit), commit),
    });
    try {
      return new Transaction(writer, request.signal);
    } catch (error) {
      await writer.close();
      throw error;
    }
  }

  async write(object: number, records: readonly Uint8Array[]): Promise<void> {
    this.#signal?.throwIfAborted();
    await this.#writer.write(object, records);
  }

  /** Once this resolves, all that has been written can be read. */
  async settle(): Promise<void> {
    await this.#writer.settle?.();
  }

  /** Writes a new object with a spare copy of each record, and returns its id. */
  async writeMirrored(records: readonly Uint8Array[]): Promise<number> {
    const id = this.newId();
    await this.write(id, mirror(records, this.compresses));
    return id;
  }

  /** `thorough` looks for garbage everywhere. */
  async commit(catalog: Catalog, thorough: boolean): Promise<void> {
    const commit = await this.writeMirrored([encodeCatalog(catalog)]);
    const garbage = this.#garbage(liveObjects(catalog, commit), thorough);
    await this.#writer.commit(commit, garbage);
    await this.#writer.collect(garbage);
  }

  /** Lets the next writer in. If the change was not committed, frees what it wrote. */
  end(): Promise<void> {
    return this.#writer.close();
  }

  #garbage(live: number[], thorough: boolean): Garbage {
    const kept = new Set(live);
    const isDead = (id: number): boolean => !kept.has(id);
    const { firstFreeId, head } = this.#writer;
    const written = Array.from({ length: this.#nextId - firstFreeId }, (_, index) => firstFreeId + index);
    const dead = this.base.groups
      .flatMap(({ id, blocks }) => [id, blocks])
      .concat(written)
      .filter(isDead);
    const superseded = liveObjects({ ...this.base, groups: [] }, head.commit).filter(isDead);
    return { live, dead, superseded, thorough };
  }
}
