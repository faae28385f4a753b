/** A stored node behind the interface of all nodes. It holds no data: each question goes to the snapshot's cursors. */
import type { Summary } from '../../summary/summary.js';
import type { QName } from '../../xml/handler.js';
import { XML_NAMESPACE } from '../../xml/names.js';
import {
  ATTRIBUTE,
  DOCUMENT,
  ELEMENT,
  isInTag,
  NAMESPACE,
  PROCESSING_INSTRUCTION,
  TEXT,
  type NodeKind,
} from '../../xml/node-kind.js';
import { checkSequenceLength } from '../../xquery/model/limits.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import { XNode, type NamespaceBinding } from '../../xquery/model/node.js';
import { hasSubtree } from '../segments/id-block.js';
import type { Plane } from './plane.js';
import type { Snapshot } from './snapshot.js';

/** Looking at this many paths costs about as much as walking to one node. */
const PATHS_PER_NODE = 8;

function lexicalName({ prefix, local }: QName): string {
  return prefix === '' ? local : `${prefix}:${local}`;
}

/** Whether the nodes of the path have the test's kind and name. */
function passesTest(summary: Summary, path: number, { kind, uri, local }: NodeTest): boolean {
  if (kind !== null && summary.kind[path] !== kind) return false;
  if (uri === null && local === null) return true;
  const name = summary.nameOf(path);
  return (local ?? name.local) === name.local && (uri ?? name.uri) === name.uri;
}

function hasSiblings(kind: NodeKind): boolean {
  return kind !== DOCUMENT && !isInTag(kind);
}

/** Null for the position -1. */
function nodeInPlane(snapshot: Snapshot, plane: Plane, pre: number): StoredNode | null {
  return pre < 0 ? null : new StoredNode(snapshot, plane.path[pre], plane.ordinal[pre], pre);
}

/** An element's namespace declarations, then its attributes. */
function startTagOf(element: StoredNode): StoredNode[] {
  const { snapshot } = element;
  const { plane } = snapshot;
  if (!plane) return snapshot.navigator.startTag(element);
  const nodes: StoredNode[] = [];
  for (let pre = element.order + 1, end = plane.contentStart(element.order); pre < end; pre++) {
    nodes.push(nodeInPlane(snapshot, plane, pre)!);
  }
  return nodes;
}

export class StoredNode extends XNode {
  // Millions are made. Fields that are only declared are set once, by the constructor.
  declare readonly kind: NodeKind;
  declare readonly snapshot: Snapshot;
  declare readonly path: number;
  declare readonly ordinal: number;
  /** -1 until it is known. */
  declare private pre: number;

  constructor(snapshot: Snapshot, path: number, ordinal: number, pre = -1) {
    super();
    this.kind = snapshot.summary.kind[path] as NodeKind;
    this.snapshot = snapshot;
    this.path = path;
    this.ordinal = ordinal;
    this.pre = pre;
  }

  get tree(): number {
    return this.snapshot.tree;
  }

  /** The node's `pre`. */
  get order(): number {
    if (this.pre >= 0) return this.pre;
    const { snapshot, path, ordinal } = this;
    return (this.pre = snapshot.plane ? snapshot.plane.pre(path, ordinal) : snapshot.cursor(path).pre(ordinal));
  }

  get end(): number {
    const { snapshot } = this;
    return snapshot.plane ? snapshot.plane.end[this.order] : snapshot.cursor(this.path).end(this.ordinal);
  }

  override get extent(): number {
    return hasSubtree(this.kind) ? this.end - this.order : 1;
  }

  /** Asks the paths below that have the right name, unless there are so many that a walk is quicker. */
  override findDescendants(test: NodeTest): StoredNode[] | null {
    const { kind } = test;
    const { snapshot, path: top } = this;
    const { summary } = snapshot;
    if ((kind !== ELEMENT && kind !== TEXT) || this.extent * PATHS_PER_NODE <= summary.end[top] - top) return null;
    const found: StoredNode[] = [];
    for (let path = top + 1; path < summary.end[top]; path++) {
      if (!passesTest(summary, path, test)) continue;
      const cursor = snapshot.cursor(path);
      for (let ordinal = cursor.seek(this.order), end = cursor.seek(this.end); ordinal < end; ordinal++) {
        checkSequenceLength(found.push(new StoredNode(snapshot, path, ordinal)));
      }
    }
    return found.sort((a, b) => a.order - b.order);
  }

  /** In the plane, the nodes that fail the test are passed without making an object. */
  override findInChain(axis: 'child' | 'following-sibling', test: NodeTest, most: number): StoredNode[] | null {
    const { snapshot, order } = this;
    const { plane, summary } = snapshot;
    if (!plane || test.never || test.documentElement) return null;
    const found: StoredNode[] = [];
    if (axis !== 'child' && !hasSiblings(this.kind)) return found;
    const end = plane.end[axis === 'child' ? order : plane.parent[order]];
    const first = axis === 'child' ? plane.contentStart(order) : plane.end[order];
    for (let pre = first; pre < end && found.length < most; pre = plane.end[pre]) {
      const path = plane.path[pre];
      if (passesTest(summary, path, test)) found.push(new StoredNode(snapshot, path, plane.ordinal[pre], pre));
    }
    return found;
  }

  /** Those siblings are one run of the node's path. */
  override positionAmongNamesakes(): number | null {
    const parent = this.parent();
    return parent && this.ordinal - this.snapshot.cursor(this.path).seek(parent.order) + 1;
  }

  override get mayHaveXmlBase(): boolean {
    return this.snapshot.summary.hasXmlBase;
  }

