/**
 * Phase 2: what the annotations settle without a look at the data. Each answer is a sweep over one stack, in which the
 * pre-computed labels tell in constant time whether all edges between two paths are `1`, or all are `1` or `+`.
 */
import type { Summary } from '../summary.js';
import { NO_ENTRY, type Stack } from './stack.js';

export class Minimization {
  readonly #summary: Summary;
  readonly #stacks: readonly Stack[];
  /** Indexed by the entries of the stack above: every node on that path has a match for this pattern node. */
  readonly #trivial = new Map<Stack, Uint8Array>();
  #needed: Map<Stack, Uint8Array> | undefined;

  /** The stacks come parents first, after phase 1. */
  constructor(summary: Summary, stacks: readonly Stack[]) {
    this.#summary = summary;
    this.#stacks = stacks;
    for (let i = stacks.length - 1; i > 0; i--) this.#trivial.set(stacks[i], this.#findTrivial(stacks[i]));
  }

  /** One trivial path settles the test for that parent path alone, so this is a fact about the parent's entries. */
  trivialUnder(stack: Stack): Int32Array {
    return stack.above!.relevantPaths(this.#trivial.get(stack));
  }

  /** A second relevant path under the same parent path would be a second binding, whose duplicates the result needs. */
  isUseless(stack: Stack): boolean {
    if (stack.node!.role !== 'for') return false;
    const above = stack.above!;
    const { n1 } = this.#summary;
    const trivial = this.#trivial.get(stack)!;
    const pathsUnder = new Int32Array(above.size);
    const lastPathUnder = new Int32Array(above.size);
    for (let entry = 0; entry < stack.size; entry++) {
      if (!stack.isRelevant(entry)) continue;
      pathsUnder[stack.parent[entry]]++;
      lastPathUnder[stack.parent[entry]] = stack.path[entry];
    }
    let useless = false;
    for (let entry = above.size - 1; entry >= 0; entry--) {
      if (above.isRelevant(entry)) {
        useless = pathsUnder[entry] === 1 && trivial[entry] === 1 && n1[lastPathUnder[entry]] === n1[above.path[entry]];
        if (!useless) return false;
      }
      const selfparent = above.selfparent[entry];
      if (stack.descendant && selfparent !== NO_ENTRY && pathsUnder[entry] > 0) {
        pathsUnder[selfparent] += pathsUnder[entry];
        lastPathUnder[selfparent] = lastPathUnder[entry];
      }
    }
    return useless;
  }

  dropped(stack: Stack): Int32Array {
    if (this.isUseless(stack)) return stack.relevantPaths();
    const needed = (this.#needed ??= this.#findNeeded()).get(stack)!;
    return stack.relevantPaths(needed.map((isNeeded) => 1 - isNeeded));
  }

  #findTrivial(stack: Stack): Uint8Array {
    const above = stack.above!;
    const { nPlus } = this.#summary;
    const trivial = new Uint8Array(above.size);
    if (stack.node!.hasPredicate) return trivial;
    const conditions = stack.below.filter((child) => child.required).map((child) => this.#trivial.get(child)!);
    for (let entry = 0; entry < stack.size; entry++) {
      const parent = stack.parent[entry];
      if (nPlus[stack.path[entry]] !== nPlus[above.path[parent]]) continue;
      let holds = 1;
      for (let i = 0; i < conditions.length; i++) holds &= conditions[i][entry];
      trivial[parent] |= holds;
    }
    if (!stack.descendant) return trivial;
    for (let entry = above.size - 1; entry > 0; entry--) {
      const selfparent = above.selfparent[entry];
      if (!trivial[entry] || selfparent === NO_ENTRY) continue;
      if (nPlus[above.path[entry]] === nPlus[above.path[selfparent]]) trivial[selfparent] = 1;
    }
    return trivial;
  }

  /** An existential path is needed as long as one parent path above it still makes the test. */
  #findNeeded(): Map<Stack, Uint8Array> {
    const needed = new Map<Stack, Uint8Array>();
    for (const stack of this.#stacks) {
      const relevant = new Uint8Array(stack.size).map((_, entry) => (stack.isRelevant(entry) ? 1 : 0));
      needed.set(stack, relevant);
      if (stack.node?.role !== 'existential') continue;
      const above = stack.above!;
      const trivial = this.#trivial.get(stack)!;
      const makesTest = needed.get(above)!.map((isNeeded, entry) => (trivial[entry] ? 0 : isNeeded));
      for (let entry = 0; stack.descendant && entry < above.size; entry++) {
        if (above.selfparent[entry] !== NO_ENTRY) makesTest[entry] |= makesTest[above.selfparent[entry]];
      }
      for (let entry = 0; entry < stack.size; entry++) relevant[entry] &= makesTest[stack.parent[entry]];
    }
    return needed;
  }
}
