/**
 * Phase 1 of finding relevant paths. Going down the pattern, each node's stack is filled by one merge, in preorder, of
 * the paths that pass its test with the entries of its parent. Going up, entries without a required child are dropped.
 * A subtree of the summary where nothing can match costs nothing, whatever its size.
 */
import { lowerBound } from '../../basics/search.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import type { Summary } from '../summary.js';
import { COMPLETE, COVERED, NO_ENTRY, RELEVANT, type Stack } from './stack.js';

/** Fills the stacks, which come parents first, and marks their relevant entries. */
export function findRelevantEntries(summary: Summary, stacks: readonly Stack[]): void {
  pushContexts(summary, stacks[0]);
  for (let i = 1; i < stacks.length; i++) pushCandidates(summary, stacks[i]);
  for (let i = stacks.length - 1; i > 0; i--) requireOfParent(stacks[i]);
  for (const stack of stacks) discardOrphans(stack);
}

function pushContexts({ end }: Summary, root: Stack): void {
  for (const path of root.candidates) root.push(path, NO_ENTRY, root.openAt(path, root.size - 1, end));
}

function pushCandidates({ end, parent, kind }: Summary, stack: Stack): void {
  const { candidates, descendant } = stack;
  const above = stack.above!;
  const { path: outerPaths, size: outerSize } = above;
  const skipsAttributes = stack.node!.test.kind === null;
  // The first entry above that the merge has not passed, and the innermost one that is open.
  let next = 0;
  let outer = NO_ENTRY;
  for (let i = 0; i < candidates.length; i++) {
    const path = candidates[i];
    while (next < outerSize && outerPaths[next] < path) outer = next++;
    outer = above.openAt(path, outer, end);
    if (outer === NO_ENTRY) {
      if (next === outerSize) return;
      i = lowerBound(candidates, outerPaths[next] + 1, i + 1) - 1;
    } else if ((descendant || outerPaths[outer] === parent[path]) && !(skipsAttributes && kind[path] === ATTRIBUTE)) {
      // Only a node with children is asked what is open around an entry.
      stack.push(path, outer, stack.below.length > 0 ? stack.openAt(path, stack.size - 1, end) : NO_ENTRY);
    }
  }
}

/** Drops the entries above that have no complete entry of this stack below them, if they need one. */
function requireOfParent({ above, required, descendant, parent, state, size }: Stack): void {
  if (!required) return;
  const { selfparent, state: outerState, size: outerSize } = above!;
  const matched = new Uint8Array(outerSize);
  for (let entry = 0; entry < size; entry++) matched[parent[entry]] |= state[entry];
  for (let entry = outerSize - 1; entry >= 0; entry--) {
    if (matched[entry] === 0) outerState[entry] = 0;
    else if (descendant && selfparent[entry] !== NO_ENTRY) matched[selfparent[entry]] = COMPLETE;
  }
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
