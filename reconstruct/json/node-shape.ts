/** A constructed node has no summary, so it gets one of its own, and then the rules for stored nodes apply. */
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { keyOf, TEXT_KEY } from './path-shapes.js';

export interface NodeMember {
  readonly shape: NodeShape;
  readonly nodes: XNode[];
}

export class NodeShape {
  key = TEXT_KEY;
  repeats = false;
  object = false;
  hasElements = false;
  readonly #kind: number;
  readonly #name: QName | null;
  readonly #children = new Map<string, NodeShape>();

  private constructor(node: XNode) {
    this.#kind = node.kind;
    this.#name = node.name();
  }

  static of(root: XNode): NodeShape {
    const top = new NodeShape(root);
    const pending: NodeMember[] = [{ shape: top, nodes: [root] }];
    const parents = new Set<NodeShape>();
    top.object = root.kind === DOCUMENT;
    for (const { shape, nodes } of pending) {
      parents.add(shape);
      for (const member of nodes.flatMap((node) => shape.members(node))) {
        const kind = member.shape.#kind;
        member.shape.repeats ||= kind === ELEMENT && member.nodes.length > 1;
        shape.object ||= kind !== TEXT;
        shape.hasElements ||= kind === ELEMENT;
        if (kind === ELEMENT) pending.push(member);
      }
    }
    for (const shape of parents) shape.#nameChildren();
    return top;
  }

  /** The attributes, text and child elements of a node of this shape, grouped by name. */
  members(node: XNode): NodeMember[] {
    const texts: XNode[] = [];
    const elements: XNode[] = [];
    for (let child = node.firstChild(); child; child = child.nextSibling()) {
      if (child.kind === TEXT) texts.push(child);
      else if (child.kind === ELEMENT) elements.push(child);
    }
    const members = new Map<NodeShape, NodeMember>();
    for (const child of [...node.attributes(), ...texts, ...elements]) {
      const shape = this.#shapeOf(child);
      const member = members.get(shape);
      if (member) member.nodes.push(child);
      else members.set(shape, { shape, nodes: [child] });
    }
    return [...members.values()];
  }

  #shapeOf(child: XNode): NodeShape {
    const name = child.name();
    const identity = name ? `${child.kind === ATTRIBUTE ? '@' : ''}${name.local} ${name.uri}` : TEXT_KEY;
    let shape = this.#children.get(identity);
    if (!shape) this.#children.set(identity, (shape = new NodeShape(child)));
    return shape;
  }

  #nameChildren(): void {
    const named = [...this.#children.values()].filter((child) => child.#name);
    const uses = new Map<string, number>();
    for (const child of named) {
      child.key = keyOf(child.#kind, child.#name!, false);
      uses.set(child.key, (uses.get(child.key) ?? 0) + 1);
    }
    for (const child of named) if (uses.get(child.key)! > 1) child.key = keyOf(child.#kind, child.#name!, true);
  }
}
