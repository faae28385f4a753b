/** A whole segment decoded, with its nodes back in document order: what rewriting and verifying start from. */
import type { Summary } from '../../summary/summary.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { corrupt } from '../damage.js';
import { BlockDecoder } from './block-decoder.js';
import type { IdBlock } from '../segments/id-block.js';
import type { ValueBlock } from '../segments/value-block.js';
import type { BlockRef } from './block-ref.js';
import type { StoredSegment } from './stored-segment.js';

export interface DecodedBlock {
  readonly path: number;
  /** Its index in the segment's `paths`. */
  readonly row: number;
  readonly ref: BlockRef;
  readonly ids: IdBlock;
  /** Null for elements. */
  readonly values: ValueBlock | null;
}

export class DecodedSegment {
  readonly blocks: DecodedBlock[] = [];

  constructor(
    decoder: BlockDecoder,
    summary: Summary,
    readonly segment: StoredSegment,
  ) {
    segment.paths.forEach(({ key, blocks }, row) => {
      const path = summary.pathOfKey(key);
      if (!(path >= 0)) throw corrupt('a segment has a path that the summary lacks');
      const kind = summary.kind[path];
      for (const ref of blocks) {
        const values = kind === ELEMENT ? null : decoder.values(ref, kind);
        this.blocks.push({ path, row, ref, ids: decoder.ids(ref, kind), values });
      }
    });
  }

  /** Visits each node, as its block and its index there, in order of `pre`. */
  forEachNode(visit: (block: DecodedBlock, index: number) => void): void {
    const { blocks } = this;
    const { base } = this.segment;
    // Each node is its position above the number of its block. A block's nodes come out in their own order.
    const sorted = new BigUint64Array(blocks.reduce((sum, { ids }) => sum + ids.count, 0));
    const halves = new Uint32Array(sorted.buffer);
    const low = new Uint32Array(BigUint64Array.of(1n).buffer).indexOf(1);
    let at = 0;
    blocks.forEach(({ ids }, number) => {
      for (let index = 0; index < ids.count; index++, at += 2) {
        halves[at + 1 - low] = ids.pre(index) - base;
        halves[at + low] = number;
      }
    });
    sorted.sort();
    const visited = new Int32Array(blocks.length);
    for (at = low; at < halves.length; at += 2) visit(blocks[halves[at]], visited[halves[at]]++);
  }
}
