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

  /** The number of entries. The columns have room for every candidate. */
  size = 0;
  readonly path: Int32Array;
  /** An entry of `above`. */
  readonly parent: Int32Array;
  /** The nearest entry of this stack whose path is an ancestor. */
  readonly selfparent: Int32Array;
  readonly state: Uint8Array;
  /** The innermost open entry. The other open ones are its `selfparent`s. */
  open = NO_ENTRY;
  /** Indexed by the entries of `above`, whose children it groups: 1 if one has a complete child on this stack. */
  readonly matched: Uint8Array;

  constructor(node: PatternNode | null, above: Stack | null, candidates: Int32Array) {
    this.node = node;
    this.above = above;
    this.descendant = node?.axis === 'descendant';
    this.required = !node?.optional;
    this.candidates = candidates;
    this.path = new Int32Array(candidates.length);
    this.parent = new Int32Array(candidates.length);
    this.selfparent = new Int32Array(candidates.length);
    this.state = new Uint8Array(candidates.length);
    this.matched = new Uint8Array(above?.candidates.length ?? 0);
    above?.below.push(this);
  }

  push(path: number): void {
    const entry = this.size++;
    this.path[entry] = path;
    this.parent[entry] = this.above ? this.above.open : NO_ENTRY;
    this.selfparent[entry] = this.open;
    this.open = entry;
  }

  isRelevant(entry: number): boolean {
    return (this.state[entry] & RELEVANT) !== 0;
  }

  /** The paths of the relevant entries, or of those among them that have a 1 in `chosen`. */
  relevantPaths(chosen?: Uint8Array): Int32Array {
    const paths = new Int32Array(this.size);
    let found = 0;
    for (let entry = 0; entry < this.size; entry++) {
      if (this.isRelevant(entry) && (!chosen || chosen[entry])) paths[found++] = this.path[entry];
    }
    return found === 0 ? NO_PATHS : found === this.size ? paths : paths.slice(0, found);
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
