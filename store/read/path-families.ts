/** Facts about the summary that node-at-a-time navigation asks for again and again, worked out on first use. */
import type { Summary } from '../../summary/summary.js';
import { ELEMENT, isInTag, NAMESPACE, TEXT } from '../../xml/node-kind.js';

/** Some child paths of one path. */
export interface PathFamily {
  readonly paths: readonly number[];
  /** The member that answered last. The next answer is often the same member, or the one after it. */
  hint: number;
}

export class PathFamilies {
  readonly #summary: Summary;
  readonly #content = new Map<number, PathFamily>();
  readonly #startTag = new Map<number, PathFamily>();
  readonly #childless: PathFamily = { paths: [], hint: 0 };
  #declaring: Int32Array | null = null;
  #valueSources: Int32Array | null = null;

  constructor(summary: Summary) {
    this.#summary = summary;
  }

  get valueSources(): Int32Array {
    return (this.#valueSources ??= findValueSources(this.#summary));
  }

  /** The child paths of elements, text, comments and instructions. */
  content(path: number): PathFamily {
    return this.#content.get(path) ?? this.#collect(this.#content, path, false);
  }

  /** The child paths of attributes and namespace declarations. */
  startTag(path: number): PathFamily {
    return this.#startTag.get(path) ?? this.#collect(this.#startTag, path, true);
  }

  #collect(known: Map<number, PathFamily>, path: number, inTag: boolean): PathFamily {
    const { end, kind } = this.#summary;
    const paths: number[] = [];
    for (let child = path + 1; child < end[path]; child = end[child]) {
      if (isInTag(kind[child]) === inTag) paths.push(child);
    }
    const family = paths.length === 0 ? this.#childless : { paths, hint: 0 };
    known.set(path, family);
    return family;
  }

  /** The nearest path at or above this one on which some element declares a namespace, or -1. */
  declaring(path: number): number {
    if (this.#declaring === null) {
      const { size, parent, kind } = this.#summary;
      const nearest = (this.#declaring = new Int32Array(size).fill(-1));
      for (let p = 1; p < size; p++) if (kind[p] === NAMESPACE) nearest[parent[p]] = parent[p];
      for (let p = 1; p < size; p++) if (nearest[p] < 0) nearest[p] = nearest[parent[p]];
    }
    return this.#declaring[path];
  }
}

/** In place of a path: no node of the path has text, or some may have several text nodes. */
export const NO_TEXT = -1;
export const SEVERAL_TEXTS = -2;

/** For each path, the one path on which a node of it has at most one node that holds its whole value. */
function findValueSources({ size, kind, parent, count, holders }: Summary): Int32Array {
  const sources = new Int32Array(size).fill(NO_TEXT);
  for (let path = size - 1; path > 0; path--) {
    if (kind[path] !== ELEMENT) sources[path] = path;
    if ((kind[path] !== ELEMENT && kind[path] !== TEXT) || sources[path] === NO_TEXT) continue;
    const isOnly = sources[parent[path]] === NO_TEXT && count[path] === holders[path];
    sources[parent[path]] = isOnly ? sources[path] : SEVERAL_TEXTS;
  }
  return sources;
}