  name(): QName | null {
    const { kind, snapshot } = this;
    if (kind !== ELEMENT && kind !== ATTRIBUTE && kind !== PROCESSING_INSTRUCTION && kind !== NAMESPACE) return null;
    const name = snapshot.summary.names[snapshot.summary.name[this.path]];
    const prefix = name.uri === '' ? '' : snapshot.cursor(this.path).prefix(this.ordinal);
    return prefix === name.prefix ? name : { uri: name.uri, local: name.local, prefix };
  }

  stringValue(): string {
    const { snapshot, path, ordinal } = this;
    return snapshot.values.string(path, ordinal);
  }

  parent(): StoredNode | null {
    const { navigator, summary, plane } = this.snapshot;
    if (plane) return nodeInPlane(this.snapshot, plane, plane.parent[this.order]);
    return this.kind === DOCUMENT ? null : navigator.ancestor(this, summary.parent[this.path]);
  }

  override root(): StoredNode {
    return this.snapshot.navigator.ancestor(this, 0);
  }

  firstChild(): StoredNode | null {
    if (!hasSubtree(this.kind)) return null;
    const { snapshot, order } = this;
    const { navigator, plane } = snapshot;
    if (plane) return nodeInPlane(snapshot, plane, plane.childAt(order, plane.contentStart(order)));
    const position = order + 1 + navigator.startTag(this).length;
    return position < this.end ? navigator.find(navigator.families.content(this.path), 'start', position) : null;
  }

  lastChild(): StoredNode | null {
    if (!hasSubtree(this.kind) || this.end === this.order + 1) return null;
    const { navigator, plane } = this.snapshot;
    if (plane) return nodeInPlane(this.snapshot, plane, plane.childBefore(this.order, this.end));
    return navigator.find(navigator.families.content(this.path), 'end', this.end);
  }

  /** A node of a sibling path that touches this one has the same parent, or its own parent would stand between them. */
  nextSibling(): StoredNode | null {
    if (!hasSiblings(this.kind)) return null;
    const { snapshot, order } = this;
    const { navigator, summary, plane } = snapshot;
    if (plane) return nodeInPlane(snapshot, plane, plane.childAt(plane.parent[order], plane.end[order]));
    return navigator.find(navigator.families.content(summary.parent[this.path]), 'start', this.end);
  }

  previousSibling(): StoredNode | null {
    if (!hasSiblings(this.kind)) return null;
    const { snapshot, order } = this;
    const { navigator, summary, plane } = snapshot;
    if (plane) return nodeInPlane(snapshot, plane, plane.childBefore(plane.parent[order], order));
    return navigator.find(navigator.families.content(summary.parent[this.path]), 'end', order);
  }

  attributes(): readonly StoredNode[] {
    if (this.kind !== ELEMENT) return [];
    const nodes = startTagOf(this);
    return nodes.length === 0 ? nodes : nodes.filter((node) => node.kind === ATTRIBUTE);
  }

  /** Those of outer elements come first. */
  namespaces(): readonly NamespaceBinding[] {
    if (this.kind !== ELEMENT) return [];
    const { navigator, summary } = this.snapshot;
    const { families } = navigator;
    const declaring: number[] = [];
    for (let path = families.declaring(this.path); path >= 0; path = families.declaring(summary.parent[path])) {
      declaring.push(path);
    }
    const bindings = new Map<string, string>();
    for (const path of declaring.reverse()) {
      for (const node of startTagOf(navigator.ancestor(this, path))) {
        if (node.kind === NAMESPACE) bindings.set(node.name()!.local, node.stringValue());
      }
    }
    return [...bindings].filter(([prefix, uri]) => uri !== '' && prefix !== 'xml');
  }

  declaredType(): 'ID' | 'IDREF' | null {
    if (this.kind !== ATTRIBUTE) return null;
    const declared = this.snapshot.idAttributes(this.root().ordinal);
    if (declared.length === 0) return null;
    const element = lexicalName(this.parent()!.name()!);
    const attribute = lexicalName(this.name()!);
    const type = declared.find((entry) => entry.attribute === attribute && entry.element === element)?.type ?? null;
    return type === 'IDREFS' ? 'IDREF' : type;
  }

  /** Reads only the attribute paths whose names the DTD declares, and those of `xml:id`. */
  override attributesOfType(type: 'ID' | 'IDREF'): StoredNode[] {
    const { snapshot } = this;
    const { summary } = snapshot;
    const declared = snapshot
      .idAttributes(this.ordinal)
      .filter((entry) => entry.type.replace('IDREFS', 'IDREF') === type);
    const locals = new Set(declared.map(({ attribute }) => attribute.slice(attribute.indexOf(':') + 1)));
    const found: StoredNode[] = [];
    for (let path = 0; path < summary.size; path++) {
      if (summary.kind[path] !== ATTRIBUTE) continue;
      const { uri, local } = summary.names[summary.name[path]];
      if (!locals.has(local) && !(local === 'id' && uri === XML_NAMESPACE)) continue;
      const cursor = snapshot.cursor(path);
      for (let ordinal = cursor.seek(this.order), end = cursor.seek(this.end); ordinal < end; ordinal++) {
        const attribute = new StoredNode(snapshot, path, ordinal);
        if (attribute.identifierType() === type) found.push(attribute);
      }
    }
    return found.sort((a, b) => a.order - b.order);
  }

  documentUri(): string | null {
    return this.kind === DOCUMENT ? this.snapshot.documentName(this.ordinal) : null;
  }
}
