/** What the summary decides about the JSON of each path, so that all its nodes have one shape. */
import type { Summary } from '../../summary/summary.js';
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { lexicalQName } from '../../xquery/types/lexical.js';
import { Literal } from '../bytes/literal.js';

export const TEXT_KEY = '#text';

export interface PathShape {
  /** The member of its parent's object that the path fills, quoted and with its colon. */
  readonly key: Literal;
  /** Some parent has several of these nodes, so they are always in an array. */
  readonly repeats: boolean;
  /** Some node has an attribute or a child element, so each is an object. */
  readonly object: boolean;
  /** Some node has a child element, so text that is only whitespace is taken for indentation. */
  readonly hasElements: boolean;
}

/** The key of an element or attribute. `ambiguous` says that a sibling in another namespace is spelt the same. */
export function keyOf(kind: number, { uri, prefix, local }: QName, ambiguous: boolean): string {
  const name = ambiguous && uri !== '' ? `Q{${uri}}${local}` : lexicalQName({ prefix, local });
  return kind === ATTRIBUTE ? `@${name}` : name;
}

const bySummary = new WeakMap<Summary, PathShapes>();

export class PathShapes {
  readonly #summary: Summary;
  readonly #shapes = new Map<number, PathShape>();
  /** By parent path: the keys that several of its children would have. */
  readonly #ambiguous = new Map<number, Set<string>>();

  private constructor(summary: Summary) {
    this.#summary = summary;
  }

  static of(summary: Summary): PathShapes {
    let shapes = bySummary.get(summary);
    if (shapes === undefined) bySummary.set(summary, (shapes = new PathShapes(summary)));
    return shapes;
  }

  shape(path: number): PathShape {
    let shape = this.#shapes.get(path);
    if (shape === undefined) this.#shapes.set(path, (shape = this.#decide(path)));
    return shape;
  }

  /** Distinct among the element, attribute and text children of one path. */
  key(path: number): string {
    const { kind, parent } = this.#summary;
    if (kind[path] === TEXT) return TEXT_KEY;
    const name = this.#summary.nameOf(path);
    const plain = keyOf(kind[path], name, false);
    return name.uri !== '' && this.#ambiguousBelow(parent[path]).has(plain) ? keyOf(kind[path], name, true) : plain;
  }

  #decide(path: number): PathShape {
    const { kind, end, count, holders } = this.#summary;
    let hasElements = false;
    let hasAttributes = false;
    for (let child = path + 1; child < end[path] && !hasElements; child = end[child]) {
      hasElements = kind[child] === ELEMENT;
      hasAttributes ||= kind[child] === ATTRIBUTE;
    }
    return {
      key: new Literal(`${JSON.stringify(this.key(path))}:`),
      repeats: count[path] > holders[path],
      object: hasElements || hasAttributes || kind[path] === DOCUMENT,
      hasElements,
    };
  }

  #ambiguousBelow(path: number): Set<string> {
    let ambiguous = this.#ambiguous.get(path);
    if (ambiguous) return ambiguous;
    this.#ambiguous.set(path, (ambiguous = new Set()));
    const { kind, end } = this.#summary;
    const seen = new Set<string>();
    for (let child = path + 1; child < end[path]; child = end[child]) {
      if (kind[child] !== ELEMENT && kind[child] !== ATTRIBUTE) continue;
      const key = keyOf(kind[child], this.#summary.nameOf(child), false);
      (seen.has(key) ? ambiguous : seen).add(key);
    }
    return ambiguous;
  }
}
