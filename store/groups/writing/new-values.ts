/** A segment in which some leaves have other values. Only the blocks of their paths are encoded again. */
import { lowerBound } from '../../../basics/search.js';
import type { Summary } from '../../../summary/summary.js';
import { BLOCK_SIZES, IDS, PATH, ROW_FIELDS, START, SYNOPSIS, VALUES } from '../../segments/block-table.js';
import { SegmentEncoder } from '../../segments/encoding/segment-encoder.js';
import { hasSubtree } from '../../segments/id-block.js';
import type { BlockRef } from '../block-ref.js';
import type { PlacedSegment } from './placed-segment.js';
import { copySegment, type OldSegment } from './rewrite.js';

/** `values` are by position. */
export function withNewValues(
  segment: OldSegment,
  summary: Summary,
  values: ReadonlyMap<number, string>,
  positions: readonly number[],
  compress: boolean,
): PlacedSegment {
  const { base, decoder } = segment;
  const encoder = new SegmentEncoder(BLOCK_SIZES, compress);
  const changed = segment.paths.filter(({ key, blocks }) => {
    const kind = summary.kind[summary.pathOfKey(key)];
    const mayHoldOne = ({ firstPre, lastPre }: BlockRef): boolean =>
      positions[lowerBound(positions, firstPre)] <= lastPre;
    const holdsOne = (block: BlockRef): boolean =>
      decoder.ids(block, kind).pres.some((offset) => values.has(block.firstPre + offset));
    if (hasSubtree(kind) || !blocks.some((block) => mayHoldOne(block) && holdsOne(block))) return false;

    // Where the path hangs does not show in its blocks. The encoder numbers paths from 1, as they are asked for.
    const path = encoder.childPath(0, kind, { uri: '', local: String(key) });
    for (const block of blocks) {
      const [ids, old] = [decoder.ids(block, kind), decoder.values(block, kind)];
      for (let index = 0; index < block.count; index++) {
        const pre = ids.pre(index);
        encoder.placeNode(
          path,
          pre - base,
          pre - base + 1,
          ids.label(index),
          Buffer.from(values.get(pre) ?? old.value(index)),
        );
      }
    }
    return true;
  });

  const rest = copySegment({ ...segment, paths: segment.paths.filter((path) => !changed.includes(path)) }, compress);
  const { rows, parts } = encoder.finish().blocks;
  for (let row = 0; row < rows.length; row += ROW_FIELDS) {
    rows[row + PATH] += rest.keys.length - 1;
    for (const part of [IDS, VALUES, SYNOPSIS]) rows[row + part + START] += rest.blocks.parts.length;
  }
  return {
    ...rest,
    keys: Int32Array.from([...rest.keys, ...changed.map(({ key }) => key)]),
    holders: Int32Array.from([...rest.holders, ...changed.map(({ holders }) => holders)]),
    blocks: { rows: Int32Array.from([...rest.blocks.rows, ...rows]), parts: Buffer.concat([rest.blocks.parts, parts]) },
  };
}
