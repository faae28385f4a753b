/** The nodes of the namespace axis. No tree holds them: they are made on demand from an element's bindings. */
import type { QName } from '../../xml/handler.js';
import { ELEMENT, NAMESPACE } from '../../xml/node-kind.js';
import { XNode, type NamespaceBinding } from '../model/node.js';
import { XML_NAMESPACE } from '../../xml/names.js';

export function namespaceNodes(element: XNode): XNode[] {
  if (element.kind !== ELEMENT) return [];
  const bindings: NamespaceBinding[] = [['xml', XML_NAMESPACE], ...element.namespaces()];
  // Fractions put them between the element and its first attribute, whose orders are whole numbers.
  return bindings.map((binding, i) => new NamespaceNode(element, binding, (i + 1) / (bindings.length + 1)));
}

class NamespaceNode extends XNode {
  readonly kind = NAMESPACE;
  readonly tree: number;
  readonly order: number;
  readonly #element: XNode;
  readonly #binding: NamespaceBinding;

  constructor(element: XNode, binding: NamespaceBinding, fraction: number) {
    super();
    this.tree = element.tree;
    this.order = element.order + fraction;
    this.#element = element;
    this.#binding = binding;
  }

  name(): QName {
    return { uri: '', local: this.#binding[0], prefix: '' };
  }

  stringValue(): string {
    return this.#binding[1];
  }

  parent(): XNode {
    return this.#element;
  }

  firstChild(): null {
    return null;
  }

  lastChild(): null {
    return null;
  }

  nextSibling(): null {
    return null;
  }

  previousSibling(): null {
    return null;
  }

  attributes(): readonly XNode[] {
    return [];
  }

  namespaces(): readonly NamespaceBinding[] {
    return [];
  }

  declaredType(): null {
    return null;
  }

  documentUri(): null {
    return null;
  }
}
