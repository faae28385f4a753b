/**
 * Joins encoded segments to a store, in document order: it gives their paths keys, adds their counts to the summary,
 * closes the nodes that earlier segments left open, and passes them on to be grouped.
 */
import type { SummaryBuilder } from '../../summary/builder.js';
import { limitError, MAX_PATHS } from '../../xml/limits.js';
import { ELEMENT, type NodeKind } from '../../xml/node-kind.js';
import type { Grouper, NewGroup } from '../groups/writing/grouper.js';
import type { OpenNode } from '../groups/writing/placed-segment.js';
import type { EncodedSegment } from '../segments/encoding/encoded-segment.js';
import { OpenDocument } from './open-document.js';

export class Linker {
  readonly #summary: SummaryBuilder;
  /** Outermost first. */
  #open: OpenNode[] = [];
  #document: OpenDocument | null = null;

  constructor(
    summary: SummaryBuilder,
    readonly grouper: Grouper,
    public nextPre: number,
  ) {
    this.#summary = summary;
  }

  /** Returns the group that is now complete, if there is one. */
  link(encoded: EncodedSegment): NewGroup | null {
    const { nodes, counts, blocks } = encoded;
    const base = this.nextPre;
    if (encoded.openNodes > 0) this.#document ??= new OpenDocument(this.#summary, base);
    const keys = this.#keysOf(encoded);
    this.#document?.countAcrossCuts(encoded, keys, base);
    this.#addToSummary(encoded, keys);

    for (const closedEnd of encoded.closedEnds) this.#open.pop()!.end = base + closedEnd;
    const openNodes = Array.from({ length: encoded.openNodes }, () => ({ end: Infinity }));
    for (const node of openNodes) this.#open.push(node);
    if (this.#open.length === 0) this.#document = null;
    // A partial tree may only close nodes.
    if (nodes === 0) return null;

    const end = (this.nextPre = base + nodes);
    return this.grouper.add({
      base,
      end,
      documents: counts.count[0],
      keys,
      holders: counts.holders,
      blocks,
      openNodes,
    });
  }

  /** Takes back all of the document that is still open, if there is one. */
  abandonDocument(): void {
    const document = this.#document;
    if (document === null) return;
    document.subtractFromSummary();
    this.grouper.dropFrom(document.pre);
    this.nextPre = document.pre;
    this.#document = null;
    this.#open = [];
  }

  /** A path with no nodes is an open ancestor, or all that is left of a discarded document. The latter gets no key. */
  #keysOf({ paths, counts }: EncodedSegment): Int32Array {
    const keys = new Int32Array(paths.size);
    for (let path = 1; path < paths.size; path++) {
      const empty = counts.count[path] === 0;
      if (empty && (this.#document === null || paths.kind[path] !== ELEMENT)) continue;
      const uri = paths.strings[paths.uri[path]];
      const local = paths.strings[paths.local[path]];
      const prefix = paths.strings[paths.label[path]];
      keys[path] = this.#summary.child(keys[paths.parent[path]], paths.kind[path] as NodeKind, uri, local, prefix);
    }
    return keys;
  }

  #addToSummary({ counts: { count, holders, first } }: EncodedSegment, keys: Int32Array): void {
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
