/**
 * The stack of one pattern node. An entry is an index into parallel arrays, and entries are in the order of their paths.
 *
 * Under a descendant edge an entry points only to the nearest entry of the parent node above it. The others are that
 * one's chain of `selfparent`s, which is why entries stay linear where the pairs that they encode are quadratic.
 */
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
  /** The paths that pass the node's test, and the first of them that the traversal has not reached. */
  readonly candidates: Int32Array;
  cursor = 0;

  readonly path: number[] = [];
  /** An entry of `above`. */
  readonly parent: number[] = [];
  /** The nearest entry of this stack whose path is an ancestor. */
  readonly selfparent: number[] = [];
  readonly state: number[] = [];
  /** The innermost open entry. The other open ones are its `selfparent`s. */
  open = NO_ENTRY;
  /** Indexed by the entries of `above`, whose children it groups: whether one has a complete child on this stack. */
  readonly matched: boolean[] = [];

  constructor(node: PatternNode | null, above: Stack | null, candidates: Int32Array) {
    this.node = node;
    this.above = above;
    this.descendant = node?.axis === 'descendant';
    this.required = !node?.optional;
    this.candidates = candidates;
    above?.below.push(this);
  }

  isRelevant(entry: number): boolean {
    return (this.state[entry] & RELEVANT) !== 0;
  }

  /** The paths of the relevant entries, or of those among them that are chosen. */
  relevantPaths(chosen?: (entry: number) => boolean): Int32Array {
    const paths: number[] = [];
    for (let entry = 0; entry < this.path.length; entry++) {
      if (this.isRelevant(entry) && (!chosen || chosen(entry))) paths.push(this.path[entry]);
    }
    return paths.length === 0 ? NO_PATHS : new Int32Array(paths);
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
