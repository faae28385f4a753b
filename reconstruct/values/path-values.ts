/** What the values on a path tell and the summary cannot: whether text is only indentation, and its type. */
import { NO_TEXT, SEVERAL_TEXTS } from '../../store/read/path-families.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Summary } from '../../summary/summary.js';
import { withoutPauses, type Task } from '../../vectors/task.js';
import { isBlank } from '../../xml/names.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { trimWhitespace } from '../../xquery/types/lexical.js';
import { isNilName } from './node-values.js';
import { STRING_TYPE, TypeFinder, type ValueType } from './value-type.js';

/** `none` has attributes and nothing else. An element with nothing at all counts as `text`. */
export type Content = 'none' | 'text' | 'elements' | 'mixed';

/** Is given a value and how many nodes have it, perhaps more than once. False ends the visit. */
export type ValueVisitor = (value: string, nodes: number) => boolean;

interface Known {
  readonly contents: Map<number, Content>;
  readonly types: Map<number, ValueType>;
  readonly trimmedTypes: Map<number, ValueType>;
}

const VALUES_BETWEEN_PAUSES = 4096;

/** A summary stands for one state of a store, so what is found holds for all its snapshots. */
const bySummary = new WeakMap<Summary, Known>();

export class PathValues {
  readonly #snapshot: Snapshot;
  readonly #known: Known;

  constructor(snapshot: Snapshot) {
    this.#snapshot = snapshot;
    this.#known = bySummary.get(snapshot.summary) ?? { contents: new Map(), types: new Map(), trimmedTypes: new Map() };
    bySummary.set(snapshot.summary, this.#known);
  }

  /** The first child path of this kind, or -1. */
  childPath(path: number, wanted: number): number {
    const { kind, end } = this.#snapshot.summary;
    for (let child = path + 1; child < end[path]; child = end[child]) if (kind[child] === wanted) return child;
    return -1;
  }

  /** For a path of elements or documents. */
  content(path: number): Content {
    let content = this.#known.contents.get(path);
    if (!content) this.#known.contents.set(path, (content = this.#findContent(path)));
    return content;
  }

  /** The same where `xsi:nil` is read. An element with that attribute stands for a value, even if none has text. */
  typedContent(path: number): Content {
    return this.content(path) === 'none' && this.mayBeNil(path) ? 'text' : this.content(path);
  }

  mayBeNil(path: number): boolean {
    const { summary } = this.#snapshot;
    for (let child = path + 1; child < summary.end[path]; child = summary.end[child]) {
      if (summary.kind[child] === ATTRIBUTE && isNilName(summary.nameOf(child))) return true;
    }
    return false;
  }

  #findContent(path: number): Content {
    const text = this.childPath(path, TEXT);
    if (this.childPath(path, ELEMENT) < 0) return text >= 0 || this.childPath(path, ATTRIBUTE) < 0 ? 'text' : 'none';
    let blank = true;
    if (text >= 0) withoutPauses(this.visit(text, (value) => (blank = isBlank(value))));
    return blank ? 'elements' : 'mixed';
  }

  /** That of its nodes' string values. With child elements it is always `string`. */
  *type(path: number, trim = false): Task<ValueType> {
    const types = trim ? this.#known.trimmedTypes : this.#known.types;
    if (types.has(path)) return types.get(path)!;
    if (this.childPath(path, ELEMENT) >= 0) return STRING_TYPE;
    const finder = new TypeFinder();
    yield* this.visit(path, (value) => finder.add(trim ? trimWhitespace(value) : value));
    types.set(path, finder.type);
    return finder.type;
  }

  /** Visits the string values of a path's nodes, in no promised order. */
  *visit(path: number, visitor: ValueVisitor): Task {
    const { summary, values } = this.#snapshot;
    const source = values.sources[path];
    if (source === SEVERAL_TEXTS) {
      for (let ordinal = 0; ordinal < summary.count[path]; ordinal++) {
        if (!visitor(values.string(path, ordinal), 1)) return;
        if (ordinal % VALUES_BETWEEN_PAUSES === 0) yield;
      }
      return;
    }
    const empty = summary.count[path] - (source === NO_TEXT ? 0 : summary.count[source]);
    if ((empty > 0 && !visitor('', empty)) || source === NO_TEXT) return;
    const cursor = this.#snapshot.newCursor(source);
    for (let index = 0; index < cursor.blockCount; index++) {
      const block = cursor.values(index);
      const uses = block.codes && new Int32Array(block.entries);
      if (uses) for (const code of block.codes!) uses[code]++;
      for (let entry = 0; entry < block.entries; entry++) {
        if (!visitor(block.entry(entry), uses ? uses[entry] : 1)) return;
      }
      yield;
    }
  }
}
