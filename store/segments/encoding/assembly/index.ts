/**
 * What JavaScript calls; ../encoder-module.ts has the same list with its types. A string is passed by writing it to the
 * room that `stage` gives, and then calling a function with its length.
 */
import { setUpBlocks } from './blocks/encoder';
import { parts, rows } from './blocks/parts';
import { intern, Name, setUpNames } from './names';
import { hasForbiddenCharacter } from './parsing/input';
import { parsePiece, setUpParser } from './parsing/parser';
import { limitPaths, paths } from './paths';
import { addLeaf, addNode, addText, closedEnds, nodeAt, openDocument, reset, values } from './tree';

export { metInclude } from './parsing/parser';
export { encodeBlocks } from './blocks/encoder';
export { setUpParts } from './blocks/parts';
export { addRule, allow, allowanceLeft, defineEntity, useDtd } from './parsing/dtd';
export { blankInput, openInput } from './parsing/input';
export { childPath } from './paths';
export { nextDocument, prune } from './pruning';
export { continueDocument, endNode, expect, markOpenNodes, nodeCount, openAncestor } from './tree';
export { reset, startElement, truncate } from './tree';

export function setUp(seed: u32, blockNodes: i32, blockBytes: usize, maxPaths: i32): void {
  setUpNames(seed);
  setUpBlocks(blockNodes, blockBytes);
  limitPaths(maxPaths);
  reset();
}

export function stage(room: usize): usize {
  return values.reserve(room);
}

/** Makes the staged bytes a value, and returns its offset. */
function keepStaged(length: usize): usize {
  values.length += length;
  return values.length - length;
}

export function internStaged(length: usize): Name {
  return intern(values.end, length);
}

export function nameBytes(name: Name): usize {
  return name.bytes;
}

export function startDocument(nameLength: usize): i32 {
  return openDocument(keepStaged(nameLength), nameLength);
}

export function setLabel(node: i32, label: Name): void {
  nodeAt(node).label = label;
}

export function leaf(kind: i32, uri: Name, local: Name, prefix: Name, length: usize): void {
  addLeaf(kind, uri, local, prefix, keepStaged(length), length);
}

export function text(length: usize): void {
  addText(keepStaged(length), length);
}

export function placedNode(path: i32, pre: i32, end: i32, label: Name, length: usize): void {
  const node = nodeAt(addNode(path, label, keepStaged(length), length));
  node.pre = pre;
  node.end = end;
}

export function pathsRegion(): usize {
  return changetype<usize>(paths);
}

export function rowsRegion(): usize {
  return changetype<usize>(rows);
}

export function partsRegion(): usize {
  return changetype<usize>(parts);
}

export function closedEndsRegion(): usize {
  return changetype<usize>(closedEnds);
}

// The build without SIMD has no fast path.

export function setUpFastPath(maxDepth: i32, maxAttributes: i32): void {
  if (ASC_FEATURE_SIMD) setUpParser(maxDepth, maxAttributes);
}

export function inputIsLegal(): bool {
  return ASC_FEATURE_SIMD ? !hasForbiddenCharacter() : false;
}

export function parse(ancestors: i32, opensTree: bool, last: bool, stripWhitespace: bool, xinclude: bool): bool {
  return ASC_FEATURE_SIMD ? parsePiece(ancestors, opensTree, last, stripWhitespace, xinclude) : false;
}
