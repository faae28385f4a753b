/**
 * Nodes that a query makes. A tree grows from its leaves, so a node learns its document order and its in-scope
 * namespaces only when someone first asks. That seals the tree: it is never attached to another afterwards.
 */
import type { QName } from '../../xml/handler.js';
import { ELEMENT, TEXT, type NodeKind } from '../../xml/node-kind.js';
import { newTreeNumber, XNode, type NamespaceBinding } from '../model/node.js';

export const NO_BINDINGS: readonly NamespaceBinding[] = [];
const NO_ATTRIBUTES: readonly ConstructedNode[] = [];

export class ConstructedNode extends XNode {
  readonly kind: NodeKind;
  /** The base URI that the tree has if this node is its root. */
  baseUri: string | null = null;
  readonly #name: QName | null;
  #value: string;
  #parent: ConstructedNode | null = null;
  #first: ConstructedNode | null = null;
  #last: ConstructedNode | null = null;
  #next: ConstructedNode | null = null;
  #previous: ConstructedNode | null = null;
  #attributes: ConstructedNode[] | null = null;
  /** The element's own bindings until it is sealed, and then all that are in scope. */
  #bindings = NO_BINDINGS;
  #inherits = true;
  #tree = newTreeNumber();
  #order = -1;

  constructor(kind: NodeKind, name: QName | null, value = '') {
    super();
    this.kind = kind;
    this.#name = name;
    this.#value = value;
  }

  get tree(): number {
    if (this.#order < 0) this.#seal();
    return this.#tree;
  }

  get order(): number {
    if (this.#order < 0) this.#seal();
    return this.#order;
  }

  /** Whether the node can still become part of another tree. */
  get loose(): boolean {
    return this.#order < 0 && this.#parent === null;
  }

  name(): QName | null {
    return this.#name;
  }

  stringValue(): string {
    let text = this.#value;
    for (let node = this.#first; node; node = node.#successor(this)) {
      if (node.kind === TEXT) text += node.#value;
    }
    return text;
  }

  parent(): ConstructedNode | null {
    return this.#parent;
  }

  firstChild(): ConstructedNode | null {
    return this.#first;
  }

  lastChild(): ConstructedNode | null {
    return this.#last;
  }

  nextSibling(): ConstructedNode | null {
    return this.#next;
  }

  previousSibling(): ConstructedNode | null {
    return this.#previous;
  }

  attributes(): readonly ConstructedNode[] {
    return this.#attributes ?? NO_ATTRIBUTES;
  }

  namespaces(): readonly NamespaceBinding[] {
    if (this.#order < 0) this.#seal();
    return this.#bindings;
  }

  declaredType(): null {
    return null;
  }

  documentUri(): null {
    return null;
  }

  /** An empty URI undeclares its prefix. `inherits` says whether the parent's other bindings apply too. */
  declare(bindings: readonly NamespaceBinding[], inherits: boolean): void {
    this.#bindings = bindings;
    this.#inherits = inherits;
  }

  /** `attribute` must be loose. */
  addAttribute(attribute: ConstructedNode): void {
    attribute.#parent = this;
    if (this.#attributes) this.#attributes.push(attribute);
    else this.#attributes = [attribute];
  }

  /** `child` must be loose, and not text. */
  append(child: ConstructedNode): void {
    child.#parent = this;
    child.#previous = this.#last;
    if (this.#last) this.#last.#next = child;
    else this.#first = child;
    this.#last = child;
  }

  /** Merges with text that precedes, and makes no empty node. */
  appendText(text: string): void {
    if (this.#last?.kind === TEXT) this.#last.#value += text;
    else if (text !== '') this.append(new ConstructedNode(TEXT, null, text));
  }

  /** The next node in document order under `top`. */
  #successor(top: ConstructedNode): ConstructedNode | null {
    return this.#first ?? ConstructedNode.#after(this, top);
  }

  static #after(start: ConstructedNode, top: ConstructedNode): ConstructedNode | null {
    for (let node = start; node !== top; node = node.#parent!) {
      if (node.#next) return node.#next;
    }
    return null;
  }

  #seal(): void {
    const root = this.root() as ConstructedNode;
    let order = 0;
    for (let node: ConstructedNode | null = root; node; node = node.#successor(root)) {
      node.#tree = root.#tree;
      node.#order = order++;
      if (node.kind !== ELEMENT) continue;
      const inherited = node.#inherits && node.#parent ? node.#parent.#bindings : NO_BINDINGS;
      node.#bindings = inScope(inherited, node.#bindings, node.#name!);
      for (const attribute of node.attributes()) {
        attribute.#tree = root.#tree;
        attribute.#order = order++;
      }
    }
  }
}

/** Shares the parent's array where nothing changes, which is nearly everywhere. */
function inScope(
  inherited: readonly NamespaceBinding[],
  own: readonly NamespaceBinding[],
  name: QName,
): readonly NamespaceBinding[] {
  if (inherited.length === 0 && own.length === 0) return NO_BINDINGS;
  const scope = new Map(inherited);
  let changed = false;
  for (const [prefix, uri] of name.uri === '' ? [...own, ['', '']] : own) {
    if ((scope.get(prefix) ?? '') === uri) continue;
    changed = true;
    // A prefix that is bound anew moves to the end, so that declarations print in the order of `own`.
    scope.delete(prefix);
    if (uri !== '') scope.set(prefix, uri);
  }
  return changed ? [...scope] : inherited;
}
