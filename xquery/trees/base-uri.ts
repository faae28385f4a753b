/** The base URI of a node: its tree's, changed by each `xml:base` on the way down. */
import { ELEMENT, NAMESPACE } from '../../xml/node-kind.js';
import type { XNode } from '../model/node.js';
import { resolveUri } from '../types/uri.js';
import { ConstructedNode } from './constructed-node.js';
import { XML_NAMESPACE } from '../../xml/names.js';

export function baseUriOf(node: XNode): string | null {
  if (node.kind === NAMESPACE) return null;
  const references: string[] = [];
  let root = node.mayHaveXmlBase ? node : node.root();
  for (let above: XNode | null = root; above; above = above.parent()) {
    const attribute = above.kind === ELEMENT ? above.attributes().find(isXmlBase) : undefined;
    if (attribute) references.push(attribute.stringValue());
    root = above;
  }
  const outermost = root instanceof ConstructedNode ? root.baseUri : root.documentUri();
  return references.reduceRight((base, reference) => (base ? resolveUri(reference, base) : reference), outermost);
}

function isXmlBase(attribute: XNode): boolean {
  const { uri, local } = attribute.name()!;
  return local === 'base' && uri === XML_NAMESPACE;
}
