/** The events that the xml, xhtml, html and text methods print, and the walk that turns a node into them. */
import type { QName } from '../../xml/handler.js';
import { COMMENT, DOCUMENT, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode, NamespaceBinding } from '../model/node.js';
import { NO_BINDINGS } from '../trees/bindings.js';
import { canIndent } from './xml.js';

/** Work that yields where its driver may pause. */
export type Steps = Generator<void, void, void>;

export interface Content {
  /** Whether `open` has to be told if an element holds only markup. Then content cannot be printed as it is made. */
  readonly indents: boolean;
  /** The element inherits the namespaces that it does not list. An empty URI undeclares a prefix. */
  open(name: QName, namespaces: readonly NamespaceBinding[], holdsOnlyMarkup: boolean): void;
  attribute(name: QName, value: string): void;
  text(value: string): void;
  comment(value: string): void;
  instruction(target: string, value: string): void;
  close(): void;
  end(): void;
}

const NODES_IN_A_STEP = 256;

interface Open {
  readonly node: XNode;
  readonly namespaces: readonly NamespaceBinding[];
}

function changesFrom(
  outer: readonly NamespaceBinding[],
  own: readonly NamespaceBinding[],
): readonly NamespaceBinding[] {
  if (own === outer) return NO_BINDINGS;
  if (outer.length === 0) return own;
  const prefixes = new Set(own.map(([prefix]) => prefix));
  return outer
    .filter(([prefix]) => !prefixes.has(prefix))
    .map(([prefix]): NamespaceBinding => [prefix, ''])
    .concat(own);
}

/** `root` is neither an attribute nor a namespace. A document stands for its children. */
export function* walk(root: XNode, content: Content): Steps {
  const stack: Open[] = [];
  let node: XNode | null = root;
  for (let count = 1; ; count++) {
    if (count % NODES_IN_A_STEP === 0) yield;
    if (node === null) {
      node = stack.pop()!.node;
      if (node.kind === ELEMENT) content.close();
    } else if (node.kind === ELEMENT || node.kind === DOCUMENT) {
      const namespaces = node.kind === ELEMENT ? node.namespaces() : NO_BINDINGS;
      if (node.kind === ELEMENT) {
        const changes = changesFrom(stack.at(-1)?.namespaces ?? NO_BINDINGS, namespaces);
        content.open(node.name()!, changes, content.indents && canIndent(node));
        for (const attribute of node.attributes()) content.attribute(attribute.name()!, attribute.stringValue());
      }
      stack.push({ node, namespaces });
      node = node.firstChild();
      continue;
    } else if (node.kind === TEXT) content.text(node.stringValue());
    else if (node.kind === COMMENT) content.comment(node.stringValue());
    else content.instruction(node.name()!.local, node.stringValue());

    if (stack.length === 0) return;
    node = node.nextSibling();
  }
}
