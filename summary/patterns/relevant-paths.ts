/**
 * The paths on which the nodes of a tree pattern can match. A path is relevant for a node if it passes the node's test,
 * lies under a relevant path of the node's parent, and has paths below it for all that the node requires.
 */
import { NO_PATHS } from '../name-index.js';
import type { Summary } from '../summary.js';
import { Minimization } from './minimization.js';
import type { PatternNode, RelevantPathOptions, RelevantPaths, TreePattern } from './pattern.js';
import { createStacks, NO_ENTRY, type Stack } from './stack.js';
import { findRelevantEntries } from './traversal.js';

export function relevantPaths(
  summary: Summary,
  pattern: TreePattern,
  options: RelevantPathOptions = {},
): RelevantPaths {
  const stacks = createStacks(summary, pattern, options.context ?? Int32Array.of(0));
  findRelevantEntries(summary, stacks);
  return new StackedPaths(stacks, options.minimize === false ? null : new Minimization(summary, stacks));
}

class StackedPaths implements RelevantPaths {
  readonly #stacks: readonly Stack[];
  readonly #minimization: Minimization | null;
  readonly #paths = new Map<PatternNode, Int32Array>();

  constructor(stacks: readonly Stack[], minimization: Minimization | null) {
    this.#stacks = stacks;
    this.#minimization = minimization;
  }

  get isEmpty(): boolean {
    return this.#stacks[0].relevantPaths().length === 0;
  }

  paths(node: PatternNode): Int32Array {
    let paths = this.#paths.get(node);
    if (!paths) this.#paths.set(node, (paths = this.#stackOf(node).relevantPaths()));
    return paths;
  }

  trivialUnder(node: PatternNode): Int32Array {
    return this.#minimization?.trivialUnder(this.#stackOf(node)) ?? NO_PATHS;
  }

  isUseless(node: PatternNode): boolean {
    return this.#minimization?.isUseless(this.#stackOf(node)) ?? false;
  }

  dropped(node: PatternNode): Int32Array {
    return this.#minimization?.dropped(this.#stackOf(node)) ?? NO_PATHS;
  }

  get entries(): number {
    return this.#stacks.reduce((sum, { node }) => sum + (node ? this.paths(node).length : 0), 0);
  }

  get pairs(): number {
    return this.#stacks.reduce((sum, stack) => sum + countPairs(stack), 0);
  }

  #stackOf(node: PatternNode): Stack {
    const stack = this.#stacks.find((candidate) => candidate.node === node);
    if (!stack) throw new Error('The node is not part of this pattern.');
    return stack;
  }
}

function countPairs(stack: Stack): number {
  const { above } = stack;
  if (!above) return 0;
  const partners = new Int32Array(above.size);
  for (let entry = 0; entry < above.size; entry++) {
    const selfparent = above.selfparent[entry];
    const further = stack.descendant && selfparent !== NO_ENTRY ? partners[selfparent] : 0;
    partners[entry] = further + (above.isRelevant(entry) ? 1 : 0);
  }
  let pairs = 0;
  for (let entry = 0; entry < stack.size; entry++) if (stack.isRelevant(entry)) pairs += partners[stack.parent[entry]];
  return pairs;
}
