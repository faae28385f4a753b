/**
 * Finds a document by name at a cost that hardly grows with their number. Each commit adds a *run*: a hash table
 * of the names that it added or removed, one bucket a record. Newer runs override older ones. A new run absorbs those
 * that are not much larger, so there are O(log n) runs and a name is rewritten O(log n) times.
 */

import { crc32 } from 'node:zlib';
import type { NameRun } from './catalog.js';
import { readMirrored } from '../mirrored.js';
import type { RecordSource } from '../records.js';

export interface DocumentEntry {
  readonly name: string;
  /** The structural ID of its document node. */
  readonly pre: number;
  readonly end: number;
  /** The size of the XML that was loaded. */
  readonly bytes: number;
}

/** Null stands for a removal. */
export type NameChanges = Map<string, DocumentEntry | null>;

type Row = [name: string, pre: number, end: number, bytes: number] | [removedName: string];

const BUCKET_ENTRIES = 128;

function bucketOf(name: string, buckets: number): number {
  return crc32(name) % buckets;
}

export class NameIndex {
  readonly #source: RecordSource;
  readonly #runs: readonly NameRun[];
  readonly #buckets: NameChanges[][];

  constructor(source: RecordSource, runs: readonly NameRun[]) {
    this.#source = source;
    this.#runs = runs;
    this.#buckets = runs.map(() => []);
  }

  find(name: string): DocumentEntry | undefined {
    for (let index = this.#runs.length - 1; index >= 0; index--) {
      const run = this.#runs[index];
      const bucket = bucketOf(name, run.records);
      const entry = (this.#buckets[index][bucket] ??= this.#readBucket(run, bucket, new Map())).get(name);
      if (entry !== undefined) return entry ?? undefined;
    }
    return undefined;
  }

  /** In load order. */
  all(): DocumentEntry[] {
    const entries = [...this.#readRuns(0).values()].filter((entry) => entry !== null);
    return entries.sort((a, b) => a.pre - b.pre);
  }

  /** The runs that stay, and the content of the run that follows them. */
  withChanges(changes: NameChanges, mergeAll: boolean): { kept: NameRun[]; entries: number; records: Buffer[] } {
    let keep = this.#runs.length;
    for (let size = changes.size; keep > 0 && (mergeAll || this.#runs[keep - 1].entries <= 2 * size);) {
      size += this.#runs[--keep].entries;
    }
    const merged = this.#readRuns(keep);
    for (const [name, entry] of changes) merged.set(name, entry);
    const rows: Row[] = [];
    for (const [name, entry] of merged) {
      if (entry !== null) rows.push([name, entry.pre, entry.end, entry.bytes]);
      else if (keep > 0) rows.push([name]);
    }
    const buckets = Array.from({ length: Math.ceil(rows.length / BUCKET_ENTRIES) }, (): Row[] => []);
    for (const row of rows) buckets[bucketOf(row[0], buckets.length)].push(row);
    const records = buckets.map((bucket) => Buffer.from(JSON.stringify(bucket)));
    return { kept: this.#runs.slice(0, keep), entries: rows.length, records };
  }

  #readRuns(from: number): NameChanges {
    const names: NameChanges = new Map();
    for (const run of this.#runs.slice(from)) {
      for (let bucket = 0; bucket < run.records; bucket++) this.#readBucket(run, bucket, names);
    }
    return names;
  }

  #readBucket(run: NameRun, bucket: number, into: NameChanges): NameChanges {
    for (const row of JSON.parse(readMirrored(this.#source, run, bucket).toString()) as Row[]) {
      into.set(row[0], row.length === 1 ? null : { name: row[0], pre: row[1], end: row[2], bytes: row[3] });
    }
    return into;
  }
}
