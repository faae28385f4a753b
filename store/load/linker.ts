/**
 * Joins encoded segments to a store, in document order: it numbers them, gives their paths keys, adds their counts to
 * the summary, and closes the nodes that earlier segments left open.
 */
import { TwigError } from '../../errors.js';
import type { SummaryBuilder } from '../../summary/builder.js';
import { limitError, MAX_PATHS } from '../../xml/limits.js';
import { ELEMENT, type NodeKind } from '../../xml/node-kind.js';
import { completeSegment, type EncodedSegment } from '../segments/encoding/encoded-segment.js';
import { MAX_SPAN, type NewSegment, type SegmentInfo } from '../segments/segment.js';
import { OpenDocument } from './open-document.js';

export class Linker {
  /** The `openEnds` of a segment are filled in when its document has ended. */
  readonly segments: SegmentInfo[] = [];
  /** The numbers of segments that were handed out, and then taken back. */
  readonly abandoned: number[] = [];
  readonly #summary: SummaryBuilder;
  /** Outermost first: where the end of each open node belongs. */
  #open: { readonly ends: number[]; readonly index: number }[] = [];
  #document: OpenDocument | null = null;

  constructor(
    summary: SummaryBuilder,
    public nextSegment: number,
    public nextPre: number,
  ) {
    this.#summary = summary;
  }

  /** Null for a partial tree that only closes nodes. */
  link(encoded: EncodedSegment): NewSegment | null {
    const base = this.nextPre;
    const end = base + encoded.nodes;
    if (encoded.openNodes > 0) this.#document ??= new OpenDocument(this.#summary, base, this.segments.length);
    if (this.#document !== null && end - this.#document.pre > MAX_SPAN) {
      throw new TwigError('LIMIT_EXCEEDED', `A document has more than ${MAX_SPAN} nodes. Split it into several.`);
    }
    const keys = this.#keysOf(encoded);
    this.#document?.countAcrossCuts(encoded, keys, base);
    this.#addToSummary(encoded, keys);

    for (const closedEnd of encoded.closedEnds) {
      const { ends, index } = this.#open.pop()!;
      ends[index] = base + closedEnd;
    }
    const openEnds: number[] = [];
    for (let index = 0; index < encoded.openNodes; index++) {
      openEnds.push(end);
      this.#open.push({ ends: openEnds, index });
    }
    if (this.#open.length === 0) this.#document = null;

    if (encoded.nodes === 0) return null;
    const segment = completeSegment(encoded.blocks, keys, { id: this.nextSegment++, base, end, openEnds });
    this.segments.push(segment.info);
    this.nextPre = end;
    return segment;
  }

  /** Takes back all of the document that is still open, if there is one. */
  abandonDocument(): void {
    const document = this.#document;
    if (document === null) return;
    document.subtractFromSummary();
    for (const { id } of this.segments.splice(document.firstSegment)) this.abandoned.push(id);
    this.nextPre = document.pre;
    this.#document = null;
    this.#open = [];
  }

  /** A path with no nodes is an open ancestor, or all that is left of a discarded document. The latter gets no key. */
  #keysOf({ paths, blocks }: EncodedSegment): Int32Array {
    const keys = new Int32Array(paths.size);
    for (let path = 1; path < paths.size; path++) {
      const empty = blocks.count[path] === 0;
      if (empty && (this.#document === null || paths.kind[path] !== ELEMENT)) continue;
      const uri = paths.strings[paths.uri[path]];
      const local = paths.strings[paths.local[path]];
      const prefix = paths.strings[paths.label[path]];
      keys[path] = this.#summary.child(keys[paths.parent[path]], paths.kind[path] as NodeKind, uri, local, prefix);
    }
    return keys;
  }

  #addToSummary({ blocks: { count, holders, first } }: EncodedSegment, keys: Int32Array): void {
    const summary = this.#summary;
    for (let path = 0; path < keys.length; path++) {
      if (count[path] > 0) summary.add(keys[path], count[path], holders[path], this.nextPre + first[path]);
    }
    if (summary.keyLimit <= MAX_PATHS) return;
    let live = 0;
    for (let key = 1; key < summary.keyLimit; key++) if (summary.count(key) > 0) live++;
    if (live > MAX_PATHS) throw limitError('paths');
  }
}
