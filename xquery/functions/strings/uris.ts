/** Functions that manipulate URIs (Functions and Operators 3.1, section 6). */
import { TwigError } from '../../../errors.js';
import { xsAnyUri } from '../../model/item.js';
import { replaceMatches } from '../../model/string-builder.js';
import { quoted } from '../../types/lexical.js';
import { isAbsoluteUri, isUriReference, resolveUri } from '../../types/uri.js';
import { optional, textOf } from '../arguments.js';
import type { Library, WithKernel } from '../definition.js';

const percentEncode = (text: string): string => Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');

function escaping(unsafe: RegExp): WithKernel {
  return { kernel: (text: string) => replaceMatches(text, unsafe, percentEncode) };
}

export const URIS: Library = {
  'fn:resolve-uri(xs:string?, [xs:string]) as xs:anyURI?': optional((_, [relative, baseArgument], context) => {
    const reference = textOf(relative);
    if (!isUriReference(reference))
      throw new TwigError('FORG0002', `${quoted(reference)} is not a valid URI reference.`);
    if (isAbsoluteUri(reference)) return xsAnyUri(reference);
    const base = baseArgument ? textOf(baseArgument) : context.baseUri;
    if (base === null) throw new TwigError('FONS0005', 'The query has no base URI. Pass one as the second argument.');
    if (!isUriReference(base) || !/^[^:/]+:\/[^#]*$/.test(base)) {
      throw new TwigError(
        'FORG0002',
        `The base ${quoted(base)} must be an absolute, hierarchical URI with no fragment.`,
      );
    }
    return xsAnyUri(resolveUri(reference, base));
  }),

  'fn:encode-for-uri(xs:string?) as xs:string': escaping(/[^A-Za-z0-9\-_.~]{1,256}/gu),
  'fn:iri-to-uri(xs:string?) as xs:string': escaping(/[^!-~]{1,256}|[<>"{}|\\^`]/gu),
  'fn:escape-html-uri(xs:string?) as xs:string': escaping(/[^ -~]{1,256}/gu),
};
