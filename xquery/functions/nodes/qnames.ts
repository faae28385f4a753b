/** Functions related to QNames (Functions and Operators 3.1, section 10). */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import { Atomic, EMPTY, xsAnyUri, xsQName, xsString, type Sequence } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { XS_NCNAME } from '../../types/atomic-type.js';
import { parseQName } from '../../casting/cast.js';
import { quoted, splitQName } from '../../types/lexical.js';
import { optional, textOf } from '../arguments.js';
import type { Library } from '../definition.js';

function inScopeNamespaces([element]: Sequence): Map<string, string> {
  return new Map([['xml', XML_NAMESPACE], ...(element as XNode).namespaces()]);
}

function notAQName(text: string): never {
  throw new TwigError('FOCA0002', `${quoted(text)} is not a QName. Write it as "name" or "prefix:name".`);
}

const ncName = (text: string): Atomic | null => (text ? new Atomic(XS_NCNAME, text) : null);

export const QNAMES: Library = {
  'fn:resolve-QName(xs:string?, element()) as xs:QName?': optional((_, [text, element]) =>
    xsQName(parseQName(textOf(text), (prefix) => inScopeNamespaces(element).get(prefix)) ?? notAQName(textOf(text))),
  ),

  'fn:QName(xs:string?, xs:string) as xs:QName': ([uri, text]) => {
    const { prefix, local } = splitQName(textOf(text)) ?? notAQName(textOf(text));
    if (prefix && !textOf(uri))
      throw new TwigError('FOCA0002', `The name ${textOf(text)} has a prefix, so it needs a URI.`);
    return [xsQName({ uri: textOf(uri), local, prefix })];
  },

  'fn:prefix-from-QName(xs:QName?) as xs:NCName?': optional(({ value }) => ncName((value as QName).prefix)),
  'fn:local-name-from-QName(xs:QName?) as xs:NCName?': optional(({ value }) => ncName((value as QName).local)),
  'fn:namespace-uri-from-QName(xs:QName?) as xs:anyURI?': optional(({ value }) => xsAnyUri((value as QName).uri)),

  'fn:namespace-uri-for-prefix(xs:string?, element()) as xs:anyURI?': ([prefix, element]) => {
    const uri = inScopeNamespaces(element).get(textOf(prefix));
    return uri ? [xsAnyUri(uri)] : EMPTY;
  },

  'fn:in-scope-prefixes(element()) as xs:string*': ([element]) => [...inScopeNamespaces(element).keys()].map(xsString),
};
