/** The next state of a store while a change builds it: its groups, summary and names, kept in step. */

import { pushAll } from '../../basics/arrays.js';
import { lowerBound } from '../../basics/search.js';
import { SummaryBuilder } from '../../summary/builder.js';
import { encodeSummary } from '../../summary/encodings/binary.js';
import type { Summary } from '../../summary/summary.js';
import { readSummary } from '../catalog/catalog.js';
import { type DocumentEntry, type NameChanges, NameIndex } from '../catalog/name-index.js';
import { isDamage } from '../damage.js';
import type { Span } from '../groups/directory.js';
import { type GroupInfo, holdsWholeDocuments, groupIndexAt } from '../groups/group.js';
import { findFirsts, forEachPathCount } from '../groups/path-counts.js';
import { documentsIn } from '../groups/stored-segment.js';
import { Grouper, writeGroup } from '../groups/writing/grouper.js';
import { withNewValues } from '../groups/writing/new-values.js';
import type { PlacedSegment } from '../groups/writing/placed-segment.js';
import { oldSegmentsOf, copySegment, encodeAgain } from '../groups/writing/rewrite.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import { runsToCopy, runsToEncodeAgain } from './merges.js';
import { Restructuring, type NewContent } from './restructuring.js';
import type { Transaction } from './transaction.js';

/** Small loads are merged as they pile up: first the tiny groups, then the results of that, and so on. */
const TIERS = [
  { bytes: 16 << 10, copies: false },
  { bytes: 256 << 10, copies: false },
  { bytes: 4 << 20, copies: true },
];
const GROUPS_PER_TIER = 32;

export class Draft {
  readonly summary: SummaryBuilder;
  /** The documents before the change. */
  readonly names: NameIndex;
  readonly #transaction: Transaction;
  readonly #baseSummary: Summary;
  readonly #nameChanges: NameChanges = new Map();
  /** The groups from before the change, or what has become of them. */
  #older: readonly GroupInfo[];
  #added: readonly GroupInfo[] = [];
  #nextPre: number;

