/** Which neighbouring groups are worth making into fewer, and how. */
import { type GroupInfo, hasFormat1, holdsWholeDocuments } from '../groups/group.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import { MAX_SPAN } from '../segments/id-block.js';

/** A merged segment is about as large as one that a load writes, and only groups of under half of that go into one. */
const SEGMENT_BYTES = 2 << 20;

/** The runs of two or more tiny groups that would each make one segment. */
export function runsToEncodeAgain(groups: readonly GroupInfo[]): GroupInfo[][] {
  return runsBelow(SEGMENT_BYTES, groups).filter((run) => run.length > 1);
}

/** The runs whose segments should be copied into fewer groups: those of format 1, and small neighbours. */
export function runsToCopy(groups: readonly GroupInfo[]): GroupInfo[][] {
  const runs: GroupInfo[][] = [[]];
  for (const group of groups) {
    if (hasFormat1(group) || isSmall(group, BLOCK_SIZES.groupBytes)) runs[runs.length - 1].push(group);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 1 || run.some(hasFormat1));
}

function isSmall(group: GroupInfo, target: number): boolean {
  return holdsWholeDocuments(group) && group.bytes * 2 < target;
}

function runsBelow(target: number, groups: readonly GroupInfo[]): GroupInfo[][] {
  const runs: GroupInfo[][] = [[]];
  let bytes = 0;
  for (const group of groups) {
    const small = isSmall(group, target);
    const start = runs[runs.length - 1][0]?.base ?? group.base;
    if (!small || bytes + group.bytes > target || group.end - start > MAX_SPAN) {
      runs.push([]);
      bytes = 0;
    }
    if (!small) continue;
    runs[runs.length - 1].push(group);
    bytes += group.bytes;
  }
  return runs;
}
