/**
 * The path summary (a strong DataGuide): one node for each distinct path of a store, with exact counts.
 *
 * A path is its number in preorder, and every property is a column indexed by it. Path 0 stands for the document nodes.
 * The paths below `p` are the range `(p, end[p])`, so its children are `for (c = p + 1; c < end[p]; c = end[c])`.
 * A summary never changes, and nobody may write to its arrays.
 */
import type { QName } from '../xml/handler.js';
import { XML_NAMESPACE } from '../xml/names.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, NAMESPACE, PROCESSING_INSTRUCTION, TEXT } from '../xml/node-kind.js';
import type { NodeTest } from '../xquery/model/node-test.js';
import { NameIndex } from './name-index.js';

/** How many nodes of a path each node of the parent path has: one, at least one, at most one, or any number. */
export type Cardinality = '1' | '+' | '?' | '*';

/** Entry 0 of every name dictionary, for the paths that have no name. */
export const NO_NAME: QName = { uri: '', local: '', prefix: '' };

/** What a summary is made from. `Summary` explains each column and derives the rest. */
export interface SummaryColumns {
  readonly names: readonly QName[];
  readonly depth: Int32Array;
  readonly kind: Uint8Array;
  readonly name: Int32Array;
  readonly count: Int32Array;
  readonly holders: Int32Array;
  readonly first: Float64Array;
  readonly key: Int32Array;
  readonly keyLimit: number;
  /** Present in the pre-computed encodings. */
  readonly labels?: { readonly n1: Int32Array; readonly nPlus: Int32Array };
}

export class Summary {
  /** The number of paths, with the root and the hidden paths of namespace declarations. */
  readonly size: number;
  /** Distinct by URI and local name. The prefix is a sample, for display. */
  readonly names: readonly QName[];
  /** -1 for the root. */
  readonly parent: Int32Array;
  /** The path after the last descendant. */
  readonly end: Int32Array;
  /** 0 for the root. */
  readonly depth: Int32Array;
  /** A `NodeKind`. */
  readonly kind: Uint8Array;
  /** An index into `names`. */
  readonly name: Int32Array;
  /** The nodes on the path. Only the root of an empty store has none. */
  readonly count: Int32Array;
  /** The nodes of the parent path that have at least one node on this path. */
  readonly holders: Int32Array;
  /** The `pre` of the path's first node. Sibling paths are in its order. */
  readonly first: Float64Array;
  /** The path's identity in segments. It survives commits, whereas the preorder number does not. */
  readonly key: Int32Array;
  /** Above every key ever given out, so that the key of a path that has vanished is not used again. */
  readonly keyLimit: number;
  /** The highest path reached by going up `1` edges. Equal for x above y: every x has exactly one y. */
  readonly n1: Int32Array;
  /** The highest path reached by going up `1` and `+` edges. Equal for x above y: every x has at least one y. */
  readonly nPlus: Int32Array;
  #pathOfKey: Int32Array | undefined;
  #nameIndex: NameIndex | undefined;
  #hasNamespaces: boolean | undefined;
  #hasXmlBase: boolean | undefined;

  constructor(columns: SummaryColumns) {
    this.size = columns.depth.length;
    this.names = columns.names;
    this.depth = columns.depth;
    this.kind = columns.kind;
    this.name = columns.name;
    this.count = columns.count;
    this.holders = columns.holders;
    this.first = columns.first;
    this.key = columns.key;
    this.keyLimit = columns.keyLimit;
    this.parent = new Int32Array(this.size);
    this.end = new Int32Array(this.size);
    this.#link();
    this.n1 = columns.labels?.n1 ?? this.#cluster(true);
    this.nPlus = columns.labels?.nPlus ?? this.#cluster(false);
  }

  /** Whether any element declares a namespace. If none does, all nodes of a path have the same prefix. */
  get hasNamespaces(): boolean {
    return (this.#hasNamespaces ??= this.kind.includes(NAMESPACE));
  }

  get hasXmlBase(): boolean {
    return (this.#hasXmlBase ??= this.names.some(({ uri, local }) => uri === XML_NAMESPACE && local === 'base'));
  }

  /** -1 if no node is on that path any more. */
  pathOfKey(key: number): number {
    if (!this.#pathOfKey) {
      const paths = (this.#pathOfKey = new Int32Array(this.keyLimit).fill(-1));
      for (let path = 0; path < this.size; path++) paths[this.key[path]] = path;
    }
    return this.#pathOfKey[key] ?? -1;
  }

  /** The annotation of the edge from the parent path. */
  cardinality(path: number): Cardinality {
    if (path === 0) return '1';
    const single = this.count[path] === this.holders[path];
    if (this.holders[path] === this.count[this.parent[path]]) return single ? '1' : '+';
    return single ? '?' : '*';
  }

  nameOf(path: number): QName {
    return this.names[this.name[path]];
  }

  /** The last step of the path as a query would write it: `person`, `@id`, `text()`. */
  step(path: number): string {
    const { prefix, local } = this.nameOf(path);
    const name = prefix ? `${prefix}:${local}` : local;
    switch (this.kind[path]) {
      case DOCUMENT:
        return '/';
      case ATTRIBUTE:
        return `@${name}`;
      case TEXT:
        return 'text()';
      case COMMENT:
        return 'comment()';
      case PROCESSING_INSTRUCTION:
        return `processing-instruction(${local})`;
      case NAMESPACE:
        return `namespace::${local || '*'}`;
      default:
        return name;
    }
  }

  /** The whole path, such as `/site/people/person/@id`. It costs the path's depth. */
  label(path: number): string {
    const steps: string[] = [];
    for (let at = path; at > 0; at = this.parent[at]) steps.push(this.step(at));
    return `/${steps.reverse().join('/')}`;
  }

  /**
   * The paths whose nodes have the test's kind and name, ascending, in an array that callers share.
   * `node()` matches the root and attributes too, and nothing matches a namespace declaration.
   * The element test inside `document-node(…)` is left to the caller, since it differs between documents.
   */
  pathsMatching(test: NodeTest): Int32Array {
    return (this.#nameIndex ??= new NameIndex(this)).pathsMatching(test);
  }

  #link(): void {
    const { size, depth, parent, end } = this;
    parent[0] = -1;
    for (let path = 1; path < size; path++) {
      let open = path - 1;
      for (; depth[open] >= depth[path]; open = parent[open]) end[open] = path;
      parent[path] = open;
    }
    for (let open = size - 1; open >= 0; open = parent[open]) end[open] = size;
  }

  #cluster(exactlyOne: boolean): Int32Array {
    const { size, parent, count, holders } = this;
    const labels = new Int32Array(size);
    for (let path = 1; path < size; path++) {
      const joined = holders[path] === count[parent[path]] && (!exactlyOne || count[path] === holders[path]);
      labels[path] = joined ? labels[parent[path]] : path;
    }
    return labels;
  }
}
