/** The tags and inherited namespaces of the stored nodes that one writer prints. */
import type { Summary } from '../../summary/summary.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import type { PathReader, PathReaders } from '../gather/path-reader.js';
import { Tags, tagsOf } from './tags.js';

/** By name: the tags with the summary's sample prefix. They serve every query for as long as the summary lives. */
const bySummary = new WeakMap<Summary, (Tags | undefined)[]>();

export function tagsByName(summary: Summary): (Tags | undefined)[] {
  let byName = bySummary.get(summary);
  if (!byName) bySummary.set(summary, (byName = new Array<undefined>(summary.names.length)));
  return byName;
}

export class StoredTags {
  readonly readers: PathReaders;
  readonly #byName: (Tags | undefined)[];
  /** By reader id: the tags of the path's latest node. */
  readonly #latest: Tags[] = [];
  /** The namespaces in scope at the node that was asked about last, which is usually the next one's ancestor too. */
  #scope: { path: number; ordinal: number; bindings: readonly NamespaceBinding[] } | null = null;

  constructor(readers: PathReaders) {
    this.readers = readers;
    this.#byName = tagsByName(readers.snapshot.summary);
  }

  of(reader: PathReader, ordinal: number): Tags {
    if (reader.id >= this.#latest.length) this.#addNewReaders();
    return reader.qualified ? this.#prefixed(reader, ordinal) : this.#latest[reader.id];
  }

  /** At most one element of a path is open, and it is the latest. */
  ofOpen(reader: PathReader): Tags {
    return this.#latest[reader.id];
  }

  /** The nearest path at or above the reader's on which some element declares a namespace, or -1. */
  declaringPath({ path }: PathReader): number {
    return this.readers.snapshot.navigator.families.declaring(path);
  }

  /** The namespaces in scope at the element `pre`, which lies on or below the path `declaring`. */
  inScope(declaring: number, pre: number): readonly NamespaceBinding[] {
    const { snapshot } = this.readers;
    const ordinal = snapshot.cursor(declaring).seek(pre + 1) - 1;
    if (this.#scope?.path !== declaring || this.#scope.ordinal !== ordinal) {
      this.#scope = { path: declaring, ordinal, bindings: snapshot.node(declaring, ordinal).namespaces() };
    }
    return this.#scope.bindings;
  }

  #addNewReaders(): void {
    const { all, snapshot } = this.readers;
    for (let id = this.#latest.length; id < all.length; id++) {
      const { path, name } = all[id];
      this.#latest.push((this.#byName[snapshot.summary.name[path]] ??= new Tags(name.prefix, name.local)));
    }
  }

  #prefixed(reader: PathReader, ordinal: number): Tags {
    const prefix = reader.cursor.prefix(ordinal);
    if (prefix !== this.#latest[reader.id].prefix) this.#latest[reader.id] = tagsOf(prefix, reader.name.local);
    return this.#latest[reader.id];
  }
}