  constructor(transaction: Transaction) {
    const { source, base } = transaction;
    this.#transaction = transaction;
    this.#baseSummary = readSummary(source, base);
    this.summary = SummaryBuilder.from(this.#baseSummary);
    this.names = new NameIndex(source, base.names);
    this.#older = base.groups;
    this.#nextPre = base.nextPre;
  }

  /** Takes the outcome of a load, which has written its groups and counted them in `summary`. Call it once. */
  add(groups: readonly GroupInfo[], documents: readonly DocumentEntry[], nextPre: number): void {
    this.#added = groups;
    this.#nextPre = nextPre;
    for (const document of documents) this.#nameChanges.set(document.name, document);
  }

  /** Takes documents from before the change out. A group that they share with others is written again. */
  async remove(documents: readonly DocumentEntry[]): Promise<void> {
    if (documents.length === 0) return;
    const { source } = this.#transaction;
    for (const { name } of documents) if (!this.#nameChanges.has(name)) this.#nameChanges.set(name, null);
    const removalsIn = overlaps(this.#older, documents);

    const mayLoseFirst = new Set<number>();
    const remaining: GroupInfo[] = [];
    let untouchedPrefix = Infinity;
    for (const group of this.#older) {
      const removals = removalsIn.get(group);
      if (removals === undefined) {
        remaining.push(group);
        continue;
      }
      untouchedPrefix = Math.min(untouchedPrefix, remaining.length);
      forEachPathCount(source, group, (key, count, holders, first) => {
        if (first === this.summary.first(key)) mayLoseFirst.add(key);
        this.summary.add(key, -count, -holders, first);
      });
      // What goes whole is not read, so documents with damaged blocks can be removed or replaced.
      if (removals.length >= group.documents) continue;
      for (const rest of await this.#write(this.#segmentsWithout(group, removals))) {
        remaining.push(rest);
        forEachPathCount(source, rest, (key, count, holders, first) => this.summary.add(key, count, holders, first));
      }
    }
    this.#older = remaining;

    const keys = [...mayLoseFirst].filter((key) => this.summary.count(key) > 0);
    const later = [...remaining.slice(untouchedPrefix), ...this.#added];
    for (const [key, first] of findFirsts(source, later, keys)) this.summary.setFirst(key, first);
  }

  *#segmentsWithout(group: GroupInfo, documents: readonly DocumentEntry[]): Generator<PlacedSegment | null> {
    const { source, compresses } = this.#transaction;
    const segments = oldSegmentsOf(source, group);
    const removalsIn = overlaps(segments, documents);
    for (const segment of segments) {
      const removals = removalsIn.get(segment);
      if (removals === undefined) yield copySegment(segment, compresses);
      else if (removals.length < documentsIn(segment)) {
        yield encodeAgain([segment], this.#baseSummary, compresses, new Set(removals.map(({ pre }) => pre)));
      }
    }
  }

  /** Gives leaves other values, which are by position. No node moves, so the summary stays as it is. */
  async changeValues(values: ReadonlyMap<number, string>, pause: () => Promise<void>): Promise<void> {
    const { source, compresses } = this.#transaction;
    const summary = this.#baseSummary;
    const positions = [...values.keys()].sort((a, b) => a - b);
    const isChanged = ({ base, end }: Span): boolean => positions[lowerBound(positions, base)] < end;
    function* segmentsOf(group: GroupInfo): Generator<PlacedSegment> {
      for (const segment of oldSegmentsOf(source, group)) {
        yield isChanged(segment)
          ? withNewValues(segment, summary, values, positions, compresses)
          : copySegment(segment, compresses);
      }
    }
    const groups: GroupInfo[] = [];
    for (const group of this.#older) {
      pushAll(groups, isChanged(group) ? await this.#write(segmentsOf(group)) : [group]);
      await pause();
    }
    this.#older = groups;
  }

  /** Writes documents anew. Each keeps its name and its place in the order. */
  async restructure(content: NewContent): Promise<void> {
    const restructuring = new Restructuring(this.#transaction, this.summary, this.names.all(), content);
    this.#older = await restructuring.run();
    this.add([], restructuring.documents, restructuring.nextPre);
  }

  /** Merges all small neighbours, and brings the segments of format 1 into groups. */
  async mergeAll(): Promise<void> {
    await this.#merge(this.#older, false);
    await this.#merge(this.#older, true);
  }

  /** Merges the small groups at the end, if there are many. */
  async mergeTail(): Promise<void> {
    for (const { bytes, copies } of TIERS) {
      const isPassed = (group: GroupInfo): boolean => group.bytes >= bytes || !holdsWholeDocuments(group);
      const tail = this.#older.slice(this.#older.findLastIndex(isPassed) + 1);
      if (tail.length < GROUPS_PER_TIER) continue;
      try {
        await this.#merge(tail.slice(-2 * GROUPS_PER_TIER), copies);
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
    const groups = [...this.#older, ...this.#added];
    await transaction.commit({ groups, summary, names, nextPre: this.#nextPre }, thorough);
  }

  async #merge(groups: readonly GroupInfo[], copies: boolean): Promise<void> {
    const successors = new Map<GroupInfo, GroupInfo[]>();
    for (const run of copies ? runsToCopy(groups) : runsToEncodeAgain(groups)) {
      const merged = await this.#write(this.#mergedSegments(run, copies));
      run.forEach((group, index) => successors.set(group, index === 0 ? merged : []));
    }
    this.#older = this.#older.flatMap((group) => successors.get(group) ?? group);
  }

  *#mergedSegments(run: readonly GroupInfo[], copies: boolean): Generator<PlacedSegment | null> {
    const { source, compresses } = this.#transaction;
    if (!copies) {
      const segments = run.flatMap((group) => oldSegmentsOf(source, group));
      yield encodeAgain(segments, this.#baseSummary, compresses);
    } else {
      for (const group of run)
        for (const segment of oldSegmentsOf(source, group)) yield copySegment(segment, compresses);
    }
  }

  async #write(segments: Iterable<PlacedSegment | null>): Promise<GroupInfo[]> {
    const transaction = this.#transaction;
    const grouper = new Grouper(BLOCK_SIZES, transaction.compresses, transaction.newId);
    for (const segment of segments) if (segment) await writeGroup(transaction, grouper.add(segment));
    await writeGroup(transaction, grouper.finish());
    await transaction.settle();
    return grouper.groups;
  }
}

/** For those of the ordered stretches that hold a part of some documents: these documents. */
function overlaps<Stretch extends Span>(
  stretches: readonly Stretch[],
  documents: readonly DocumentEntry[],
): Map<Stretch, DocumentEntry[]> {
  const found = new Map<Stretch, DocumentEntry[]>();
  for (const document of documents) {
    for (let index = groupIndexAt(stretches, document.pre); stretches[index]?.base < document.end; index++) {
      if (!found.has(stretches[index])) found.set(stretches[index], []);
      found.get(stretches[index])!.push(document);
    }
  }
  return found;
}
