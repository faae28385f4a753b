import type { QName } from '../../xml/handler.js';
import { XML_NAMESPACE } from '../../xml/names.js';
import type { NodeKind } from '../../xml/node-kind.js';
import type { NodeTest } from './node-test.js';

/** A prefix and its URI. The empty prefix is the default namespace. */
export type NamespaceBinding = readonly [prefix: string, uri: string];

let trees = 0;

/** A number for a new tree. Trees stand in document order by these numbers. */
export function newTreeNumber(): number {
  return trees++;
}

/**
 * A node, stored or constructed. Two objects may stand for one node: identity and document order are
 * (`tree`, `order`), never `===`. All documents of a store are one `tree`.
 */
export abstract class XNode {
  abstract readonly kind: NodeKind;
  abstract readonly tree: number;
  abstract readonly order: number;

  /** Null for documents, text and comments. The target of an instruction, or a namespace's prefix, is `local`. */
  abstract name(): QName | null;
  abstract stringValue(): string;
  abstract parent(): XNode | null;
  abstract firstChild(): XNode | null;
  abstract lastChild(): XNode | null;
  /** Null for attributes and namespaces, as is `previousSibling`. */
  abstract nextSibling(): XNode | null;
  abstract previousSibling(): XNode | null;
  abstract attributes(): readonly XNode[];
  /** An element's in-scope namespaces, without `xml` and without an undeclared default. */
  abstract namespaces(): readonly NamespaceBinding[];
  /** The type that a DTD gave to an attribute. `xml:id` is the caller's concern. */
  abstract declaredType(): 'ID' | 'IDREF' | null;
  /** The name of a stored document node. */
  abstract documentUri(): string | null;

  /** How many numbers of `order` the node takes up, with its attributes and all that is below it. */
  get extent(): number {
    return 1;
  }

  /** The node that holds this one's name, value and content: itself, unless it is a copy that shares them. */
  get origin(): XNode {
    return this;
  }

  /** In document order, if the node has a quicker way to them than a walk. Null if not. */
  findDescendants(_test: NodeTest): XNode[] | null {
    return null;
  }

  /** The same for the first `most` children or following siblings. */
  findInChain(_axis: 'child' | 'following-sibling', _test: NodeTest, _most: number): XNode[] | null {
    return null;
  }

  /** From 1, among the siblings of its kind and name, if the node can tell without counting them. Null if not. */
  positionAmongNamesakes(): number | null {
    return null;
  }

  root(): XNode {
    let root: XNode | null = null;
    for (let above = this.parent(); above; above = above.parent()) root = above;
    return root ?? this;
  }

  /** False if the node knows that neither it nor an ancestor has an `xml:base`. */
  get mayHaveXmlBase(): boolean {
    return true;
  }

  /** The type of an attribute, with `xml:id` counted as an ID. */
  identifierType(): 'ID' | 'IDREF' | null {
    const name = this.name();
    return name?.local === 'id' && name.uri === XML_NAMESPACE ? 'ID' : this.declaredType();
  }

  /** For a document node: its attributes that have this `identifierType`, in document order. */
  attributesOfType(type: 'ID' | 'IDREF'): XNode[] {
    const found: XNode[] = [];
    const pending = [this.firstChild()];
    while (pending.length > 0) {
      const node = pending.pop();
      if (!node) continue;
      for (const attribute of node.attributes()) if (attribute.identifierType() === type) found.push(attribute);
      pending.push(node.nextSibling(), node.firstChild());
    }
    return found;
  }
}

export function compareDocumentOrder(a: XNode, b: XNode): number {
  return a.tree - b.tree || a.order - b.order;
}
