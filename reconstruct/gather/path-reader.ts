/** One writer's buffer slot for one path: its cursor, its place in the tree of paths, and access to its values. */
import type { PathCursor } from '../../store/read/path-cursor.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { QName } from '../../xml/handler.js';
import { ELEMENT, TEXT, type NodeKind } from '../../xml/node-kind.js';
import type { ByteOutput } from '../bytes/byte-output.js';
import { VERBATIM, type Escapes } from '../bytes/escapes.js';
import { printThresholds } from '../thresholds.js';
import { ChildIndex } from './child-index.js';

export class PathReader {
  /** The index in `PathReaders.all`. */
  readonly id: number;
  readonly path: number;
  readonly kind: NodeKind;
  readonly depth: number;
  readonly name: QName;
  /** The name is in a namespace, so each node has its own prefix. */
  readonly qualified: boolean;
  readonly cursor: PathCursor;
  /** The edge from the parent path is `1`, so a node has the ordinal of its parent. */
  readonly parallel: boolean;
  /** An element path with nothing below it but text, so that each of its nodes has at most one child. */
  readonly leaf: boolean;
  /** Set once the reader has been reached from its parent. */
  parent: PathReader | null = null;
  /** For `Reconstruct`: the last window in which the path had nodes, and their ordinals. */
  window = 0;
  from = 0;
  to = 0;
  /** For `Reconstruct`: a range of `pre` in which the path is known to have no node. */
  gapFrom = 0;
  gapTo = 0;

  readonly #readers: PathReaders;
  #children: PathReader[] | null = null;
  #index: ChildIndex | null = null;

  constructor(readers: PathReaders, id: number, path: number) {
    const { summary } = readers.snapshot;
    const below = summary.end[path] - path - 1;
    this.id = id;
    this.path = path;
    this.kind = summary.kind[path] as NodeKind;
    this.depth = summary.depth[path];
    this.name = summary.nameOf(path);
    this.qualified = this.name.uri !== '';
    this.cursor = readers.snapshot.cursor(path);
    this.parallel = summary.n1[path] !== path;
    this.leaf = this.kind === ELEMENT && (below === 0 || (below === 1 && summary.kind[path + 1] === TEXT));
    this.gapTo = summary.first[path];
    this.#readers = readers;
  }

  /** The child paths in summary order. Some may have no node with a `pre` in `[from, to)`; none that has is left out. */
  children(from: number, to: number): readonly PathReader[] {
    return this.#children ?? this.#findChildren(from, to);
  }

  /** The path of a leaf's text. Null if there is none, or this is no leaf. */
  leafText(): PathReader | null {
    if (!this.leaf) return null;
    const children = this.children(0, 0);
    return children.length === 0 ? null : children[0];
  }

  /** For a leaf: the ordinal in `text` of the text of the element `ordinal`, or -1 if that is empty. */
  textOrdinal(text: PathReader, ordinal: number): number {
    if (text.parallel) return ordinal;
    const pre = this.cursor.pre(ordinal) + 1;
    return this.cursor.end(ordinal) === pre ? -1 : text.cursor.seek(pre);
  }

  writeLeafText(output: ByteOutput, ordinal: number, escapes: Escapes, xml: boolean): void {
    const text = this.leafText();
    const at = text === null ? -1 : this.textOrdinal(text, ordinal);
    if (at >= 0) text!.writeValue(output, at, escapes, xml);
  }

  /** The string value of the node `ordinal`. */
  string(ordinal: number): string {
    if (this.kind > ELEMENT) return this.cursor.string(ordinal);
    if (!this.leaf) return this.#readers.snapshot.node(this.path, ordinal).stringValue();
    const text = this.leafText();
    const at = text === null ? -1 : this.textOrdinal(text, ordinal);
    return at < 0 ? '' : text!.cursor.string(at);
  }

  /** `xml` says that `escapes` are those of XML for this kind of node, which a plain block does not need. */
  writeValue(output: ByteOutput, ordinal: number, escapes: Escapes, xml: boolean): void {
    const values = this.cursor.valuesAt(ordinal);
    const { codes, offsets } = values;
    const index = ordinal - this.cursor.valuesStart;
    const entry = codes === null ? index : codes[index];
    if (xml ? values.plain : escapes === VERBATIM) output.copy(values, offsets[entry], offsets[entry + 1]);
    else output.copyEscaped(values, offsets[entry], offsets[entry + 1], escapes);
  }

  /** Whether the values of the nodes `[from, to)` are all XML whitespace. */
  isBlank(from: number, to: number): boolean {
    for (let ordinal = from; ordinal < to; ordinal++) {
      const { bytes, codes, offsets } = this.cursor.valuesAt(ordinal);
      const index = ordinal - this.cursor.valuesStart;
      const entry = codes === null ? index : codes[index];
      for (let at = offsets[entry]; at < offsets[entry + 1]; at++) if (bytes[at] > 0x20) return false;
    }
    return true;
  }

  #findChildren(from: number, to: number): PathReader[] {
    if (this.#index === null) {
      const { end } = this.#readers.snapshot.summary;
      const paths: number[] = [];
      for (let child = this.path + 1; child < end[this.path]; child = end[child]) paths.push(child);
      if (paths.length < printThresholds.wideElement) return (this.#children = this.#adopt(paths));
      this.#index = new ChildIndex(this.#readers.snapshot, paths);
    }
    return this.#adopt(this.#index.within(from, to));
  }

  #adopt(paths: readonly number[]): PathReader[] {
    return paths.map((path) => {
      const child = this.#readers.of(path);
      child.parent = this;
      return child;
    });
  }
}

/** The readers that one writer has opened. It costs nothing for the paths that it never meets. */
export class PathReaders {
  readonly snapshot: Snapshot;
  readonly all: PathReader[] = [];
  readonly #byPath = new Map<number, PathReader>();
  #last: PathReader | null = null;

  constructor(snapshot: Snapshot) {
    this.snapshot = snapshot;
  }

  of(path: number): PathReader {
    if (this.#last !== null && this.#last.path === path) return this.#last;
    return (this.#last = this.#byPath.get(path) ?? this.#open(path));
  }

  #open(path: number): PathReader {
    const reader = new PathReader(this, this.all.length, path);
    this.all.push(reader);
    this.#byPath.set(path, reader);
    return reader;
  }
}
