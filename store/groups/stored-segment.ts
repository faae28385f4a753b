/** A group taken apart into its segments again, which is what rewriting and verifying work on. */
import { corrupt } from '../damage.js';
import type { BlockRef } from './block-ref.js';
import type { Directory, Span } from './directory.js';
import { groupIndexAt } from './group.js';

/** One path's share of a segment. */
export interface PathBlocks {
  readonly key: number;
  /** The parents that have their first child on this path in this segment. */
  holders: number;
  readonly blocks: BlockRef[];
}

export interface StoredSegment extends Span {
  /** In order of key. */
  readonly paths: PathBlocks[];
}

export function segmentsOf(directory: Directory): StoredSegment[] {
  const segments = directory.segments().map((span): StoredSegment => ({ ...span, paths: [] }));
  for (let row = 0; row < directory.rows; row++) {
    const key = directory.key(row);
    if (row > 0 && directory.key(row - 1) >= key) throw corrupt('a directory is out of order');
    const blocks = directory.blocks(row);
    // What the blocks do not account for was not known when they were written, and concerns the first.
    blocks[0].holders += blocks.reduce((rest, { holders }) => rest - holders, directory.holders(row));
    for (const block of blocks) {
      const segment: StoredSegment | undefined = segments[groupIndexAt(segments, block.lastPre)];
      if (!(segment?.base <= block.firstPre)) throw corrupt('a block lies in no segment');
      if (segment.paths.at(-1)?.key !== key) segment.paths.push({ key, holders: 0, blocks: [] });
      const share = segment.paths[segment.paths.length - 1];
      share.holders += block.holders;
      share.blocks.push(block);
    }
  }
  return segments;
}

export function nodesIn({ blocks }: PathBlocks): number {
  return blocks.reduce((sum, { count }) => sum + count, 0);
}

export function documentsIn({ paths }: StoredSegment): number {
  return paths[0]?.key === 0 ? nodesIn(paths[0]) : 0;
}
