/** Deep copies of stored or constructed nodes, as constructors make of their content. */
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { NamespaceBinding, XNode } from '../model/node.js';
import { ConstructedNode, NO_BINDINGS } from './constructed-node.js';

/** `declare copy-namespaces`. */
export interface CopyMode {
  /** A copy keeps the bindings that its names do not use. */
  readonly preserve: boolean;
  /** A copy gains the bindings of its new parent. */
  readonly inherit: boolean;
}

/** Appends a copy of `source`, which is an element, text, comment or instruction, to the children of `target`. */
export function appendCopy(target: ConstructedNode, source: XNode, mode: CopyMode): void {
  /** The namespaces of the source elements that are open. */
  const scopes: (readonly NamespaceBinding[])[] = [];
  let parent = target;
  let node = source;
  for (;;) {
    if (node.kind === ELEMENT) {
      const scope = mode.preserve ? node.namespaces() : usedNamespaces(node);
      const element = copyStartTag(node);
      element.declare(mode.preserve ? withUndeclarations(scope, scopes.at(-1)) : scope, mode.inherit);
      parent.append(element);
      const child = node.firstChild();
      if (child) {
        scopes.push(scope);
        parent = element;
        node = child;
        continue;
      }
    } else if (node.kind === TEXT) {
      parent.appendText(node.stringValue());
    } else {
      parent.append(new ConstructedNode(node.kind, node.name(), node.stringValue()));
    }
    for (;;) {
      if (scopes.length === 0) return;
      const sibling = node.nextSibling();
      node = sibling ?? node.parent()!;
      if (sibling) break;
      scopes.pop();
      parent = parent.parent()!;
    }
  }
}

function copyStartTag(source: XNode): ConstructedNode {
  const element = new ConstructedNode(ELEMENT, source.name());
  for (const attribute of source.attributes()) {
    element.addAttribute(new ConstructedNode(ATTRIBUTE, attribute.name(), attribute.stringValue()));
  }
  return element;
}

function usedNamespaces(element: XNode): readonly NamespaceBinding[] {
  const used = new Map<string, string>();
  for (const node of [element, ...element.attributes()]) {
    const { prefix, uri } = node.name()!;
    if (uri !== '' && prefix !== 'xml') used.set(prefix, uri);
  }
  return [...used];
}

/** A binding that the source's parent has and the source lacks must not come back through inheritance. */
function withUndeclarations(scope: readonly NamespaceBinding[], outer = NO_BINDINGS): readonly NamespaceBinding[] {
  if (outer.length === 0 || outer === scope) return scope;
  const kept = new Map(scope);
  return [...scope, ...outer.filter(([prefix]) => !kept.has(prefix)).map(([prefix]) => [prefix, ''] as const)];
}
