/** Finds the paths that pass a node test without a walk over the summary, and remembers the answers. */
import type { QName } from '../xml/handler.js';
import { NAMESPACE } from '../xml/node-kind.js';
import type { NodeTest } from '../xquery/model/node-test.js';

export const NO_PATHS: Int32Array = new Int32Array(0);

const ANY_KIND = NAMESPACE + 1;

/** Answers by URI, then by kind. */
type Answers = Map<string | null, (Int32Array | undefined)[]>;

/** The columns of a summary that the index reads. */
interface NamedPaths {
  readonly size: number;
  readonly kind: Uint8Array;
  /** By path, an index into `names`. */
  readonly name: Int32Array;
  readonly names: readonly QName[];
}

export class NameIndex {
  readonly #summary: NamedPaths;
  readonly #namesByLocal = new Map<string, number[]>();
  /** The paths of one name form an ascending list: its head by name, and the next by path. 0 ends it. */
  readonly #head: Int32Array;
  readonly #next: Int32Array;
  /** By local name. Only tests that match something are kept, so queries cannot make it grow without bound. */
  readonly #answers = new Map<string | null, Answers>();

  constructor(summary: NamedPaths) {
    this.#summary = summary;
    const { names, name, size } = summary;
    for (let id = 1; id < names.length; id++) {
      const ids = this.#namesByLocal.get(names[id].local);
      if (ids) ids.push(id);
      else this.#namesByLocal.set(names[id].local, [id]);
    }
    const head = (this.#head = new Int32Array(names.length));
    const next = (this.#next = new Int32Array(size));
    for (let path = size - 1; path > 0; path--) {
      next[path] = head[name[path]];
      head[name[path]] = path;
    }
  }

  pathsMatching(test: NodeTest): Int32Array {
    if (test.never) return NO_PATHS;
    const slot = test.kind ?? ANY_KIND;
    const known = this.#answers.get(test.local)?.get(test.uri)?.[slot];
    if (known) return known;
    const paths = test.local === null ? this.#scan(test) : this.#lookUp(test, test.local);
    if (paths.length === 0 && (test.local !== null || test.uri !== null)) return NO_PATHS;
    const answers: Answers = this.#answers.get(test.local) ?? new Map();
    const byKind = answers.get(test.uri) ?? [];
    byKind[slot] = paths;
    this.#answers.set(test.local, answers.set(test.uri, byKind));
    return paths;
  }

  #lookUp(test: NodeTest, local: string): Int32Array {
    const paths: number[] = [];
    for (const id of this.#namesByLocal.get(local) ?? []) {
      if (test.uri !== null && this.#summary.names[id].uri !== test.uri) continue;
      for (let path = this.#head[id]; path > 0; path = this.#next[path]) {
        if (this.#hasKind(path, test)) paths.push(path);
      }
    }
    return new Int32Array(paths).sort();
  }

  #scan(test: NodeTest): Int32Array {
    const { size, name, names } = this.#summary;
    const paths = new Int32Array(size);
    let found = 0;
    for (let path = 0; path < size; path++) {
      if (!this.#hasKind(path, test)) continue;
      if (test.uri === null || (name[path] !== 0 && names[name[path]].uri === test.uri)) paths[found++] = path;
    }
    return paths.slice(0, found);
  }

  #hasKind(path: number, test: NodeTest): boolean {
    const kind = this.#summary.kind[path];
    return kind !== NAMESPACE && (test.kind === null || kind === test.kind);
  }
}
