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

/** Consecutive nodes whose paths have local numbers: a segment, or all that another machine has loaded of a share. */
export type NodeRun = Pick<EncodedSegment, 'nodes' | 'paths' | 'counts' | 'closedEnds' | 'openNodes'>;

export class Linker {
  /** After `continueDocument`: the `end` of each node from before its start that has closed, innermost first. */
  readonly closedBefore: number[] = [];
  /** By key, the position of the last node. */
  readonly lasts: number[] = [];
  readonly #summary: SummaryBuilder;
  /** Outermost first. */
  #open: OpenNode[] = [];
  #document: OpenDocument | null = null;
  #continues = false;

  constructor(
    summary: SummaryBuilder,
    readonly grouper: Grouper,
    public nextPre: number,
  ) {
    this.#summary = summary;
  }

  get openNodes(): number {
    return this.#open.length;
  }

  /** Call first, if the segments are a stretch from the middle of a document. */
  continueDocument(): void {
    this.#document = new OpenDocument(this.#summary, this.nextPre - 1);
    this.#continues = true;
  }

  /** Returns the group that is now complete, if there is one. */
  link(encoded: EncodedSegment): NewGroup | null {
    const { counts, blocks } = encoded;
    const { base, keys, openNodes } = this.place(encoded);
    // A partial tree may only close nodes.
    if (encoded.nodes === 0) return null;
    const end = this.nextPre;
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

  /** Gives the nodes their positions and keys. It corrects their holders. */
  place(run: NodeRun): { base: number; keys: Int32Array; openNodes: OpenNode[] } {
    const base = this.nextPre;
    if (run.openNodes > 0) this.#document ??= new OpenDocument(this.#summary, base);
    const keys = this.#keysOf(run);
    this.#document?.countAcrossCuts(run, keys, base);
    this.#addToSummary(run, keys);

    for (const closedEnd of run.closedEnds) {
      if (this.#open.length > 0) this.#open.pop()!.end = base + closedEnd;
      else this.closedBefore.push(base + closedEnd);
    }
    const openNodes = Array.from({ length: run.openNodes }, () => ({ end: Infinity }));
    for (const node of openNodes) this.#open.push(node);
    if (this.#open.length === 0 && !this.#continues) this.#document = null;
    this.nextPre = base + run.nodes;
    return { base, keys, openNodes };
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
  #keysOf({ paths, counts }: NodeRun): Int32Array {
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

  #addToSummary({ counts: { count, holders, first, last } }: NodeRun, keys: Int32Array): void {
    const summary = this.#summary;
    for (let path = 0; path < keys.length; path++) {
      if (count[path] === 0) continue;
      summary.add(keys[path], count[path], holders[path], this.nextPre + first[path]);
      this.lasts[keys[path]] = this.nextPre + last[path];
    }
    if (summary.keyLimit <= MAX_PATHS) return;
    let live = 0;
    for (let key = 1; key < summary.keyLimit; key++) if (summary.count(key) > 0) live++;
    if (live > MAX_PATHS) throw limitError('paths');
  }
}
