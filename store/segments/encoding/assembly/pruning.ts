/**
 * Drops nodes from a finished segment, and numbers the rest without gaps. A node that stays takes its ancestors and their
 * namespace declarations with it. A node that is still open stays, since a later segment may need it as an ancestor.
 */
import { Region, REGION_BYTES } from '../../../../xml/assembly/memory';
import { NAMESPACE, pathAt } from './paths';
import { closedEnds, NODE_BYTES, nodeAt, nodeCount, truncate } from './tree';

// The numbers of ../segment-encoder.ts.
const KEEP_NONE: u8 = 0;
const KEEP_FIRST: u8 = 1;

/** A node that the walk is inside of. */
@unmanaged
class Ancestor {
  /** Its number before it is moved, and then after. */
  node: i32 = 0;
  /** In the old numbers. Negative if it ends in a later segment. */
  end: i32 = 0;
}

const ancestors = changetype<Region>(memory.data(REGION_BYTES));
/** How many nodes have been moved to the front, and how many of the ancestors are among them. */
let kept = 0;
let keptAncestors = 0;

function ancestorAt(depth: i32): Ancestor {
  return changetype<Ancestor>(ancestors.start + <usize>depth * offsetof<Ancestor>());
}

function ancestorCount(): i32 {
  return <i32>(ancestors.length / offsetof<Ancestor>());
}

/** `choices` is the address of a byte for each path. Call after `markOpenNodes`. */
export function prune(choices: usize): void {
  const count = nodeCount();
  kept = keptAncestors = 0;
  ancestors.length = 0;
  let closed = closedEnds.start;
  for (let number = 0; number <= count; number++) {
    leaveAncestors(number);
    for (; closed < closedEnds.end && load<i32>(closed) == number; closed += 4) store<i32>(closed, kept);
    if (number == count) break;
    const node = nodeAt(number);
    const choice = load<u8>(choices + node.path);
    const stays = choice != KEEP_NONE || node.end < 0;
    if ((!stays && node.end == number + 1) || pathAt(node.path).kind == NAMESPACE) continue;
    const ancestor = changetype<Ancestor>(ancestors.push(offsetof<Ancestor>()));
    ancestor.node = number;
    ancestor.end = node.end;
    if (choice == KEEP_FIRST) store<u8>(choices + node.path, KEEP_NONE);
    if (stays) keepAncestors(count);
  }
  truncate(kept);
}

function leaveAncestors(number: i32): void {
  for (let depth = ancestorCount() - 1; depth >= 0 && ancestorAt(depth).end == number; depth--) {
    if (depth < keptAncestors) {
      nodeAt(ancestorAt(depth).node).end = kept;
      keptAncestors = depth;
    }
    ancestors.length -= offsetof<Ancestor>();
  }
}

/** No node is moved to a higher number, so those that have yet to move are intact. */
function keepAncestors(count: i32): void {
  for (; keptAncestors < ancestorCount(); keptAncestors++) {
    const ancestor = ancestorAt(keptAncestors);
    let next = ancestor.node + 1;
    ancestor.node = move(ancestor.node);
    for (; next < count && pathAt(nodeAt(next).path).kind == NAMESPACE; next++) nodeAt(move(next)).end = kept;
  }
}

function move(from: i32): i32 {
  if (from != kept) memory.copy(changetype<usize>(nodeAt(kept)), changetype<usize>(nodeAt(from)), NODE_BYTES);
  nodeAt(kept).pre = kept;
  return kept++;
}

/** The number of the first document node from this one on. */
export function nextDocument(number: i32): i32 {
  while (nodeAt(number).path != 0) number++;
  return number;
}
