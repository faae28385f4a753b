/** Functions on nodes (Functions and Operators 3.1, section 13). */
import type { QName } from '../../../xml/handler.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import { ELEMENT } from '../../../xml/node-kind.js';
import { xsAnyUri, xsString, type Sequence } from '../../model/item.js';
import { compareDocumentOrder, type XNode } from '../../model/node.js';
import { lexicalQName } from '../../types/lexical.js';
import { booleanResult, optional, stringResult, textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { pathOf } from './path.js';

const NO_NAME: QName = { uri: '', local: '', prefix: '' };

const nodeOf = (argument: Sequence): XNode | undefined => argument[0] as XNode | undefined;
const nameOf = (argument: Sequence): QName => nodeOf(argument)?.name() ?? NO_NAME;

function languageOf(start: XNode): string | undefined {
  for (let node: XNode | null = start; node; node = node.parent()) {
    for (const attribute of node.attributes()) {
      const name = attribute.name();
      if (name?.local === 'lang' && name.uri === XML_NAMESPACE) return attribute.stringValue();
    }
  }
  return undefined;
}

export function inDocumentOrder(nodes: readonly XNode[]): XNode[] {
  if (nodes.every((node, i) => i === 0 || compareDocumentOrder(nodes[i - 1], node) < 0)) return nodes.slice();
  const sorted = nodes.toSorted(compareDocumentOrder);
  return sorted.filter((node, i) => i === 0 || compareDocumentOrder(sorted[i - 1], node) !== 0);
}

/** Given that `node` comes after `candidate`. A namespace node has a fractional place after its element's. */
function isAncestor(candidate: XNode, node: XNode): boolean {
  return candidate.kind <= ELEMENT && candidate.tree === node.tree && node.order < candidate.order + candidate.extent;
}

export const NODES: Library = {
  'fn:name(node()? = .) as xs:string': ([node]) => stringResult(lexicalQName(nameOf(node))),
  'fn:local-name(node()? = .) as xs:string': ([node]) => stringResult(nameOf(node).local),
  'fn:namespace-uri(node()? = .) as xs:anyURI': ([node]) => [xsAnyUri(nameOf(node).uri)],

  'fn:lang(xs:string?, node() = .) as xs:boolean': ([wanted, [node]]) => {
    const language = languageOf(node as XNode);
    return booleanResult(
      language !== undefined && `${language}-`.toLowerCase().startsWith(`${textOf(wanted)}-`.toLowerCase()),
    );
  },

  'fn:root(node()? = .) as node()?': optional((node: XNode) => node.root()),
  'fn:path(node()? = .) as xs:string?': optional((node: XNode, _, context) => xsString(pathOf(node, context))),
  'fn:has-children(node()? = .) as xs:boolean': ([node]) => booleanResult(Boolean(nodeOf(node)?.firstChild())),

  'fn:innermost(node()*) as node()*': ([nodes]) =>
    inDocumentOrder(nodes as readonly XNode[]).filter(
      (node, i, all) => i === all.length - 1 || !isAncestor(node, all[i + 1]),
    ),

  'fn:outermost(node()*) as node()*': ([nodes]) => {
    const outermost: XNode[] = [];
    for (const node of inDocumentOrder(nodes as readonly XNode[])) {
      if (outermost.length === 0 || !isAncestor(outermost[outermost.length - 1], node)) outermost.push(node);
    }
    return outermost;
  },

  'fn:generate-id(node()? = .) as xs:string': ([argument]) => {
    const node = nodeOf(argument);
    // Namespace nodes have fractional places in the order, and an identifier is letters and digits only.
    return stringResult(node ? `t${node.tree}n${node.order}`.replace('.', 'x') : '');
  },
};
