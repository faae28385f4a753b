/**
 * One change to the files of a store: take the lock, write new objects, flush them, replace the head, collect garbage.
 * Up to the new head, nothing that a reader can reach is touched, so a crash needs no undo.
 *
 * The file `UNSWEPT` exists from the first write until garbage is collected. A writer that finds it follows one that
 * was killed or failed, and collects what that one left.
 */

import fs from 'node:fs';
import path from 'node:path';
import { TwigError } from '../../errors.js';
import { type Catalog, encodeCatalog, liveObjects, readCatalog } from '../catalog/catalog.js';
import { mirror } from '../catalog/mirrored.js';
import { openCheckpoint } from '../disk/checkpoint.js';
import { attempt, storageFailure } from '../disk/failures.js';
import { discardLogs, flush } from '../disk/flush.js';
import { type Head, readHead, removeDrafts, replaceHead, sameHead, syncFolder } from '../disk/head.js';
import { readManifest, type TableFile } from '../disk/tables/manifest.js';
import { updatePageSums } from '../disk/tables/page-sums.js';
import { RecordReader, recordKey, sealRecord } from '../disk/records.js';
import { guardedValues, TableGuard } from '../disk/tables/table-guard.js';
import { lockForWriting, type WriterLock } from '../disk/writer-lock.js';
import type { SegmentSink } from '../segments/segment.js';
import { Collector } from './collector.js';

const UNSWEPT_FILE = 'UNSWEPT';
/** A batch goes into one table file whole, and tables must stay small. */
const BATCH_BYTES = 2 << 20;
/** Dead objects below this size wait until their table is rewritten anyway. */
const WORTH_COLLECTING_BYTES = 64 << 10;

export class Transaction implements SegmentSink {
  readonly source: RecordReader;
  /** The state that the change starts from. */
  readonly base: Catalog;
  /** Above every id that is on disk, in any state. Whoever takes ids advances it. */
  nextObject: number;
  readonly #folder: string;
  readonly #lock: WriterLock;
  readonly #head: Head;
  readonly #signal: AbortSignal | undefined;
  readonly #firstObject: number;
  readonly #olderTables: readonly TableFile[];
  /** A chained batch copies each value as it is put, so one buffer serves all. */
  readonly #spare = Buffer.allocUnsafeSlow(128 << 10);
  #uncommitted = false;
  #leavesGarbage = false;

