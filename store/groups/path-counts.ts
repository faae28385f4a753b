/** The shares that groups have in the summary, read from their directories alone. They add up exactly. */
import type { RecordSource } from '../records.js';
import { Directory } from './directory.js';
import type { GroupInfo } from './group.js';

export function forEachPathCount(
  source: RecordSource,
  group: GroupInfo,
  visit: (key: number, count: number, holders: number, first: number) => void,
): void {
  const directory = new Directory(source, group);
  for (let row = 0; row < directory.rows; row++) {
    const blocks = directory.blocks(row);
    const last = blocks[blocks.length - 1];
    visit(directory.key(row), last.start + last.count, directory.holders(row), blocks[0].firstPre);
  }
}

/** The `pre` of the first node of each of these paths that the ordered groups hold. */
export function findFirsts(
  source: RecordSource,
  groups: readonly GroupInfo[],
  keys: Iterable<number>,
): Map<number, number> {
  const wanted = new Set(keys);
  const firsts = new Map<number, number>();
  for (let i = 0; i < groups.length && wanted.size > 0; i++) {
    const directory = new Directory(source, groups[i]);
    for (let row = 0; row < directory.rows; row++) {
      if (wanted.delete(directory.key(row))) firsts.set(directory.key(row), directory.blocks(row)[0].firstPre);
    }
  }
  return firsts;
}
