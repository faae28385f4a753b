/**
 * A tree as it is after its edits, piece by piece in document order. Only the edited nodes and their ancestors are
 * visited. What lies between them is one piece however large it is, so the work here grows with the edits alone.
 */
import { DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode, NamespaceBinding } from '../model/node.js';
import { ConstructedNode } from '../trees/constructed-node.js';
import { editedLeaf, editedTag, type Edit, type Tag } from './edit.js';

export type Piece =
  /** An element begins. Its `end` follows its content. */
  | ({ readonly kind: 'start'; readonly original: XNode } & Tag)
  | { readonly kind: 'end' }
  /** The children of `parent` between two others, unchanged. Null stands for the start or the end of its content. */
  | { readonly kind: 'keep'; readonly parent: XNode; readonly after: XNode | null; readonly before: XNode | null }
  /** A copy of this node. Text may come next to other text. */
  | { readonly kind: 'new'; readonly node: XNode };

export const END: Piece = { kind: 'end' };

/** An element or a document whose content is under way. */
interface Open {
  readonly edit: Edit;
  /** The last child that has been dealt with. */
  done: XNode | null;
  /** It has gained a default namespace, which its children must undeclare. */
  readonly shieldsChildren: boolean;
}

/** `edits` are those at and below `root`, in document order. A document gives only the pieces of its content. */
export function* piecesOf(root: XNode, edits: readonly Edit[]): Generator<Piece> {
  const open: Open[] = [];
  /** Edits before this position lie in something that has gone. */
  let goneUntil = 0;
  const all = edits[0]?.node.order === root.order ? edits : [{ node: root }, ...edits];
  for (const edit of all) {
    const { node } = edit;
    if (node.order < goneUntil) continue;
    while (open.length > 0 && node.order >= endOf(open.at(-1)!.edit.node)) yield* leave(open.pop()!);
    const way = [edit];
    const top = open.at(-1)?.edit.node;
    for (let above = top && node.parent()!; above && above.order !== top!.order; above = above.parent()!)
      way.push({ node: above });
    for (const step of way.reverse()) {
      if (!(yield* enter(open, step))) goneUntil = endOf(step.node);
    }
  }
  while (open.length > 0) yield* leave(open.pop()!);
}

function endOf(node: XNode): number {
  return node.order + node.extent;
}

function* copiesOf(nodes: readonly XNode[] = []): Generator<Piece> {
  for (const node of nodes) yield { kind: 'new', node };
}

/** Returns whether the node is left open, with its children still to come. */
function* enter(open: Open[], edit: Edit): Generator<Piece, boolean> {
  const { node, value } = edit;
  const parent = open.at(-1);
  if (parent) {
    yield* keep(parent, node);
    parent.done = node;
  }
  if (edit.before) yield* copiesOf(edit.before);
  if (edit.replace || edit.delete) {
    yield* copiesOf(edit.replace);
  } else if (node.kind !== ELEMENT && node.kind !== DOCUMENT) {
    yield { kind: 'new', node: editedLeaf(edit) };
  } else {
    const start = node.kind === ELEMENT ? startOf(edit, parent?.shieldsChildren) : null;
    if (start) yield start;
    if (value === undefined) {
      if (edit.first) yield* copiesOf(edit.first);
      const shieldsChildren =
        edit.rename !== undefined && hasDefault(start!.namespaces) && !hasDefault(node.namespaces());
      open.push({ edit, done: null, shieldsChildren });
      return true;
    }
    yield { kind: 'new', node: new ConstructedNode(TEXT, null, value) };
    yield END;
  }
  if (edit.after) yield* copiesOf(edit.after);
  return false;
}

function* leave(closing: Open): Generator<Piece> {
  const { node, into, last, after } = closing.edit;
  yield* keep(closing, null);
  if (into || last) yield* copiesOf([...(into ?? []), ...(last ?? [])]);
  if (node.kind === ELEMENT) yield END;
  if (after) yield* copiesOf(after);
}

function* keep({ edit: { node: parent }, done: after, shieldsChildren }: Open, before: XNode | null): Generator<Piece> {
  if (!shieldsChildren) return yield { kind: 'keep', parent, after, before };
  for (const child of childrenBetween(parent, after, before)) {
    if (child.kind !== ELEMENT) yield { kind: 'new', node: child };
    else
      yield* [startOf({ node: child }, true), { kind: 'keep', parent: child, after: null, before: null } as const, END];
  }
}

export function* childrenBetween(parent: XNode, after: XNode | null, before: XNode | null): Generator<XNode> {
  let child = after ? after.nextSibling() : parent.firstChild();
  for (; child && child.order !== before?.order; child = child.nextSibling()) yield child;
}

function hasDefault(bindings: readonly NamespaceBinding[]): boolean {
  return bindings.some(([prefix, uri]) => prefix === '' && uri !== '');
}

/** With `shielded`, an element that has no default namespace says so. */
export function startOf(edit: Edit, shielded = false): Piece & { kind: 'start' } {
  const { name, namespaces, attributes } = editedTag(edit);
  const lacksDefault = name.prefix !== '' && !hasDefault(namespaces);
  const undeclares = lacksDefault && (shielded || hasDefault(edit.node.parent()?.namespaces() ?? []));
  return {
    kind: 'start',
    original: edit.node,
    name,
    attributes,
    namespaces: undeclares ? [...namespaces, ['', '']] : namespaces,
  };
}

/** The same pieces with each new element taken apart, so that every `new` is text, a comment or an instruction. */
export function* withoutNewElements(pieces: Iterable<Piece>): Generator<Piece> {
  for (const piece of pieces) {
    if (piece.kind !== 'new' || piece.node.kind !== ELEMENT) {
      yield piece;
      continue;
    }
    yield startOf({ node: piece.node });
    /** For each open element, its next child. */
    const next = [piece.node.firstChild()];
    while (next.length > 0) {
      const node = next.pop();
      if (!node) {
        yield END;
        continue;
      }
      next.push(node.nextSibling());
      yield node.kind === ELEMENT ? startOf({ node }) : { kind: 'new', node };
      if (node.kind === ELEMENT) next.push(node.firstChild());
    }
  }
}
