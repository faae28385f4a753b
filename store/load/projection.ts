/** Which nodes a load keeps when it is for one query. Everything is still parsed and checked. */
import type { NodeKind } from '../../xml/node-kind.js';
import type { LocalPaths } from '../segments/encoding/encoded-segment.js';
import { KEEP_ALL, KEEP_FIRST, KEEP_NONE } from '../segments/encoding/segment-encoder.js';

/** One step of a downward path. Null matches any kind, or any name. Namespaces are not told apart. */
export interface ProjectionStep {
  /** The index of the step before it, which is lower than its own. The first step stands for the documents. */
  readonly from: number;
  readonly anyDepth: boolean;
  readonly kind: NodeKind | null;
  readonly local: string | null;
  /** What is kept of the nodes that it matches. Their ancestors are kept with them. */
  readonly keeps: 'nothing' | 'nodes' | 'subtrees';
}

/** It survives a structured clone. */
export type Projection = readonly ProjectionStep[];

/** What a projection says of one path. The sets of steps have a bit for each. */
interface Verdict {
  readonly matched: bigint;
  /** The steps that match this path or one above it. */
  readonly passed: bigint;
  readonly isInSubtree: boolean;
  readonly isKept: boolean;
  /** By kind, local name and URI. */
  children: Map<string, Verdict> | null;
  hasSample: boolean;
}

/** Decides on the paths of one segment after another. */
export class Projector {
  readonly #steps: Projection;
  readonly #root: Verdict;

  constructor(steps: Projection) {
    this.#steps = steps;
    const isInSubtree = steps[0].keeps === 'subtrees';
    this.#root = { matched: 1n, passed: 1n, isInSubtree, isKept: true, children: null, hasSample: true };
  }

  /**
   * What to keep of each path. One that the query cannot reach keeps the first node that is met, so that the summary
   * still has all paths, and a hint can name the one that a query misspells.
   */
  choose({ size, parent, kind, uri, local, strings }: LocalPaths): Uint8Array {
    const verdicts = [this.#root];
    const choices = new Uint8Array(size).fill(KEEP_ALL);
    for (let path = 1; path < size; path++) {
      const above = verdicts[parent[path]];
      const key = `${kind[path]}${strings[local[path]]} ${strings[uri[path]]}`;
      let verdict = above.children?.get(key);
      if (!verdict)
        (above.children ??= new Map()).set(key, (verdict = this.#judge(above, kind[path], strings[local[path]])));
      verdicts.push(verdict);
      if (!verdict.isKept) choices[path] = verdict.hasSample ? KEEP_NONE : KEEP_FIRST;
      verdict.hasSample = true;
    }
    return choices;
  }

  #judge(above: Verdict, kind: number, local: string): Verdict {
    let matched = 0n;
    let { isInSubtree } = above;
    // A query takes the prefixes that it does not declare from the root elements.
    let isKept = above === this.#root;
    this.#steps.forEach((step, index) => {
      const follows = index > 0 && (((step.anyDepth ? above.passed : above.matched) >> BigInt(step.from)) & 1n) === 1n;
      if (!follows || (step.kind ?? kind) !== kind || (step.local ?? local) !== local) return;
      matched |= 1n << BigInt(index);
      isKept ||= step.keeps !== 'nothing';
      isInSubtree ||= step.keeps === 'subtrees';
    });
    const passed = above.passed | matched;
    return { matched, passed, isInSubtree, isKept: isKept || isInSubtree, children: null, hasSample: false };
  }
}
