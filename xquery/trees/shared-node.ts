/**
 * The nodes inside a copy that shares its content with the original. No tree holds them: each is a view that is made
 * on demand, and reads its name and value from the original. Its identity, order, parent and namespaces are its own.
 *
 * The original may hold shared copies itself. A view of one of those reads straight from that copy's origin, so views
 * never pile up, however often a subtree was copied.
 */
import type { QName } from '../../xml/handler.js';
import { ELEMENT, type NodeKind } from '../../xml/node-kind.js';
import type { NodeTest } from '../model/node-test.js';
import { XNode, type NamespaceBinding } from '../model/node.js';
import { inScope, NO_BINDINGS, withUndeclarations } from './bindings.js';

/** The view of a child or an attribute of `parent.origin`. */
export function sharedChild(parent: XNode, original: XNode | null): XNode | null {
  return original && new SharedNode(original, parent, true);
}

export function sharedAttributes(element: XNode): XNode[] {
  return element.origin.attributes().map((original) => new SharedNode(original, element, true));
}

export function sharedDescendants(element: XNode, test: NodeTest): XNode[] | null {
  return element.origin.findDescendants(test)?.map((original) => new SharedNode(original, element, false)) ?? null;
}

class SharedNode extends XNode {
  readonly kind: NodeKind;
  readonly tree: number;
  readonly order: number;
  readonly #original: XNode;
  /** An ancestor in the copy, whose origin is an ancestor of the original. */
  #above: XNode;
  #aboveIsParent: boolean;
  #bindings: readonly NamespaceBinding[] | null = null;

  constructor(original: XNode, above: XNode, aboveIsParent: boolean) {
    super();
    this.kind = original.kind;
    this.tree = above.tree;
    this.order = above.order + original.order - above.origin.order;
    this.#original = original;
    this.#above = above;
    this.#aboveIsParent = aboveIsParent;
  }

  override get origin(): XNode {
    return this.#original.origin;
  }

  override get extent(): number {
    return this.#original.extent;
  }

  name(): QName | null {
    return this.#original.name();
  }

  stringValue(): string {
    return this.#original.stringValue();
  }

  parent(): XNode {
    if (!this.#aboveIsParent) {
      const parent = this.#original.parent()!;
      if (parent.order !== this.#above.origin.order) this.#above = new SharedNode(parent, this.#above, false);
      this.#aboveIsParent = true;
    }
    return this.#above;
  }

  firstChild(): XNode | null {
    return sharedChild(this, this.origin.firstChild());
  }

  lastChild(): XNode | null {
    return sharedChild(this, this.origin.lastChild());
  }

  nextSibling(): XNode | null {
    return this.#sibling(this.#original.nextSibling());
  }

  previousSibling(): XNode | null {
    return this.#sibling(this.#original.previousSibling());
  }

  #sibling(original: XNode | null): XNode | null {
    return original && new SharedNode(original, this.#above, this.#aboveIsParent);
  }

  attributes(): readonly XNode[] {
    return sharedAttributes(this);
  }

  override findDescendants(test: NodeTest): XNode[] | null {
    return sharedDescendants(this, test);
  }

  namespaces(): readonly NamespaceBinding[] {
    if (this.kind !== ELEMENT) return NO_BINDINGS;
    if (this.#bindings) return this.#bindings;
    const unknown: SharedNode[] = [this];
    for (let node = this.parent(); node instanceof SharedNode && !node.#bindings; node = node.parent()) {
      unknown.push(node);
    }
    for (const node of unknown.reverse()) {
      const parent = node.parent();
      const own = withUndeclarations(node.#original.namespaces(), parent.origin.namespaces());
      node.#bindings = inScope(parent.namespaces(), own, node.name()!);
    }
    return this.#bindings!;
  }

  declaredType(): null {
    return null;
  }

  documentUri(): null {
    return null;
  }
}
