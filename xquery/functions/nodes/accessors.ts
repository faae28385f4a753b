/** Accessors (Functions and Operators 3.1, section 2). */
import { ELEMENT } from '../../../xml/node-kind.js';
import { atomize, FALSE, xsAnyUri, xsQName, type Atomic } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { baseUriOf } from '../../trees/base-uri.js';
import { optional } from '../arguments.js';
import type { Library } from '../definition.js';

const uriOrNull = (uri: string | null): Atomic | null => (uri === null ? null : xsAnyUri(uri));

export const ACCESSORS: Library = {
  'fn:node-name(node()? = .) as xs:QName?': optional((node: XNode) => {
    const name = node.name();
    return name?.local ? xsQName(name) : null;
  }),
  'fn:nilled(node()? = .) as xs:boolean?': optional((node: XNode) => (node.kind === ELEMENT ? FALSE : null)),
  'fn:string(item()? = .) as xs:string': { kernel: (text: string) => text },
  'fn:data(item()* = .) as xs:anyAtomicType*': ([input]) => atomize(input),
  'fn:base-uri(node()? = .) as xs:anyURI?': optional((node: XNode) => uriOrNull(baseUriOf(node))),
  'fn:document-uri(node()? = .) as xs:anyURI?': optional((node: XNode) => uriOrNull(node.documentUri())),
};
