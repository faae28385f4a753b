/**
 * The stack of one pattern node. An entry is an index into parallel arrays, and entries are in the order of their paths.
 *
 * Under a descendant edge an entry points only to the nearest entry of the parent node above it. The others are that
 * one's chain of `selfparent`s, which is why entries stay linear where the pairs that they encode are quadratic.
 */
import { ints, bytes, part } from '../../basics/typed-arrays.js';
import { NO_PATHS } from '../name-index.js';
import type { Summary } from '../summary.js';
import { topNodes, type PatternNode, type TreePattern } from './pattern.js';

export const NO_ENTRY = -1;

/** The summary has a match below the entry for every required child. */
export const COMPLETE = 1;
/** Complete, and under a relevant entry of the parent node. */
export const RELEVANT = 2;
/** Relevant, or inside a relevant entry of the same stack. */
export const COVERED = 4;

export class Stack {
  /** Null for the implicit root, as is `above`. */
  readonly node: PatternNode | null;
  readonly above: Stack | null;
  readonly below: Stack[] = [];
  readonly descendant: boolean;
  readonly required: boolean;
  /** The paths that pass the node's test. */
  readonly candidates: Int32Array;

  /** The number of entries. The columns have room for every candidate. */
  size = 0;
  readonly path: Int32Array;
  /** An entry of `above`. */
  readonly parent: Int32Array;
  /** The nearest entry of this stack whose path is an ancestor. Not set for a leaf of the pattern. */
  readonly selfparent: Int32Array;
  readonly state: Uint8Array;

  constructor(node: PatternNode | null, above: Stack | null, candidates: Int32Array) {
    this.node = node;
    this.above = above;
    this.descendant = node?.axis === 'descendant';
    this.required = !node?.optional;
    this.candidates = candidates;
    this.path = ints(candidates.length);
    this.parent = ints(candidates.length);
    this.selfparent = ints(candidates.length);
    this.state = bytes(candidates.length);
    above?.below.push(this);
  }

  /** The entry counts as complete until a required child is found to be missing. */
  push(path: number, parent: number, selfparent: number): void {
    const entry = this.size++;
    this.path[entry] = path;
    this.parent[entry] = parent;
    this.selfparent[entry] = selfparent;
    this.state[entry] = COMPLETE;
  }

  /** The innermost of `entry` and its `selfparent`s that is still open at a later path. `end` is the summary's. */
  openAt(path: number, entry: number, end: Int32Array): number {
    while (entry !== NO_ENTRY && end[this.path[entry]] <= path) entry = this.selfparent[entry];
    return entry;
  }

  isRelevant(entry: number): boolean {
    return (this.state[entry] & RELEVANT) !== 0;
  }

  /** The paths of the relevant entries, or of those among them that have a 1 in `chosen`. */
  relevantPaths(chosen?: Uint8Array): Int32Array {
    const paths = ints(this.size);
    let found = 0;
    for (let entry = 0; entry < this.size; entry++) {
      if (this.isRelevant(entry) && (!chosen || chosen[entry])) paths[found++] = this.path[entry];
    }
    return found === 0 ? NO_PATHS : part(paths, 0, found);
  }
}

/** A stack for the root and one for each node, every parent before its children. */
export function createStacks(summary: Summary, pattern: TreePattern, context: Int32Array): Stack[] {
  const stacks = [new Stack(null, null, context)];
  for (const stack of stacks) {
    for (const node of stack.node?.children ?? topNodes(pattern)) {
      stacks.push(new Stack(node, stack, summary.pathsMatching(node.test)));
    }
  }
  return stacks;
}
