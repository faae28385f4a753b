/** The unchanged parts of a stored document, which are stretches of positions, gathered by Reconstruct. */
import type { StoredNode } from '../../store/read/stored-node.js';
import type { Piece } from '../../xquery/update/pieces.js';
import { isInTag } from '../../xml/node-kind.js';
import type { Gatherer } from '../gather/gatherer.js';
import type { PathReaders } from '../gather/path-reader.js';
import { Reconstruct } from '../gather/reconstruct.js';

export class KeptRanges {
  readonly gatherer: Gatherer;
  /** The position of the node in the gatherer's slot `from`. */
  #start = 0;

  constructor(readonly readers: PathReaders) {
    this.gatherer = new Reconstruct(readers);
  }

  /** Its ranges follow, in document order. */
  startDocument({ ordinal, order }: StoredNode): void {
    this.gatherer.start({ kind: 'nodes', length: 1, paths: Int32Array.of(0), ordinals: Int32Array.of(ordinal) }, 0, 1);
    this.#start = order;
  }

  /** The runs of slots that hold a piece's nodes. Each is valid until the next is asked for. */
  *slotsOf({ parent, after, before }: Piece & { kind: 'keep' }): Generator<[from: number, to: number]> {
    const { gatherer } = this;
    const end = before ? before.order : (parent as StoredNode).end;
    let position = after ? (after as StoredNode).end : parent.order + 1;
    for (let inTag = after === null; position < end;) {
      while (position >= this.#start + gatherer.to - gatherer.from) {
        this.#start += gatherer.to - gatherer.from;
        gatherer.advance();
      }
      const from = gatherer.from + position - this.#start;
      const to = Math.min(gatherer.to, from + end - position);
      inTag &&= isInTag(this.readers.all[gatherer.readerIds[from]].kind);
      if (!inTag) yield [from, to];
      position += inTag ? 1 : to - from;
    }
  }
}
