/** Copies of stored or constructed nodes, as constructors make of their content. */
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { checkSequenceLength } from '../model/limits.js';
import type { NamespaceBinding, XNode } from '../model/node.js';
import { withUndeclarations } from './bindings.js';
import { ConstructedNode } from './constructed-node.js';

const LARGEST_COPIED = 16;

/** An element up to this size is copied node by node, which makes it quicker to read. A larger one is shared. */
let largestCopied = LARGEST_COPIED;

/** For tests: shares every element, or only the large ones again. */
export function shrinkCopyThreshold(tiny: boolean): void {
  largestCopied = tiny ? 0 : LARGEST_COPIED;
}

/** `declare copy-namespaces`. */
export interface CopyMode {
  /** A copy keeps the bindings that its names do not use. */
  readonly preserve: boolean;
  /** A copy gains the bindings of its new parent. */
  readonly inherit: boolean;
}

/** Appends a copy of `source`, which is an element, text, comment or instruction, to the children of `target`. */
export function appendCopy(target: ConstructedNode, source: XNode, mode: CopyMode): void {
  if (source.kind === TEXT) {
    target.appendText(source.stringValue());
  } else if (source.kind === ELEMENT && mode.preserve && mode.inherit && source.extent > largestCopied) {
    const copy = ConstructedNode.sharing(source);
    copy.declare(source.namespaces(), true);
    target.append(copy);
  } else {
    target.append(
      copyDeeply(source, (copy, original, parent) => {
        if (original.kind !== ELEMENT) return;
        const own = mode.preserve
          ? withUndeclarations(original.namespaces(), parent?.namespaces())
          : usedNamespaces(original);
        copy.declare(own, mode.inherit);
      }),
    );
  }
}

/** Makes constructed nodes independent of the store, for callers that keep them longer than a query lasts. */
export class Unsharer {
  /** For the root of a tree that shares content: the nodes of its full copy, by their order. */
  readonly #copies = new WeakMap<XNode, Map<number, XNode>>();

  /** The same node by identity, in a tree that holds all its content itself. */
  unshare(node: XNode): XNode {
    const root = node.root();
    if (!(root instanceof ConstructedNode && root.shares)) return node;
    if (!this.#copies.has(root)) {
      checkSequenceLength(root.extent);
      const nodes = new Map<number, XNode>();
      copyDeeply(root, (copy, original) => {
        copy.standFor(original);
        nodes.set(original.order, copy);
      }).baseUri = root.baseUri;
      this.#copies.set(root, nodes);
    }
    // A namespace node is in no tree, and stays as it is.
    return this.#copies.get(root)!.get(node.order) ?? node;
  }
}

/** Gets each complete copy, with its original and that one's parent. The top node is given no parent. */
type Finish = (copy: ConstructedNode, original: XNode, parent: XNode | undefined) => void;

function copyDeeply(top: XNode, finish: Finish): ConstructedNode {
  const originals: XNode[] = [];
  const copies: ConstructedNode[] = [];
  let next: XNode | null = top;
  for (;;) {
    for (; next; next = next.firstChild()) {
      originals.push(next);
      copies.push(copyShallowly(next, finish));
    }
    const original = originals.pop()!;
    const copy = copies.pop()!;
    finish(copy, original, originals.at(-1));
    if (copies.length === 0) return copy;
    copies[copies.length - 1].append(copy);
    next = original.nextSibling();
  }
}

function copyShallowly(original: XNode, finish: Finish): ConstructedNode {
  const { kind } = original;
  const copy = new ConstructedNode(kind, original.name(), kind > ELEMENT ? original.stringValue() : '');
  for (const attribute of original.attributes()) {
    const attributeCopy = new ConstructedNode(ATTRIBUTE, attribute.name(), attribute.stringValue());
    finish(attributeCopy, attribute, original);
    copy.addAttribute(attributeCopy);
  }
  return copy;
}

function usedNamespaces(element: XNode): readonly NamespaceBinding[] {
  const used = new Map<string, string>();
  for (const node of [element, ...element.attributes()]) {
    const { prefix, uri } = node.name()!;
    if (uri !== '' && prefix !== 'xml') used.set(prefix, uri);
  }
  return [...used];
}
