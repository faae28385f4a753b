/**
 * Phase 1 of finding relevant paths: one pass over the summary in preorder, as a stream of enter and leave events.
 *
 * The stream holds only the paths at which something can happen: those that pass the test of a node whose parent has an
 * open entry. So a subtree where nothing can match costs nothing, whatever its size.
 */
import { lowerBound } from '../../basics/search.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import type { Summary } from '../summary.js';
import { COMPLETE, COVERED, NO_ENTRY, RELEVANT, type Stack } from './stack.js';

/** Fills the stacks, which come parents first, and marks their relevant entries. */
export function findRelevantEntries(summary: Summary, stacks: readonly Stack[]): void {
  const { end, size } = summary;
  // The stack of each open entry, innermost last. The entries of one path are there children first.
  const opened: Stack[] = [];
  for (let from = 0; ;) {
    const path = nextCandidate(stacks, from, size);
    const innermost = opened.at(-1);
    const closesAt = innermost ? end[innermost.path[innermost.open]] : size;
    if (path < closesAt) {
      beginSummaryNode(summary, stacks, path, opened);
      from = path + 1;
    } else if (innermost) {
      endSummaryNode(opened.pop()!);
      from = closesAt;
    } else {
      break;
    }
  }
  for (const stack of stacks) discardOrphans(stack);
}

/** The least path at or after `from` that some node is waiting for, or `none`. */
function nextCandidate(stacks: readonly Stack[], from: number, none: number): number {
  let least = none;
  for (let i = 0; i < stacks.length; i++) {
    const stack = stacks[i];
    if (stack.above?.open === NO_ENTRY) continue;
    const { candidates } = stack;
    if (stack.cursor < candidates.length && candidates[stack.cursor] < from) {
      stack.cursor = gallop(candidates, stack.cursor, from);
    }
    if (stack.cursor < candidates.length && candidates[stack.cursor] < least) least = candidates[stack.cursor];
  }
  return least;
}

/** The first index whose path is at least `target`, given that the one at `below` is not. */
function gallop(paths: Int32Array, below: number, target: number): number {
  let step = 1;
  for (; below + step < paths.length && paths[below + step] < target; step *= 2) below += step;
  return lowerBound(paths, target, below + 1, Math.min(below + step, paths.length));
}

/** Visits pattern nodes from the bottom up, so that a path never becomes its own ancestor. */
function beginSummaryNode(summary: Summary, stacks: readonly Stack[], path: number, opened: Stack[]): void {
  for (let i = stacks.length - 1; i >= 0; i--) {
    const stack = stacks[i];
    const { above, candidates } = stack;
    if (stack.cursor === candidates.length || candidates[stack.cursor] !== path) continue;
    if (above) {
      if (above.open === NO_ENTRY) continue;
      if (!stack.descendant && above.path[above.open] !== summary.parent[path]) continue;
      if (summary.kind[path] === ATTRIBUTE && stack.node!.test.kind === null) continue;
    }
    stack.push(path);
    opened.push(stack);
  }
}

/** Closes the stack's innermost entry. What it found along descendant edges also counts for its `selfparent`. */
function endSummaryNode(stack: Stack): void {
  const entry = stack.open;
  const selfparent = stack.selfparent[entry];
  let complete = true;
  for (const child of stack.below) {
    if (!child.matched[entry]) complete &&= !child.required;
    else if (child.descendant && selfparent !== NO_ENTRY) child.matched[selfparent] = 1;
  }
  if (complete) {
    stack.state[entry] = COMPLETE;
    if (stack.above) stack.matched[stack.parent[entry]] = 1;
  }
  stack.open = selfparent;
}

/**
 * The children of a dropped entry go with it, except that those on descendant edges move to its `selfparent`.
 * Dropped entries stay as links of the chain, so one sweep does this for all of them and no pointer is rewritten.
 */
function discardOrphans({ above, descendant, parent, selfparent, state, size }: Stack): void {
  const needed = descendant ? COVERED : RELEVANT;
  for (let entry = 0; entry < size; entry++) {
    if (state[entry] === COMPLETE && (!above || above.state[parent[entry]] & needed)) {
      state[entry] |= RELEVANT | COVERED;
    } else if (selfparent[entry] !== NO_ENTRY) {
      state[entry] |= state[selfparent[entry]] & COVERED;
    }
  }
}
