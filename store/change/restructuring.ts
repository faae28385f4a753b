/**
 * Writes changed documents anew, in their old place in the order. The order is that of positions, and new nodes get
 * unused ones. So everything from the first changed group on moves past the store's end. For a group with no changed
 * document that is only a new row in the catalog, since its blocks and its directory count from its own start.
 */
import { partitionPoint } from '../../basics/search.js';
import type { SummaryBuilder } from '../../summary/builder.js';
import type { XmlHandler } from '../../xml/handler.js';
import { DEFAULT_CHUNK_SIZE } from '../../xml/options.js';
import type { DocumentEntry } from '../catalog/name-index.js';
import type { Span } from '../groups/directory.js';
import { groupIndexAt, type GroupInfo } from '../groups/group.js';
import { forEachPathCount } from '../groups/path-counts.js';
import { nodesIn } from '../groups/stored-segment.js';
import { writeGroup } from '../groups/writing/grouper.js';
import { copySegment, oldSegmentsOf, type OldSegment } from '../groups/writing/rewrite.js';
import { Linker } from '../load/linker.js';
import { grouperFor } from '../load/load.js';
import { DocumentWriter, type Declared } from './document-writer.js';
import type { Transaction } from './transaction.js';

export interface NewContent {
  /** The `pre` of each changed document, with roughly the number of nodes that it gains. */
  readonly changed: ReadonlyMap<number, number>;
  declared(pre: number): Declared;
  /** Gives the events of a document, changed or not. Between its steps, groups are written. */
  write(pre: number, out: XmlHandler): Iterable<void>;
  /** Awaited often. It may throw to stop the change. */
  pause(): Promise<void>;
  /** The size of segments, for tests. */
  readonly chunkSize?: number;
}

export class Restructuring {
  /** Those that have moved, in order. */
  readonly documents: DocumentEntry[] = [];
  readonly #transaction: Transaction;
  readonly #summary: SummaryBuilder;
  readonly #content: NewContent;
  readonly #old: readonly DocumentEntry[];
  readonly #linker: Linker;
  readonly #writer: DocumentWriter;

  /** `old` are all documents, in order. */
  constructor(transaction: Transaction, summary: SummaryBuilder, old: readonly DocumentEntry[], content: NewContent) {
    const { compresses, newId, base } = transaction;
    this.#transaction = transaction;
    this.#summary = summary;
    this.#content = content;
    this.#old = old;
    this.#linker = new Linker(summary, grouperFor(content, compresses, newId), base.nextPre);
    this.#writer = new DocumentWriter(this.#linker, compresses, content.chunkSize ?? DEFAULT_CHUNK_SIZE);
  }

  get nextPre(): number {
    return this.#linker.nextPre;
  }

  /** Gives all groups of the new state, and brings the summary up to it. */
  async run(): Promise<GroupInfo[]> {
    const { source, base } = this.#transaction;
    const changed = this.#old.filter(({ pre }) => this.#content.changed.has(pre));
    const isChanged = ({ base, end }: Span): boolean => changed[groupIndexAt(changed, base)]?.pre < end;
    const first = base.groups.findIndex(isChanged);
    // Counted again in their new order, the nodes also give each path its true first one.
    for (const group of base.groups.slice(first)) {
      forEachPathCount(source, group, (key, count, holders) => this.#summary.add(key, -count, -holders, 0));
    }

    const moved: GroupInfo[] = [];
    for (const group of base.groups.slice(first)) {
      if (!isChanged(group)) moved.push(await this.#moveGroup(group));
      else
        for (const segment of oldSegmentsOf(source, group))
          await (isChanged(segment) ? this.#writeAnew(segment) : this.#moveSegment(segment));
      await this.#content.pause();
    }
    await this.#endGroup();
    await this.#transaction.settle();
    return [...base.groups.slice(0, first), ...moved, ...this.#linker.grouper.groups].sort((a, b) => a.base - b.base);
  }

  #documentsStartingIn({ base, end }: Span): DocumentEntry[] {
    const indexFrom = (position: number): number =>
      partitionPoint(0, this.#old.length, (at) => this.#old[at].pre < position);
    return this.#old.slice(indexFrom(base), indexFrom(end));
  }

  /** Gives the stretch the next positions, and returns by how many it has moved. */
  #place(stretch: Span): number {
    const shift = this.#linker.nextPre - stretch.base;
    this.#linker.nextPre = stretch.end + shift;
    for (const entry of this.#documentsStartingIn(stretch))
      this.documents.push({ ...entry, pre: entry.pre + shift, end: entry.end + shift });
    return shift;
  }

  async #moveGroup(group: GroupInfo): Promise<GroupInfo> {
    await this.#endGroup();
    const shift = this.#place(group);
    const moved = {
      ...group,
      base: group.base + shift,
      end: group.end + shift,
      openEnds: group.openEnds.map((end) => end + shift),
    };
    forEachPathCount(this.#transaction.source, moved, (key, count, holders, first) =>
      this.#summary.add(key, count, holders, first),
    );
    return moved;
  }

  async #moveSegment(segment: OldSegment): Promise<void> {
    await this.#endSegment();
    const shift = this.#place(segment);
    for (const path of segment.paths)
      this.#summary.add(path.key, nodesIn(path), path.holders, path.blocks[0].firstPre + shift);
    const copy = copySegment(segment, this.#transaction.compresses);
    const openNodes = copy.openNodes.map(({ end }) => ({ end: end + shift }));
    await writeGroup(
      this.#transaction,
      this.#linker.grouper.add({ ...copy, base: copy.base + shift, end: copy.end + shift, openNodes }),
    );
  }

  async #writeAnew(segment: Span): Promise<void> {
    const [content, writer] = [this.#content, this.#writer];
    for (const entry of this.#documentsStartingIn(segment)) {
      const nodes = entry.end > segment.end ? Infinity : entry.end - entry.pre + (content.changed.get(entry.pre) ?? 0);
      const pre = writer.position;
      writer.startDocument(entry.name, content.declared(entry.pre), nodes);
      const writing = content.write(entry.pre, writer)[Symbol.iterator]();
      while (!writing.next().done) await this.#writeComplete();
      writer.endDocument();
      this.documents.push({ ...entry, pre, end: writer.position });
    }
  }

  async #writeComplete(): Promise<void> {
    for (const group of this.#writer.take()) await writeGroup(this.#transaction, group);
    await this.#content.pause();
  }

  #endSegment(): Promise<void> {
    this.#writer.endSegment();
    return this.#writeComplete();
  }

  async #endGroup(): Promise<void> {
    await this.#endSegment();
    await writeGroup(this.#transaction, this.#linker.grouper.finish());
  }
}