  private constructor(folder: string, lock: WriterLock, signal: AbortSignal | undefined) {
    this.#folder = folder;
    this.#lock = lock;
    this.#signal = signal;
    this.#head = readHead(folder);
    const tables = (this.#olderTables = readManifest(folder).tables);
    this.source = new RecordReader(folder, guardedValues(lock.db, new TableGuard(folder, folder, tables)));
    this.base = readCatalog(this.source, this.#head.commit);
    this.nextObject = tables.reduce((id, { last }) => Math.max(id, last), this.#head.commit) + 1;
    this.#firstObject = this.nextObject;
  }

  /** The caller must call `end`, whatever happens. */
  static async begin(folder: string, timeout: number, signal?: AbortSignal): Promise<Transaction> {
    let lock: WriterLock | undefined;
    try {
      const isNew = readHead(folder).commit === 0;
      if (!isNew) await assertIntact(folder);
      lock = await lockForWriting(folder, { timeout, isNew, signal });
      const transaction = new Transaction(folder, lock, signal);
      if (fs.existsSync(path.join(folder, UNSWEPT_FILE))) await transaction.#recover();
      return transaction;
    } catch (error) {
      await lock?.release();
      throw storageFailure(folder, error);
    }
  }

  async #recover(): Promise<void> {
    removeDrafts(this.#folder);
    // The last writer may have died before its head was synced; what the head before it names must outlive that.
    syncFolder(this.#folder);
    await this.#collect(this.base, this.#head.commit, (collector) => collector.collectAll());
  }

  async write(object: number, records: readonly Uint8Array[]): Promise<void> {
    this.#signal?.throwIfAborted();
    try {
      if (!this.#uncommitted) fs.writeFileSync(path.join(this.#folder, UNSWEPT_FILE), '', { flag: 'a' });
      this.#uncommitted = true;
      for (let record = 0; record < records.length;) {
        const batch = this.#lock.db.batch();
        for (let bytes = 0; bytes < BATCH_BYTES && record < records.length; record++) {
          const key = recordKey(object, record);
          batch.put(key, sealRecord(key, records[record], this.#spare));
          bytes += records[record].length;
        }
        await batch.write();
      }
    } catch (error) {
      throw storageFailure(this.#folder, error);
    }
  }

  /** Writes a new object with a spare copy of each record, and returns its id. */
  async writeMirrored(records: readonly Uint8Array[]): Promise<number> {
    const id = this.nextObject++;
    await this.write(id, mirror(records));
    return id;
  }

  /** Once this resolves, the change survives a loss of power. `thorough` looks for garbage everywhere. */
  async commit(catalog: Catalog, thorough: boolean): Promise<void> {
    const commit = await this.writeMirrored([encodeCatalog(catalog)]);
    try {
      await flush(this.#folder, this.#lock.db);
      this.#signal?.throwIfAborted();
      this.#assertStillOurs();
      replaceHead(this.#folder, commit);
    } catch (error) {
      throw storageFailure(this.#folder, error);
    }
    this.#uncommitted = false;
    await this.#collect(catalog, commit, async (collector) =>
      thorough ? collector.collectAll() : collector.collect(await this.#worthCollecting(catalog, commit)),
    );
  }

  /** Releases the lock. If the change was not committed, frees what it wrote, as far as the disk allows. */
  async end(): Promise<void> {
    const failed = this.#uncommitted;
    if (failed || this.#leavesGarbage) discardLogs(this.#folder);
    if (!failed) attempt(() => updatePageSums(this.#folder, this.#olderTables, readManifest(this.#folder).tables));
    await this.#lock.release();
    if (!failed) return;
    // LevelDB refuses all writes after a failed one until it is opened again. If this fails too, the next writer retries.
    await Transaction.begin(this.#folder, 0).then(
      (recovered) => recovered.end(),
      () => undefined,
    );
  }

  /** A lock can be lost: on a network file system, or when this process opens the file LOCK, as a copy would. */
  #assertStillOurs(): void {
    if (sameHead(readHead(this.#folder), this.#head)) return;
    const message = 'Another writer changed the store although it was locked. This change was dropped; try it again.';
    throw new TwigError('STORE_LOCKED', message, { file: this.#folder });
  }

  async #worthCollecting(catalog: Catalog, commit: number): Promise<number[]> {
    const live = new Set(liveObjects(catalog, commit));
    const dead = this.base.segments.map(({ id }) => id).filter((id) => !live.has(id));
    for (let id = this.#firstObject; id < commit; id++) if (!live.has(id)) dead.push(id);
    for (const id of liveObjects({ ...this.base, segments: [] }, this.#head.commit)) {
      if (live.has(id)) continue;
      const bytes = await this.#lock.db.approximateSize(recordKey(id, 0), recordKey(id + 1, 0));
      if (bytes >= WORTH_COLLECTING_BYTES) dead.push(id);
    }
    return dead;
  }

  /** A failure here costs only space, which a later writer frees. */
  async #collect(catalog: Catalog, commit: number, run: (collector: Collector) => Promise<void>): Promise<void> {
    try {
      await run(new Collector(this.#folder, this.#lock.db, liveObjects(catalog, commit)));
      if (!this.#leavesGarbage) attempt(() => fs.unlinkSync(path.join(this.#folder, UNSWEPT_FILE)));
    } catch {
      this.#leavesGarbage = true;
    }
  }
}

/** Opening a damaged store for writing would make it worse: LevelDB deletes the tables that a cut manifest omits. */
async function assertIntact(folder: string): Promise<void> {
  const checkpoint = await openCheckpoint(folder);
  try {
    readCatalog(checkpoint.records, checkpoint.head.commit);
  } finally {
    await checkpoint.close();
  }
}
