/** A constructed node has no summary, so it gets one of its own, and then the rules for stored nodes apply. */
import { pushAll } from '../../basics/arrays.js';
import type { QName } from '../../xml/handler.js';
import { isBlank } from '../../xml/names.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { isNilName } from '../values/node-values.js';
import { type ValueType, STRING_TYPE, TypeFinder } from '../values/value-type.js';
import type { ElementFacts } from './json-style.js';
import { keyOf, TEXT_KEY } from './path-shapes.js';

export interface NodeMember {
  readonly shape: NodeShape;
  readonly nodes: XNode[];
}

export class NodeShape implements ElementFacts {
  key = TEXT_KEY;
  repeats = false;
  object = false;
  hasElements = false;
  isScalar = true;
  mayBeNil = false;
  #hasText = false;
  #type: ValueType | null = null;
  readonly #nodes: XNode[] = [];
  readonly #kind: number;
  readonly #name: QName | null;
  readonly #children = new Map<string, NodeShape>();

  private constructor(node: XNode) {
    this.#kind = node.kind;
    this.#name = node.name();
  }

  get isMixed(): boolean {
    return this.hasElements && this.#hasText && this.#kind === ELEMENT;
  }

  get type(): ValueType {
    if (this.hasElements) return STRING_TYPE;
    if (this.#type) return this.#type;
    const finder = new TypeFinder();
    this.#nodes.every((node) => finder.add(node.stringValue()));
    return (this.#type = finder.type);
  }

  static of(root: XNode): NodeShape {
    const top = new NodeShape(root);
    top.#nodes.push(root);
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
        if (kind === TEXT) shape.#hasText ||= member.nodes.some((text) => !isBlank(text.stringValue()));
        else if (kind === ATTRIBUTE && isNilName(member.shape.#name!)) shape.mayBeNil = true;
        else shape.isScalar = false;
        pushAll(member.shape.#nodes, member.nodes);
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
