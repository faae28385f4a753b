/** A whole segment decoded, with its nodes back in document order: what rewriting and verifying start from. */
import type { Summary } from '../../summary/summary.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { corrupt } from '../damage.js';
import { BlockDecoder } from './block-decoder.js';
import { Directory, type BlockRef } from './directory.js';
import type { IdBlock } from './id-block.js';
import type { RecordSource, SegmentInfo } from './segment.js';
import type { ValueBlock } from './value-block.js';

export interface DecodedBlock {
  readonly path: number;
  /** Its path's row in the directory. */
  readonly row: number;
  readonly ref: BlockRef;
  readonly ids: IdBlock;
  /** Null for elements. */
  readonly values: ValueBlock | null;
}

/** Decodes blocks of one segment, and reads each record once. */
export function segmentDecoder(source: RecordSource): BlockDecoder {
  const records = new Map<number, Buffer>();
  return new BlockDecoder(({ id }, record) => {
    let bytes = records.get(record);
    if (bytes === undefined) records.set(record, (bytes = source.read(id, record)));
    return bytes;
  });
}

export class DecodedSegment {
  readonly directory: Directory;
  readonly decoder: BlockDecoder;
  readonly blocks: DecodedBlock[] = [];

  constructor(source: RecordSource, summary: Summary, segment: SegmentInfo) {
    const directory = (this.directory = Directory.read(source, segment));
    const decoder = (this.decoder = segmentDecoder(source));
    for (let row = 0; row < directory.rows; row++) {
      const path = summary.pathOfKey(directory.key(row));
      if (path < 0) throw corrupt(`segment ${segment.id} has a path that the summary lacks`);
      if (row > 0 && directory.key(row - 1) >= directory.key(row)) throw corrupt('a directory is out of order');
      const kind = summary.kind[path];
      for (const ref of directory.blocks(row)) {
        const values = kind === ELEMENT ? null : decoder.values(ref, kind);
        this.blocks.push({ path, row, ref, ids: decoder.ids(ref, kind), values });
      }
    }
  }

  /** Visits each node, as its block and its index there, in order of `pre`. */
  forEachNode(visit: (block: DecodedBlock, index: number) => void): void {
    const { blocks } = this;
    const { base } = this.directory.segment;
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
