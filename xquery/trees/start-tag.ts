/** Namespace fix-up: every name on a new element gets a binding, under another prefix if its own is taken. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import type { NamespaceBinding, XNode } from '../model/node.js';
import { lexicalQName } from '../types/lexical.js';
import { ConstructedNode } from './constructed-node.js';

export interface StartTag {
  readonly name: QName;
  readonly bindings: readonly NamespaceBinding[];
  /** New and loose. */
  readonly attributes: readonly ConstructedNode[];
}

/** `nodes` are the attributes and namespaces of the element's content. */
export function startTag(given: QName, declarations: readonly NamespaceBinding[], nodes: readonly XNode[]): StartTag {
  if (nodes.length > 1) checkDistinct(nodes);
  if (given.uri === '' && nodes.every((node) => node.kind === ATTRIBUTE && node.name()!.uri === '')) {
    return { name: given, bindings: declarations, attributes: nodes.map((node) => renamed(node, node.name()!)) };
  }
  const bindings = new Map(declarations);
  let prefixTaken = false;
  for (const node of nodes) {
    if (node.kind !== NAMESPACE) continue;
    bindNamespaceNode(bindings, node, given);
    prefixTaken ||= node.name()!.local === given.prefix;
  }
  // The element's own name outranks a declaration that it merely sees on an enclosing constructor.
  if (!prefixTaken) bindings.delete(given.prefix);
  const name = bindName(bindings, given);
  const attributes = nodes
    .filter((node) => node.kind === ATTRIBUTE)
    .map((node) => renamed(node, bindName(bindings, node.name()!)));
  bindings.delete('xml');
  return { name, bindings: [...bindings], attributes };
}

function renamed(attribute: XNode, name: QName): ConstructedNode {
  return new ConstructedNode(ATTRIBUTE, name, attribute.stringValue());
}

function checkDistinct(nodes: readonly XNode[]): void {
  const seen = new Set<string>();
  for (const node of nodes) {
    if (node.kind !== ATTRIBUTE) continue;
    const name = node.name()!;
    const key = name.uri === '' ? name.local : `${name.local} ${name.uri}`;
    if (seen.has(key))
      throw new TwigError('XQDY0025', `An element cannot have two attributes "${lexicalQName(name)}".`);
    seen.add(key);
  }
}

function bindNamespaceNode(bindings: Map<string, string>, node: XNode, element: QName): void {
  const prefix = node.name()!.local;
  const uri = node.stringValue();
  if (prefix === '' && element.uri === '') {
    throw new TwigError('XQDY0102', `"${element.local}" is in no namespace, so it cannot have a default namespace.`);
  }
  if ((bindings.get(prefix) ?? uri) !== uri) {
    throw new TwigError('XQDY0102', `The prefix "${prefix}" is bound to both "${bindings.get(prefix)}" and "${uri}".`);
  }
  bindings.set(prefix, uri);
}

function bindName(bindings: Map<string, string>, name: QName): QName {
  if (name.uri === '') return name;
  let prefix = name.prefix;
  for (let n = 1; (bindings.get(prefix) ?? name.uri) !== name.uri; n++) prefix = `${name.prefix || 'ns'}_${n}`;
  bindings.set(prefix, name.uri);
  return prefix === name.prefix ? name : { ...name, prefix };
}
