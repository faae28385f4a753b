/** Tree patterns: the downward, conjunctive part of a query, which the summary can reason about. */
import { pushAll } from '../../basics/arrays.js';
import type { NodeTest } from '../../xquery/model/node-test.js';

/** Nodes are told apart by identity, so one object may stand in only one place of a pattern. */
export interface PatternNode {
  /** Only a test of kind `ATTRIBUTE` matches attributes. Under a descendant edge it matches the parent's own too. */
  readonly test: NodeTest;
  /** The edge from the parent node. */
  readonly axis: 'child' | 'descendant';
  /** The parent matches without it, as for a path in a constructor or under `or` and `not`. */
  readonly optional: boolean;
  /** `for`: bound or passed through, and not itself needed. `existential`: only tested for. */
  readonly role: 'returned' | 'for' | 'existential';
  /** A node must also meet a condition that the summary cannot decide, such as a value or a position. */
  readonly hasPredicate: boolean;
  readonly children: readonly PatternNode[];
}

/** The node, or nodes, under the implicit root that stands for the context: path 0 unless told otherwise. */
export type TreePattern = PatternNode | readonly PatternNode[];

export interface RelevantPathOptions {
  /** Whether to run phase 2. Without it nothing is trivial, useless or dropped. On by default. */
  readonly minimize?: boolean;
  /** The paths of the implicit root, ascending. */
  readonly context?: Int32Array;
}

/** Every array of paths is ascending and may be shared between callers. */
export interface RelevantPaths {
  /** A required node has no relevant path, so the pattern has no match in the data. */
  readonly isEmpty: boolean;
  /** The relevant paths, before minimisation. */
  paths(node: PatternNode): Int32Array;
  /**
   * The relevant paths of the node's parent on which every node has a match for it and for all that it requires.
   * There an existential test is true without a read. On the parent's other paths it needs all of `paths(node)`.
   */
  trivialUnder(node: PatternNode): Int32Array;
  /** Whether it is a `for` node with exactly one binding, over all its paths together, under every parent binding. */
  isUseless(node: PatternNode): boolean;
  /** Those of `paths(node)` that minimisation spares a plan from reading. */
  dropped(node: PatternNode): Int32Array;
  /** The stack entries that encode the relevant paths of all nodes. */
  readonly entries: number;
  /** The pairs of a relevant path and a relevant path of the parent node above it, which the entries stand for. */
  readonly pairs: number;
}

export function topNodes(pattern: TreePattern): readonly PatternNode[] {
  return 'test' in pattern ? [pattern] : pattern;
}

/** In preorder. */
export function patternNodes(pattern: TreePattern): PatternNode[] {
  const nodes: PatternNode[] = [];
  const waiting = topNodes(pattern).toReversed();
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    nodes.push(node);
    pushAll(waiting, node.children.toReversed());
  }
  return nodes;
}
