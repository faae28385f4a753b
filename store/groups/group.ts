/**
 * A group is consecutive segments that are stored together, path by path: tens of MB, with one directory. So the catalog
 * is short, and the blocks of a path are one stretch of bytes. A document that does not fit one group shares none.
 *
 * A group is two objects. One has the blocks and their entries, which name neither paths nor positions in the store, so
 * it can be written before those are known. The other, the directory, is small and leads from a path's key to its entry.
 */
import { partitionPoint } from '../../basics/search.js';

/** What the catalog keeps about a group. */
export interface GroupInfo {
  /** The id of its directory. */
  readonly id: number;
  /** The id of its blocks. A segment of format 1 is read as a group whose two objects are one. */
  readonly blocks: number;
  /** The `pre` of its first node. */
  readonly base: number;
  /** The position after its last node. Removed documents leave gaps between `base` and `end`. */
  readonly end: number;
  /** Of the object with the blocks. */
  readonly records: number;
  /** The size of its blocks before compression. */
  readonly bytes: number;
  /** How many document nodes it holds. */
  readonly documents: number;
  readonly segments: number;
  /**
   * The `end` of each node that starts here and ends in a later group, outermost first. They are unknown when the
   * group is written, and keeping them here lets a load write all records once.
   */
  readonly openEnds: readonly number[];
}

export function hasFormat1({ id, blocks }: GroupInfo): boolean {
  return id === blocks;
}

export function holdsWholeDocuments(group: GroupInfo): boolean {
  return group.documents > 0 && group.openEnds.length === 0;
}

/** The index of the first of the ordered `groups` that ends after `pre`, or their number. */
export function groupIndexAt(groups: readonly Pick<GroupInfo, 'end'>[], pre: number): number {
  return partitionPoint(0, groups.length, (index) => groups[index].end <= pre);
}
