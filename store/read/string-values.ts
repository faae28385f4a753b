/** The string value of a stored node. Every part of the engine gets it here. */
import type { Summary } from '../../summary/summary.js';
import { DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import type { PathCursor } from './path-cursor.js';
import { SEVERAL_TEXTS } from './path-families.js';
import type { PlaneText } from './plane-text.js';
import type { IdCursor, Plane } from './plane.js';
import { readThresholds } from './thresholds.js';

/** What is needed of a snapshot. */
interface Reader {
  readonly summary: Summary;
  readonly plane: Plane | null;
  readonly planeText: PlaneText | null;
  cursor(path: number): PathCursor;
  ids(path: number): IdCursor;
  node(path: number, ordinal: number): XNode;
  missPlane(seeks: number): void;
}

/** Whether the value of such a node is that of the text nodes at and below it. */
export function isMadeOfText(kind: number): boolean {
  return kind === ELEMENT || kind === TEXT || kind === DOCUMENT;
}

export class StringValues {
  /** For each path, the one path that holds the values of its nodes, or `NO_TEXT`, or `SEVERAL_TEXTS`. */
  readonly sources: Int32Array;
  readonly #snapshot: Reader;

  constructor(snapshot: Reader, sources: Int32Array) {
    this.#snapshot = snapshot;
    this.sources = sources;
  }

  string(path: number, ordinal: number): string {
    const { plane, summary } = this.#snapshot;
    const text = plane !== null && isMadeOfText(summary.kind[path]) ? this.#snapshot.planeText : null;
    if (text !== null) return text.string(plane!.pre(path, ordinal));
    const source = this.sources[path];
    if (source === SEVERAL_TEXTS) return this.#joinedTexts(path, ordinal);
    const holder = this.#holder(path, ordinal, source);
    return holder < 0 ? '' : this.#snapshot.cursor(source).string(holder);
  }

  /** Where the values of a path lie, if that is at the same ordinals of one path and the plane is no quicker. Otherwise null. */
  parallelCursor(path: number): PathCursor | null {
    const snapshot = this.#snapshot;
    const source = this.sources[path];
    const { n1 } = snapshot.summary;
    return source >= 0 && n1[source] === n1[path] && !snapshot.planeText ? snapshot.cursor(source) : null;
  }

  /** The value if its block knows it as a plain number, and otherwise NaN. No string is made. */
  plainNumber(path: number, ordinal: number): number {
    if (this.#snapshot.planeText) return NaN;
    const source = this.sources[path];
    const holder = this.#holder(path, ordinal, source);
    return holder < 0 ? NaN : this.#snapshot.cursor(source).plainNumber(holder);
  }

  /** The ordinal of the node on the path `source` that holds the value, or -1. */
  #holder(path: number, ordinal: number, source: number): number {
    if (source < 0) return -1;
    const snapshot = this.#snapshot;
    const { n1 } = snapshot.summary;
    if (n1[source] === n1[path]) return ordinal;
    const [own, texts] = [snapshot.ids(path), snapshot.ids(source)];
    const holder = texts.seek(own.pre(ordinal));
    return holder < texts.count && texts.pre(holder) < own.end(ordinal) ? holder : -1;
  }

  #joinedTexts(path: number, ordinal: number): string {
    const snapshot = this.#snapshot;
    const own = snapshot.ids(path);
    const pre = own.pre(ordinal);
    const end = own.end(ordinal);
    const { plane } = snapshot;
    if (plane) return this.#textInPlane(plane, pre, end);
    // With many paths below a node and few nodes, walking its subtree is cheaper than asking each path.
    const walks =
      end - pre <= readThresholds.smallSubtree && snapshot.summary.end[path] - path > 4 * readThresholds.smallSubtree;
    return walks ? this.#textByWalking(snapshot.node(path, ordinal)) : this.#textByPaths(path, pre, end);
  }

  #textInPlane({ path, ordinal }: Plane, from: number, to: number): string {
    const snapshot = this.#snapshot;
    const { kind } = snapshot.summary;
    let text = '';
    for (let pre = from; pre < to; pre++)
      if (kind[path[pre]] === TEXT) text += snapshot.cursor(path[pre]).string(ordinal[pre]);
    return text;
  }

  #textByWalking(parent: XNode): string {
    let text = '';
    for (let child = parent.firstChild(); child !== null; child = child.nextSibling()) {
      if (child.kind === TEXT || child.kind === ELEMENT) text += child.stringValue();
    }
    return text;
  }

  /** Descends only into paths that have a node in the subtree, until all its nodes are found. */
  #textByPaths(top: number, from: number, to: number): string {
    const snapshot = this.#snapshot;
    const { kind, end } = snapshot.summary;
    const texts = new Array<string | undefined>(to - from);
    let seeks = 0;
    for (let path = top + 1, missing = to - from - 1; path < end[top] && missing > 0; seeks++) {
      const cursor = kind[path] === ELEMENT || kind[path] === TEXT ? snapshot.cursor(path) : null;
      const first = cursor?.seek(from) ?? 0;
      const stop = cursor && first < cursor.count && cursor.pre(first) < to ? cursor.seek(to) : first;
      if (kind[path] === TEXT) {
        for (let ordinal = first; ordinal < stop; ordinal++)
          texts[cursor!.pre(ordinal) - from] = cursor!.string(ordinal);
      }
      missing -= stop - first;
      path = first < stop ? path + 1 : end[path];
    }
    snapshot.missPlane(seeks);
    let text = '';
    for (let i = 0; i < texts.length; i++) text += texts[i] ?? '';
    return text;
  }
}
