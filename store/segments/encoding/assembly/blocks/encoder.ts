/**
 * Turns the nodes in document order into per-path blocks. A range of nodes is given by two addresses in `sorted`.
 */
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';
import { EMPTY } from '../names';
import { DOCUMENT, ELEMENT, Path, pathAt, pathCount } from '../paths';
import { Node, NODE_BYTES, nodeAt, nodeCount } from '../tree';
import {
  addField,
  addPart,
  appendString,
  appendVarint,
  draft,
  MAX_VARINT_BYTES,
  resetParts,
  writeVarint,
} from './parts';
import { SHORT_VALUE_BYTES, writeSynopsis } from './synopsis';
import { collectValues, setUpValues, valueBytes, writeValues } from './value-block';

/** Copies of the nodes, by path and then in document order. Moving them once costs less than seeking them in each pass. */
const sorted = changetype<Region>(memory.data(REGION_BYTES));
let maxBlockNodes: usize = 0;
let maxBlockBytes: usize = 0;

export function setUpBlocks(blockNodes: i32, blockBytes: usize): void {
  maxBlockNodes = blockNodes;
  maxBlockBytes = blockBytes;

  setUpValues(blockNodes);
}

export function encodeBlocks(): void {
  resetParts();
  countNodes();
  sortByPath();
  for (let number = 0, count = pathCount(); number < count; number++) {
    if (pathAt(number).count > 0) encodePath(pathAt(number));
  }
}

/** A node's parent is the latest node of the parent path, so a parent is a new holder if it follows the last child. */
function countNodes(): void {
  for (let node = 0, count = nodeCount(); node < count; node++) {
    const path = pathAt(nodeAt(node).path);
    // The root is its own parent here, which makes each document a holder.
    path.holders += i32(pathAt(path.parent).last >= path.last);
    path.count++;
    path.last = node;
  }
}

/** A counting sort. It leaves in each path the position at which its nodes start. */
function sortByPath(): void {
  for (let number = 0, count = pathCount(), total = 0; number < count; number++) {
    total += pathAt(number).count;
    pathAt(number).position = total;
  }
  sorted.length = 0;
  const start = sorted.push(<usize>nodeCount() * NODE_BYTES);
  for (let node = nodeCount() - 1; node >= 0; node--) {
    const path = pathAt(nodeAt(node).path);
    path.position--;
    path.first = node;
    copyNode(start + <usize>path.position * NODE_BYTES, changetype<usize>(nodeAt(node)));
  }
}

function copyNode(to: usize, from: usize): void {
  store<u64>(to, load<u64>(from));
  store<u64>(to, load<u64>(from, 8), 8);
  store<u64>(to, load<u64>(from, 16), 16);
}

function sortedNode(address: usize): Node {
  return changetype<Node>(address);
}

function encodePath(path: Path): void {
  let from = sorted.start + <usize>path.position * NODE_BYTES;
  const stop = from + <usize>path.count * NODE_BYTES;
  path.label = sortedNode(from).label;

  while (from < stop) from = encodeBlock(path, from, min(stop, from + maxBlockNodes * NODE_BYTES));
}

/** Encodes as many of the nodes as fit a block, and returns where the next block starts. */
function encodeBlock(path: Path, from: usize, to: usize): usize {
  const hasValues = path.kind != ELEMENT;
  if (hasValues) to = collectValues(from, to, maxBlockBytes);
  addBounds(from, to);

  const labelled = writeSteps(from, to);
  if (path.kind == ELEMENT || path.kind == DOCUMENT) writeSizes(from, to);
  if (labelled) writeLabels(from, to);
  addPart();

  if (hasValues) writeValues(draft);
  addPart();

  // The synopsis of a short value that is alone on its path would be as dear to read as the value.
  if (hasValues && (path.count > 1 || valueBytes > SHORT_VALUE_BYTES)) writeSynopsis(draft);
  addPart();
  return to;
}

/** Tells whether any of the nodes has a label. */
function writeSteps(from: usize, to: usize): bool {
  let out = draft.reserve(((to - from) / NODE_BYTES) * MAX_VARINT_BYTES);
  let previous = sortedNode(from).pre;
  let labelled = sortedNode(from).label != EMPTY;
  for (let at = from + NODE_BYTES; at < to; at += NODE_BYTES) {
    const node = sortedNode(at);
    out = writeVarint(out, node.pre - previous);
    previous = node.pre;
    if (node.label != EMPTY) labelled = true;
  }
  draft.endAt(out);
  return labelled;
}

function writeSizes(from: usize, to: usize): void {
  let out = draft.reserve(((to - from) / NODE_BYTES) * MAX_VARINT_BYTES);
  for (let at = from; at < to - NODE_BYTES; at += NODE_BYTES) {
    const node = sortedNode(at);
    out = writeVarint(out, node.end - node.pre);
  }
  draft.endAt(out);
}

function writeLabels(from: usize, to: usize): void {
  for (let next = from; from < to; from = next) {
    const label = sortedNode(from).label;
    while (next < to && sortedNode(next).label == label) next += NODE_BYTES;
    appendVarint(draft, <u32>((next - from) / NODE_BYTES));
    appendString(draft, label.bytes, label.length);
  }
}

function addBounds(from: usize, to: usize): void {
  const first = sortedNode(from);
  const last = sortedNode(to - NODE_BYTES);
  addField(first.path);
  addField(<i32>((to - from) / NODE_BYTES));
  addField(first.pre);
  addField(last.pre);
  addField(last.end);
}
