/**
 * The nodes of a segment in document order, before they are sorted into blocks. Both parsers build it through these
 * functions, and can take turns in one segment. Undoing is a truncation.
 */
import { Region, REGION_BYTES } from '../../../../xml/assembly/memory';
import { EMPTY, Name } from './names';
import { childPath, ELEMENT, pathAt, pathCount, resetPaths, textPath, truncatePaths } from './paths';

@unmanaged
export class Node {
  path: i32 = 0;
  /** From the segment's base. */
  pre: i32 = 0;
  /** For a node that ends in a later segment: -1 minus its index in `openEnds`. */
  end: i32 = 0;
  label: Name = EMPTY;
  /** An offset in `values`. */
  valueStart: usize = 0;
  valueLength: usize = 0;
}

export const NODE_BYTES = offsetof<Node>();

/** In the place of a node's number: it began in an earlier segment. */
const INHERITED = -1;

const nodes = changetype<Region>(memory.data(REGION_BYTES));
export const values = changetype<Region>(memory.data(REGION_BYTES));
/** The numbers of the open nodes, outermost first. */
const open = changetype<Region>(memory.data(REGION_BYTES));
/** The `end` of each inherited node that has closed, innermost first. */
export const closedEnds = changetype<Region>(memory.data(REGION_BYTES));
let count = 0;
/** The path of the innermost open node. */
let openPath = 0;

export function nodeAt(node: i32): Node {
  return changetype<Node>(nodes.start + <usize>node * NODE_BYTES);
}

export function nodeCount(): i32 {
  return count;
}

export function openCount(): i32 {
  return <i32>(open.length / 4);
}

export function reset(): void {
  truncate(0);
  values.length = closedEnds.length = 0;
  resetPaths();
}

/** Makes room for what so much XML may hold. Memory that is never touched costs nothing, unlike growing by steps. */
export function expect(xmlBytes: usize): void {
  nodes.reserve((xmlBytes / 8) * NODE_BYTES);
  values.reserve(xmlBytes);
}

/** Keeps the first `kept` nodes, none of which is open. Paths stay. */
export function truncate(kept: i32): void {
  count = kept;
  nodes.length = <usize>kept * NODE_BYTES;
  open.length = 0;
  openPath = 0;
}

/** Adds a node with no children, and returns its number, which is also its `pre`. */
export function addNode(path: i32, label: Name, valueStart: usize, valueLength: usize): i32 {
  const node = changetype<Node>(nodes.push(NODE_BYTES));
  const number = count++;
  node.path = path;
  node.pre = number;
  node.end = number + 1;
  node.label = label;
  node.valueStart = valueStart;
  node.valueLength = valueLength;
  return number;
}

/** Adds a child to the innermost open node, and returns its path. */
export function addLeaf(kind: i32, uri: Name, local: Name, prefix: Name, valueStart: usize, valueLength: usize): i32 {
  const path = childPath(openPath, kind, uri, local);
  addNode(path, prefix, valueStart, valueLength);
  return path;
}

export function addText(valueStart: usize, valueLength: usize): void {
  addNode(textPath(openPath), EMPTY, valueStart, valueLength);
}

export function openDocument(nameStart: usize, nameLength: usize): i32 {
  const node = addNode(0, EMPTY, nameStart, nameLength);
  store<i32>(open.push(4), node);
  return node;
}

export function continueDocument(): void {
  store<i32>(open.push(4), INHERITED);
}

export function openAncestor(uri: Name, local: Name): void {
  openPath = childPath(openPath, ELEMENT, uri, local);
  store<i32>(open.push(4), INHERITED);
}

export function startElement(uri: Name, local: Name, prefix: Name): void {
  openPath = childPath(openPath, ELEMENT, uri, local);
  store<i32>(open.push(4), addNode(openPath, prefix, 0, 0));
}

/** Ends the innermost open element or document. */
export function endNode(): void {
  // After a defect, the trees that follow may be nonsense.
  if (open.length == 0) return;
  open.length -= 4;
  const node = load<i32>(open.end);
  if (node == INHERITED) store<i32>(closedEnds.push(4), count);
  else nodeAt(node).end = count;
  openPath = pathAt(openPath).parent;
}

/** Marks the segment's own nodes that are still open as ending in a later segment, and returns how many they are. */
export function markOpenNodes(): i32 {
  let marked = 0;
  for (let at = open.start; at < open.end; at += 4) {
    if (load<i32>(at) != INHERITED) nodeAt(load<i32>(at)).end = -1 - marked++;
  }
  return marked;
}

const savedOpen = changetype<Region>(memory.data(REGION_BYTES));
let savedCount = 0;
let savedPaths = 0;
let savedOpenPath = 0;
let savedValues: usize = 0;
let savedClosedEnds: usize = 0;

export function save(): void {
  savedCount = count;
  savedPaths = pathCount();
  savedOpenPath = openPath;
  savedValues = values.length;
  savedClosedEnds = closedEnds.length;
  savedOpen.length = 0;
  memory.copy(savedOpen.push(open.length), open.start, open.length);
}

/** Goes back to the state at `save`. Nodes that are open again keep a wrong `end` until they end or are marked. */
export function restore(): void {
  truncate(savedCount);
  truncatePaths(savedPaths);
  openPath = savedOpenPath;
  values.length = savedValues;
  closedEnds.length = savedClosedEnds;
  memory.copy(open.push(savedOpen.length), savedOpen.start, savedOpen.length);
}
