/** The next state of a store while a change builds it: its segments, summary and names, kept in step. */

import { SummaryBuilder } from '../../summary/builder.js';
import { encodeSummary } from '../../summary/encodings/binary.js';
import type { Summary } from '../../summary/summary.js';
import { readSummary } from '../catalog/catalog.js';
import { type DocumentEntry, type NameChanges, NameIndex } from '../catalog/name-index.js';
import { isDamage } from '../damage.js';
import { findFirsts, forEachPathCount } from '../segments/path-counts.js';
import { planMerges, rewriteSegments } from '../segments/rewrite.js';
import { type SegmentInfo, segmentIndexAt } from '../segments/segment.js';
import type { Transaction } from './transaction.js';

/** Loads of one small document each are merged as they pile up: first the tiny segments, then the results of that. */
const TIER_BYTES = [16 << 10, 256 << 10];
const SEGMENTS_PER_TIER = 32;

export class Draft {
  readonly summary: SummaryBuilder;
  /** The documents before the change. */
  readonly names: NameIndex;
  readonly #transaction: Transaction;
  readonly #baseSummary: Summary;
  readonly #nameChanges: NameChanges = new Map();
  /** The segments from before the change, or what has become of them. */
  #older: readonly SegmentInfo[];
  #added: readonly SegmentInfo[] = [];
  #nextPre: number;

  constructor(transaction: Transaction) {
    const { source, base } = transaction;
    this.#transaction = transaction;
    this.#baseSummary = readSummary(source, base);
    this.summary = SummaryBuilder.from(this.#baseSummary);
    this.names = new NameIndex(source, base.names);
    this.#older = base.segments;
    this.#nextPre = base.nextPre;
  }

  /** Takes the outcome of a load, which has written its segments and counted them in `summary`. Call it once. */
  add(segments: readonly SegmentInfo[], documents: readonly DocumentEntry[], nextPre: number): void {
    this.#added = segments;
    this.#nextPre = nextPre;
    for (const document of documents) this.#nameChanges.set(document.name, document);
  }

  /** Takes documents from before the change out. A segment that they share with others is written again. */
  async remove(documents: readonly DocumentEntry[]): Promise<void> {
    if (documents.length === 0) return;
    const { source } = this.#transaction;
    const removed = new Set(documents.map(({ pre }) => pre));
    const removalsIn = new Map<SegmentInfo, number>();
    for (const { name, pre, end } of documents) {
      if (!this.#nameChanges.has(name)) this.#nameChanges.set(name, null);
      for (let index = segmentIndexAt(this.#older, pre); this.#older[index]?.base < end; index++) {
        removalsIn.set(this.#older[index], (removalsIn.get(this.#older[index]) ?? 0) + 1);
      }
    }

    const mayLoseFirst = new Set<number>();
    const remaining: SegmentInfo[] = [];
    let untouchedPrefix = Infinity;
    for (const segment of this.#older) {
      const removals = removalsIn.get(segment);
      if (removals === undefined) {
        remaining.push(segment);
        continue;
      }
      untouchedPrefix = Math.min(untouchedPrefix, remaining.length);
      forEachPathCount(source, segment, (key, count, holders, first) => {
        if (first === this.summary.first(key)) mayLoseFirst.add(key);
        this.summary.add(key, -count, -holders, first);
      });
      // A segment that goes whole is not read, so documents with damaged blocks can be removed or replaced.
      const rest = removals < segment.documents ? await this.#rewrite([segment], removed) : null;
      if (rest === null) continue;
      remaining.push(rest);
      forEachPathCount(source, rest, (key, count, holders, first) => this.summary.add(key, count, holders, first));
    }
    this.#older = remaining;

    const keys = [...mayLoseFirst].filter((key) => this.summary.count(key) > 0);
    const later = [...remaining.slice(untouchedPrefix), ...this.#added];
    for (const [key, first] of findFirsts(source, later, keys)) this.summary.setFirst(key, first);
  }

  /** Merges all small neighbours. */
  async mergeSegments(): Promise<void> {
    await this.#merge(planMerges(this.#older));
  }

  /** Merges the small segments at the end, if there are many. */
  async mergeTail(): Promise<void> {
    for (const bytes of TIER_BYTES) {
      const tail = this.#older.slice(this.#older.findLastIndex((segment) => segment.bytes >= bytes) + 1);
      if (tail.length < SEGMENTS_PER_TIER) continue;
      try {
        await this.#merge(planMerges(tail.slice(-2 * SEGMENTS_PER_TIER)));
      } catch (error) {
        if (!isDamage(error)) throw error; // Damage to other documents is no reason to refuse new ones.
      }
    }
  }

  /** `thorough` also merges the name index, and collects all garbage. */
  async commit(thorough = false): Promise<void> {
    const transaction = this.#transaction;
    const summary = await transaction.writeMirrored([encodeSummary(this.summary.build())]);
    const { kept: names, entries, records } = this.names.withChanges(this.#nameChanges, thorough);
    if (entries > 0) names.push({ id: await transaction.writeMirrored(records), records: records.length, entries });
    const segments = [...this.#older, ...this.#added];
    await transaction.commit({ segments, summary, names, nextPre: this.#nextPre }, thorough);
  }

  async #merge(groups: readonly SegmentInfo[][]): Promise<void> {
    const successors = new Map<SegmentInfo, SegmentInfo | null>();
    for (const group of groups) {
      const merged = await this.#rewrite(group);
      group.forEach((segment, index) => successors.set(segment, index === 0 ? merged : null));
    }
    this.#older = this.#older.flatMap((segment) =>
      successors.has(segment) ? (successors.get(segment) ?? []) : segment,
    );
  }

  async #rewrite(segments: SegmentInfo[], removed?: ReadonlySet<number>): Promise<SegmentInfo | null> {
    const transaction = this.#transaction;
    const segment = rewriteSegments(transaction.source, this.#baseSummary, segments, transaction.nextObject, removed);
    if (segment === null) return null;
    await transaction.write(transaction.nextObject++, segment.records);
    return segment.info;
  }
}
