/** Functions on node identifiers (Functions and Operators 3.1, section 14.5). IDs come from the DTD and `xml:id`. */
import { TwigError } from '../../../errors.js';
import { DOCUMENT } from '../../../xml/node-kind.js';
import { stringOf } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { splitAtWhitespace } from '../../model/whitespace.js';
import { isNCName, trimWhitespace } from '../../types/lexical.js';
import type { CallContext } from '../context.js';
import type { Implementation, Library } from '../definition.js';
import { inDocumentOrder } from './nodes.js';

type Index = Map<string, XNode[]>;

/** A query indexes a document when it first asks, so a call for each node stays linear. */
const indexes = new WeakMap<CallContext, Map<string, Index>>();

function indexOf(node: XNode, type: 'ID' | 'IDREF', context: CallContext): Index {
  const root = node.root();
  if (root.kind !== DOCUMENT) {
    throw new TwigError(
      'FODC0001',
      'IDs are looked up in a document, but the node is in none. Wrap it in "document { }".',
    );
  }
  const known = indexes.get(context) ?? new Map<string, Index>();
  indexes.set(context, known);
  const key = `${type} ${root.tree} ${root.order}`;
  const index = known.get(key) ?? buildIndex(root, type);
  known.set(key, index);
  return index;
}

function buildIndex(document: XNode, type: 'ID' | 'IDREF'): Index {
  const index: Index = new Map();
  for (const attribute of document.attributesOfType(type)) {
    const value = attribute.stringValue();
    for (const token of type === 'ID' ? [trimWhitespace(value)] : splitAtWhitespace(value)) {
      const attributes = index.get(token);
      if (attributes) attributes.push(attribute);
      else index.set(token, [attribute]);
    }
  }
  return index;
}

/** Where a document repeats an ID, the first element has it. */
const id: Implementation = ([values, [node]], context) => {
  const index = indexOf(node as XNode, 'ID', context);
  const tokens = values.flatMap((value) => splitAtWhitespace(stringOf(value))).filter(isNCName);
  return inDocumentOrder(tokens.flatMap((token) => index.get(token)?.[0].parent() ?? []));
};

export const IDENTIFIERS: Library = {
  'fn:id(xs:string*, node() = .) as element()*': id,
  'fn:element-with-id(xs:string*, node() = .) as element()*': id,

  'fn:idref(xs:string*, node() = .) as node()*': ([values, [node]], context) => {
    const index = indexOf(node as XNode, 'IDREF', context);
    const tokens = values.map((value) => trimWhitespace(stringOf(value))).filter(isNCName);
    return inDocumentOrder(tokens.flatMap((token) => index.get(token) ?? []));
  },
};
