/**
 * Collects garbage: the objects in the gaps between live ids. It works on runs of neighbouring table files, one run
 * at a time, because LevelDB rewrites everything between the first and the last key of a batch of deletions.
 */

import { meetsDamage } from '../../../damage.js';
import { flush } from './flush.js';
import type { LevelDb } from '../level-db.js';
import { readManifest, type TableFile } from '../tables/manifest.js';
import { PAST_LAST_RECORD } from '../records.js';
import { TableGuard } from '../tables/table-guard.js';
import { recordKey } from '../../checksum.js';

/** Both ends are included. */
type IdRange = readonly [first: number, last: number];

const LAST_ID = 0xffffffff;
const SMALL_TABLE_BYTES = 512 << 10;
/** Each commit leaves a table. This many small ones in a row are merged, or checkpoints would grow slow. */
const SMALL_TABLES_TO_MERGE = 16;
/** More than the index and filter of a table, which LevelDB counts to the gap that follows it. */
const NOTICEABLE_BYTES = 32 << 10;

export class Collector {
  readonly #folder: string;
  readonly #db: LevelDb;
  readonly #gaps: IdRange[] = [];

  /** `live` is ascending, and belongs to a commit that is on disk. */
  constructor(folder: string, db: LevelDb, live: readonly number[]) {
    this.#folder = folder;
    this.#db = db;
    let next = 1;
    for (const id of [...live, LAST_ID + 1]) {
      if (id > next) this.#gaps.push([next, id - 1]);
      next = id + 1;
    }
  }

  /** Frees the given dead objects and any others near them, and merges small tables if they have piled up. */
  async collect(dead: readonly number[]): Promise<void> {
    await this.#sweepTables(
      dead.map((id) => [id, id]),
      SMALL_TABLES_TO_MERGE,
    );
  }

  /** Looks into every gap, also for objects that were deleted but whose space was not yet freed. */
  async collectAll(): Promise<void> {
    const occupied: IdRange[] = [];
    const guard = new TableGuard(this.#folder, this.#folder, readManifest(this.#folder).tables);
    for (const gap of this.#gaps) {
      const { gte, lte } = keysOf(gap);
      if (meetsDamage(() => [gte, recordKey(Math.min(gap[1] + 1, LAST_ID), 0)].forEach((key) => guard.verifyKey(key))))
        continue;
      const keys = await this.#db.keys({ gte, lte, limit: 1 }).all();
      if (keys.length > 0 || (await this.#db.approximateSize(gte, lte)) > NOTICEABLE_BYTES) occupied.push(gap);
    }
    await this.#sweepTables(occupied, 2);
  }

  async #sweepTables(dead: readonly IdRange[], smallToMerge: number): Promise<void> {
    const tables = readManifest(this.#folder).tables.toSorted((a, b) => a.first - b.first || a.last - b.last);
    const chosen = new Set(
      runsOf(tables, (table) => table.size < SMALL_TABLE_BYTES)
        .filter((run) => run.length >= smallToMerge)
        .flat(),
    );
    const holdsDead = (table: TableFile): boolean =>
      dead.some(([first, last]) => first <= table.last && table.first <= last);
    // A damaged table stays as it is: rewriting it would put new checksums on the damage.
    const guard = new TableGuard(this.#folder, this.#folder, tables);
    const isDue = (table: TableFile): boolean =>
      (chosen.has(table) || holdsDead(table)) && !meetsDamage(() => guard.verifyTable(table));
    for (const run of runsOf(tables, isDue)) {
      await this.#sweep([run[0].first, run.reduce((last, table) => Math.max(last, table.last), 0)]);
    }
  }

  async #sweep([first, last]: IdRange): Promise<void> {
    for (const gap of this.#gaps) {
      if (gap[0] > last || gap[1] < first) continue;
      await this.#db.clear(keysOf([Math.max(gap[0], first), Math.min(gap[1], last)]));
    }
    // LevelDB rewrites only tables that newer keys overlap, so delete a key that never exists at each end.
    const ends = [recordKey(first, PAST_LAST_RECORD), recordKey(last, PAST_LAST_RECORD)];
    await this.#db.batch(ends.map((key) => ({ type: 'del', key })));
    const { gte, lte } = keysOf([first, last]);
    await flush(this.#folder, this.#db, gte, lte);
  }
}

function keysOf([first, last]: IdRange): { gte: Buffer; lte: Buffer } {
  return { gte: recordKey(first, 0), lte: recordKey(last, PAST_LAST_RECORD) };
}

function runsOf(tables: readonly TableFile[], test: (table: TableFile) => boolean): TableFile[][] {
  const runs: TableFile[][] = [[]];
  for (const table of tables) {
    if (test(table)) runs[runs.length - 1].push(table);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}
