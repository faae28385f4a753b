/**
 * Nodes that a query makes. A tree grows from its leaves, so a node learns its document order and its in-scope
 * namespaces only when someone first asks. That seals the tree: it is never attached to another afterwards.
 *
 * An element may stand for a copy of another, its `origin`. Then it holds no content of its own (`shared-node.ts`).
 */
import type { QName } from '../../xml/handler.js';
import { ELEMENT, TEXT, type NodeKind } from '../../xml/node-kind.js';
import { checkStringLength, checkTreeSize } from '../model/limits.js';
import type { NodeTest } from '../model/node-test.js';
import { newTreeNumber, XNode, type NamespaceBinding } from '../model/node.js';
import { inScope, NO_BINDINGS } from './bindings.js';
import { sharedAttributes, sharedChild, sharedDescendants } from './shared-node.js';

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
  #extent = 1;
  #origin: XNode | null = null;
  #shares = false;

  constructor(kind: NodeKind, name: QName | null, value = '') {
    super();
    this.kind = kind;
    this.#name = name;
    this.#value = value;
  }

  /** A copy of an element that shares its attributes and content. The caller declares its namespaces. */
  static sharing(source: XNode): ConstructedNode {
    const copy = new ConstructedNode(ELEMENT, source.name());
    copy.#origin = source.origin;
    copy.#extent = source.extent;
    copy.#shares = true;
    return copy;
  }

  override get origin(): XNode {
    return this.#origin ?? this;
  }

  override get extent(): number {
    return this.#extent;
  }

  /** Whether this node or one below it shares its content. */
  get shares(): boolean {
    return this.#shares;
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
    if (this.#first === null && this.#origin === null) return this.#value;
    let text = '';
    const pending: ConstructedNode[] = [this];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { origin } = node;
      if (!(origin instanceof ConstructedNode)) text += origin.stringValue();
      else if (origin.kind === TEXT) text += origin.#value;
      else for (let child = origin.#last; child; child = child.#previous) pending.push(child);
      checkStringLength(text.length);
    }
    return text;
  }

  parent(): ConstructedNode | null {
    return this.#parent;
  }

  firstChild(): XNode | null {
    return this.#origin ? sharedChild(this, this.#origin.firstChild()) : this.#first;
  }

  lastChild(): XNode | null {
    return this.#origin ? sharedChild(this, this.#origin.lastChild()) : this.#last;
  }

  override findDescendants(test: NodeTest): XNode[] | null {
    return this.#origin && sharedDescendants(this, test);
  }

  nextSibling(): ConstructedNode | null {
    return this.#next;
  }

  previousSibling(): ConstructedNode | null {
    return this.#previous;
  }

  attributes(): readonly XNode[] {
    if (this.#origin) return sharedAttributes(this);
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

  /** Takes the identity of the node that this one is a complete copy of. */
  standFor(original: XNode): void {
    this.#tree = original.tree;
    this.#order = original.order;
    this.#extent = original.extent;
    this.#bindings = original.namespaces();
  }

  /** `attribute` must be loose. */
  addAttribute(attribute: ConstructedNode): void {
    attribute.#parent = this;
    this.#extent++;
    if (this.#attributes) this.#attributes.push(attribute);
    else this.#attributes = [attribute];
  }

  /** `child` must be complete and have no parent. Text must not follow text. */
  append(child: ConstructedNode): void {
    checkTreeSize((this.#extent += child.#extent));
    this.#shares ||= child.#shares;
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
      node.#order = order;
      order += node.#origin ? node.#extent : 1;
      if (node.kind !== ELEMENT) continue;
      const inherited = node.#inherits && node.#parent ? node.#parent.#bindings : NO_BINDINGS;
      node.#bindings = inScope(inherited, node.#bindings, node.#name!);
      for (const attribute of node.#attributes ?? NO_ATTRIBUTES) {
        attribute.#tree = root.#tree;
        attribute.#order = order++;
      }
    }
  }
}
