/**
 * Chooses the paths that a diagram has room for.
 *
 * Cutting at one depth would spend the room on copies: XMark has the same items under six continents. So a path is
 * opened for what is new in it, that is for pairs of a parent's and a child's name that are not on show yet, and those
 * with more data below them go first. Around the paths of a query, only their siblings are shown.
 */
import { maxOf } from '../../basics/arrays.js';
import type { Outline } from '../views/outline.js';

/** Until every path has had its turn, one shows no more children than this: its most frequent. */
const FAIR_SHARE = 10;

/** The paths on show. Each one's parent is among them. */
export function fold(outline: Outline, maxPaths: number): Set<number> {
  const { summary, selection, highlight } = outline;
  const folding = new Folding(outline, maxPaths);
  const selected = selection.state.reduce((sum, state, path) => sum + (state && outline.counts(path) ? 1 : 0), 0);
  if (selected <= maxPaths) return folding.openAll();

  const marked = highlight.nodes.map(({ paths }) => paths.filter((path) => selection.state[path] !== 0));
  if (marked.some((paths) => paths.length > 0)) {
    folding.reveal(
      marked.map((paths) => mostFrequent(summary.count, [...paths])),
      maxPaths,
    );
  } else {
    folding.reveal([mostFrequent(summary.count, selection.roots)], maxPaths / 2);
    folding.openWhatIsNew();
  }
  return folding.fillUp();
}

function mostFrequent(count: Int32Array, paths: readonly number[]): number[] {
  return paths.toSorted((a, b) => count[b] - count[a]);
}

class Folding {
  readonly #outline: Outline;
  readonly #maxPaths: number;
  readonly #shown = new Set([0]);
  readonly #pairsShown = new Set<string>();
  readonly #childrenByCount = new Map<number, number[]>();

  constructor(outline: Outline, maxPaths: number) {
    this.#outline = outline;
    this.#maxPaths = maxPaths;
  }

  openAll(): Set<number> {
    for (const path of this.#shown) for (const child of this.#outline.children(path)) this.#shown.add(child);
    return this.#shown;
  }

  /** Shows paths with their ancestors, taking from each list in turn, while they fit in `room`. */
  reveal(lists: readonly (readonly number[])[], room: number): void {
    const { parent } = this.#outline.summary;
    const rounds = Math.min(room, maxOf(lists.map((list) => list.length)));
    for (let round = 0; round < rounds; round++) {
      for (const list of lists) {
        const missing: number[] = [];
        for (let path = list[round] ?? 0; !this.#shown.has(path); path = parent[path]) missing.push(path);
        if (this.#shown.size + missing.length > room + 1 && round > 0) continue;
        this.#show(missing.reverse());
      }
    }
  }

  openWhatIsNew(): void {
    const nodesBelow = this.#nodesBelow();
    while (this.#shown.size <= this.#maxPaths) {
      let best = { worth: 0, children: [] as number[] };
      for (const path of this.#shown) {
        const children = this.#children(path).slice(0, FAIR_SHARE);
        const fresh = children.filter((child) => !this.#pairsShown.has(this.#pairOf(child)));
        const worth = fresh.length === 0 ? 0 : (nodesBelow[path] * fresh.length) / children.length;
        if (worth > best.worth) best = { worth, children };
      }
      if (best.worth === 0) return;
      this.#show(best.children);
    }
  }

  /** Gives the room that is left to the other children of open paths, in equal shares. */
  fillUp(): Set<number> {
    const { parent } = this.#outline.summary;
    let lists = [...new Set([...this.#shown].slice(1).map((path) => parent[path]))].map((path) => this.#children(path));
    for (let rank = 0; lists.length > 0 && this.#shown.size <= this.#maxPaths; rank++) {
      lists = lists.filter((children) => rank < children.length);
      this.#show(lists.map((children) => children[rank]));
    }
    return this.#shown;
  }

  #show(paths: readonly number[]): void {
    for (const path of paths) {
      if (this.#shown.size > this.#maxPaths) return;
      this.#shown.add(path);
      this.#pairsShown.add(this.#pairOf(path));
    }
  }

  #pairOf(path: number): string {
    const { name, kind, parent } = this.#outline.summary;
    return `${name[parent[path]]} ${kind[path]} ${name[path]}`;
  }

  #children(path: number): number[] {
    let children = this.#childrenByCount.get(path);
    if (!children) {
      children = mostFrequent(this.#outline.summary.count, this.#outline.children(path));
      this.#childrenByCount.set(path, children);
    }
    return children;
  }

  #nodesBelow(): Float64Array {
    const { size, parent, count } = this.#outline.summary;
    const nodes = new Float64Array(size);
    for (let path = size - 1; path > 0; path--) nodes[parent[path]] += nodes[path] + count[path];
    return nodes;
  }
}
