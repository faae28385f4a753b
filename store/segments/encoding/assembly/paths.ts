/** The paths of one segment, numbered as they are met, so that a parent comes before its children. The root is 0. */
import { Region, REGION_BYTES } from '../../../../xml/assembly/memory';
import { tooManyPaths } from './host';
import { EMPTY, Name } from './names';

// The numbers of xml/node-kind.ts.
export const DOCUMENT = 0;
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const COMMENT = 4;
export const PROCESSING_INSTRUCTION = 5;
export const NAMESPACE = 6;

/** ../encoded-segment.ts reads these as 32-bit numbers, in this order. */
@unmanaged
export class Path {
  parent: i32 = 0;
  kind: i32 = 0;
  uri: Name = EMPTY;
  local: Name = EMPTY;
  // These are filled in when the segment is encoded.
  count: i32 = 0;
  holders: i32 = 0;
  /** The numbers of its first and last node, and the label of the first. */
  first: i32 = 0;
  last: i32 = 0;
  label: Name = EMPTY;

  /** Its place in the nodes as they are sorted by path. */
  position: i32 = 0;
  /** The path of the text below it, or 0. */
  textChild: i32 = 0;
  /** On a path of attributes: the number of the tag that added a node last. */
  seenInTag: u32 = 0;
}

export const paths = changetype<Region>(memory.data(REGION_BYTES));
/** Paths by parent, kind and name, with linear probing. 0 is a free slot, and at least half are free. */
const slots = changetype<Region>(memory.data(REGION_BYTES));
let mask: u32 = 0;
let maxPaths = 0;

export function pathAt(path: i32): Path {
  return changetype<Path>(paths.start + <usize>path * offsetof<Path>());
}

export function pathCount(): i32 {
  return <i32>(paths.length / offsetof<Path>());
}

export function limitPaths(limit: i32): void {
  maxPaths = limit;
}

export function resetPaths(): void {
  paths.length = 0;
  append(0, DOCUMENT, EMPTY, EMPTY);
  rebuildSlots(1024);
}

export function childPath(parent: i32, kind: i32, uri: Name, local: Name): i32 {
  const known = load<i32>(slotOf(parent, kind, uri, local));
  return known != 0 ? known : addPath(parent, kind, uri, local);
}

export function textPath(parent: i32): i32 {
  const known = pathAt(parent).textChild;
  return known != 0 ? known : addPath(parent, TEXT, EMPTY, EMPTY);
}

/** Keeps the first `count` paths. Freeing slots in the reverse order of their filling breaks no run of probes. */
export function truncatePaths(count: i32): void {
  for (let number = pathCount() - 1; number >= count; number--) {
    const path = pathAt(number);
    store<i32>(slotOf(path.parent, path.kind, path.uri, path.local), 0);
    if (path.kind == TEXT) pathAt(path.parent).textChild = 0;
    paths.length -= offsetof<Path>();
  }
}

/** The address of the slot that has the path, or that would take it. */
function slotOf(parent: i32, kind: i32, uri: Name, local: Name): usize {
  const hash = (<u32>(parent * 8 + kind) * 0x9e3779b1 + local.hash + uri.hash * 31) * 0x85ebca6b;
  let slot = (hash ^ (hash >>> 15)) & mask;
  while (true) {
    const address = slots.start + slot * 4;
    const number = load<i32>(address);
    if (number == 0) return address;
    const path = pathAt(number);
    if (path.local == local && path.parent == parent && path.uri == uri && path.kind == kind) return address;
    slot = (slot + 1) & mask;
  }
}

/** Every path starts here, once a segment, so this is the place for any decision that holds for all its nodes. */
function addPath(parent: i32, kind: i32, uri: Name, local: Name): i32 {
  const number = pathCount();
  if (number > maxPaths) tooManyPaths();
  if (<u32>number * 2 > mask) rebuildSlots((mask + 1) * 2);
  append(parent, kind, uri, local);
  store<i32>(slotOf(parent, kind, uri, local), number);
  if (kind == TEXT) pathAt(parent).textChild = number;
  return number;
}

function append(parent: i32, kind: i32, uri: Name, local: Name): void {
  const path = changetype<Path>(paths.push(offsetof<Path>()));
  path.parent = parent;
  path.kind = kind;
  path.uri = uri;
  path.local = local;
  path.count = path.holders = path.first = path.textChild = 0;
  path.last = -1;
  path.label = EMPTY;
  path.seenInTag = 0;
}

function rebuildSlots(size: u32): void {
  slots.length = 0;
  memory.fill(slots.push(size * 4), 0, size * 4);
  mask = size - 1;
  for (let number = 1, count = pathCount(); number < count; number++) {
    const path = pathAt(number);
    store<i32>(slotOf(path.parent, path.kind, path.uri, path.local), number);
  }
}
