/** A segment's share of the summary, read from its directory alone. The shares of all segments add up exactly. */
import { Directory } from './directory.js';
import type { RecordSource, SegmentInfo } from './segment.js';

export function forEachPathCount(
  source: RecordSource,
  segment: SegmentInfo,
  visit: (key: number, count: number, holders: number, first: number) => void,
): void {
  const directory = Directory.read(source, segment);
  for (let row = 0; row < directory.rows; row++) {
    const blocks = directory.blocks(row);
    const last = blocks[blocks.length - 1];
    visit(directory.key(row), last.start + last.count, directory.holders(row), blocks[0].firstPre);
  }
}

/** The `pre` of the first node of each of these paths that the ordered segments hold. */
export function findFirsts(
  source: RecordSource,
  segments: readonly SegmentInfo[],
  keys: Iterable<number>,
): Map<number, number> {
  const wanted = new Set(keys);
  const firsts = new Map<number, number>();
  for (let i = 0; i < segments.length && wanted.size > 0; i++) {
    const directory = Directory.read(source, segments[i]);
    const take = (row: number): void => {
      if (row >= 0 && wanted.delete(directory.key(row)))
        firsts.set(directory.key(row), directory.blocks(row)[0].firstPre);
    };
    if (wanted.size < directory.rows) for (const key of wanted) take(directory.find(key));
    else for (let row = 0; row < directory.rows; row++) take(row);
  }
  return firsts;
}
