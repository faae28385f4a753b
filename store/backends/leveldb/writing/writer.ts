/**
 * One change to the files of a store: take the lock, write new objects, flush them, replace the head, collect garbage.
 *
 * The file `UNSWEPT` exists from the first write until garbage is collected. A writer that finds it follows one that
 * was killed or failed, and collects what that one left.
 */

import fs from 'node:fs';
import path from 'node:path';
import { TwigError } from '../../../../errors.js';
import { openCheckpoint } from '../reading/checkpoint.js';
import { attempt } from '../../../failures.js';
import { storageFailure } from '../failures.js';
import { discardLogs, flush } from './flush.js';
import { type Garbage, sameHead, type Writer, type WriteRequest } from '../../backend.js';
import { readHead, removeDrafts, replaceHead, syncFolder, type FolderHead } from '../head.js';
import { readManifest, type TableFile } from '../tables/manifest.js';
import { updatePageSums } from '../tables/page-sums.js';
import { RecordReader, sealRecord } from '../records.js';
import { guardedValues, TableGuard } from '../tables/table-guard.js';
import { lockForWriting, type WriterLock } from './writer-lock.js';
import { Collector } from './collector.js';
import { recordKey } from '../../checksum.js';
import { NO_HOLD, packing, packFile } from '../packs/pack-files.js';
import { PackWriter } from './pack-writer.js';

const UNSWEPT_FILE = 'UNSWEPT';

/** Dead objects below this size wait until their table is rewritten anyway. */
const WORTH_COLLECTING_BYTES = 64 << 10;

export class LevelDbWriter implements Writer {
  readonly compresses = true;
  readonly head: FolderHead;
  readonly records: RecordReader;
  readonly firstFreeId: number;
  readonly #folder: string;
  readonly #lock: WriterLock;
  readonly #packs: PackWriter;
  readonly #request: WriteRequest;
  readonly #olderTables: readonly TableFile[];
  /** A chained batch copies each value as it is put, so one buffer serves all. */
  readonly #spare = Buffer.allocUnsafeSlow(128 << 10);
  #uncommitted = false;
  #leavesGarbage = false;

  private constructor(folder: string, lock: WriterLock, request: WriteRequest) {
    this.#folder = folder;
    this.#lock = lock;
    this.#request = request;
    this.head = readHead(folder);
    const tables = (this.#olderTables = readManifest(folder).tables);
    const values = guardedValues(lock.db, new TableGuard(folder, folder, tables));
    this.records = new RecordReader(folder, values, NO_HOLD, this.head.older);
    this.#packs = new PackWriter(folder);
    this.firstFreeId = tables.reduce((id, { last }) => Math.max(id, last), this.head.commit) + 1;
  }

  static async begin(folder: string, request: WriteRequest): Promise<LevelDbWriter> {
    let lock: WriterLock | undefined;
    try {
      const isNew = readHead(folder).commit === 0;
      if (!isNew) await assertIntact(folder, request);
      lock = await lockForWriting(folder, { timeout: request.timeout, signal: request.signal, isNew });
      const writer = new LevelDbWriter(folder, lock, request);
      if (fs.existsSync(path.join(folder, UNSWEPT_FILE))) await writer.#recover();
      return writer;
    } catch (error) {
      await lock?.release();
      throw storageFailure(folder, error);
    }
  }

  async #recover(): Promise<void> {
    const live = this.#request.liveObjects(this.records, this.head.commit);
    removeDrafts(this.#folder);
    // The last writer may have died before its head was synced; what the head before it names must outlive that.
    syncFolder(this.#folder);
    await this.collect({ live, dead: [], superseded: [], thorough: true });
  }

  async write(object: number, records: readonly Uint8Array[]): Promise<void> {
    try {
      if (!this.#uncommitted) fs.writeFileSync(path.join(this.#folder, UNSWEPT_FILE), '', { flag: 'a' });
      this.#uncommitted = true;
      const isLarge = records.reduce((sum, { length }) => sum + length, 0) >= packing.fromBytes;
      await (isLarge ? this.#packs.write(object, records) : this.#put(object, records));
    } catch (error) {
      throw storageFailure(this.#folder, error);
    }
  }

  async #put(object: number, records: readonly Uint8Array[]): Promise<void> {
    this.#packs.removeLeftover(object);
    const batch = this.#lock.db.batch();
    records.forEach((record, number) => {
      const key = recordKey(object, number);
      batch.put(key, sealRecord(key, record, this.#spare));
    });
    await batch.write();
  }

  /** Once this resolves, the change survives a loss of power. */
  async commit(object: number): Promise<void> {
    try {
      // A manifest that does not reach up to the last commit is known to be cut, also if that commit is a pack.
      if (fs.existsSync(packFile(this.#folder, object))) await this.#lock.db.put(recordKey(object, 0), Buffer.alloc(0));
      await this.#packs.sync();
      await flush(this.#folder, this.#lock.db);
      this.#request.signal?.throwIfAborted();
      this.#assertStillOurs();
      replaceHead(this.#folder, object, this.head.older);
    } catch (error) {
      throw storageFailure(this.#folder, error);
    }
    this.#uncommitted = false;
  }

  async collect({ live, dead, superseded, thorough }: Garbage): Promise<void> {
    try {
      this.records.close();
      if (!this.#packs.collect(thorough ? 'all' : dead.concat(superseded), live)) this.#leavesGarbage = true;
      const collector = new Collector(this.#folder, this.#lock.db, live);
      if (thorough) await collector.collectAll();
      else await collector.collect(dead.concat(await this.#worthCollecting(superseded)));
      if (!this.#leavesGarbage) attempt(() => fs.unlinkSync(path.join(this.#folder, UNSWEPT_FILE)));
    } catch {
      this.#leavesGarbage = true;
    }
  }

  /** Releases the lock. If the change was not committed, frees what it wrote, as far as the disk allows. */
  async close(): Promise<void> {
    const failed = this.#uncommitted;
    this.records.close();
    await this.#packs.close();
    if (failed || this.#leavesGarbage) discardLogs(this.#folder);
    if (!failed) attempt(() => updatePageSums(this.#folder, this.#olderTables, readManifest(this.#folder).tables));
    await this.#lock.release();
    if (!failed) return;
    // LevelDB refuses all writes after a failed one until it is opened again. If this fails too, the next writer retries.
    await LevelDbWriter.begin(this.#folder, { ...this.#request, timeout: 0, signal: undefined }).then(
      (recovered) => recovered.close(),
      () => undefined,
    );
  }

  /** A lock can be lost: on a network file system, or when this process opens the file LOCK, as a copy would. */
  #assertStillOurs(): void {
    if (sameHead(readHead(this.#folder), this.head)) return;
    const message = 'Another writer changed the store although it was locked. This change was dropped; try it again.';
    throw new TwigError('STORE_LOCKED', message, { file: this.#folder });
  }

  async #worthCollecting(objects: readonly number[]): Promise<number[]> {
    const large: number[] = [];
    for (const id of objects) {
      const bytes = await this.#lock.db.approximateSize(recordKey(id, 0), recordKey(id + 1, 0));
      if (bytes >= WORTH_COLLECTING_BYTES) large.push(id);
    }
    return large;
  }
}

/** Opening a damaged store for writing would make it worse: LevelDB deletes the tables that a cut manifest omits. */
async function assertIntact(folder: string, request: WriteRequest): Promise<void> {
  const checkpoint = await openCheckpoint(folder);
  try {
    request.liveObjects(checkpoint.records, checkpoint.head.commit);
  } finally {
    await checkpoint.close();
  }
}
