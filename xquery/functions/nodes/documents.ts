/** Access to stored documents, and parsing XML (Functions and Operators 3.1, sections 14.6 and 14.7). */
import { TwigError } from '../../../errors.js';
import { parseXmlText } from '../../../xml/parse.js';
import { xsAnyUri, type Sequence } from '../../model/item.js';
import type { XNode } from '../../model/node.js';
import { TreeBuilder } from '../../trees/tree-builder.js';
import { quoted } from '../../types/lexical.js';
import { isUriReference, resolveUri } from '../../types/uri.js';
import { booleanResult, optional, textOf } from '../arguments.js';
import type { CallContext } from '../context.js';
import type { Implementation, Library } from '../definition.js';

/** A stored name need not be a URI, so it is tried as it stands before it is resolved. */
function findDocument(name: string, context: CallContext): XNode | null {
  return (
    context.document(name) ?? (context.baseUri === null ? null : context.document(resolveUri(name, context.baseUri)))
  );
}

function collection(argument: Sequence | undefined, context: CallContext): Sequence {
  const name = argument?.length ? textOf(argument) : undefined;
  const documents = context.collection(name);
  if (documents) return documents;
  if (name === undefined) throw new TwigError('FODC0002', 'There is no default collection.');
  const message = `There is no collection ${quoted(name)}. collection() gives every stored document.`;
  throw new TwigError(isUriReference(name) ? 'FODC0002' : 'FODC0004', message);
}

function parsing(fragment: boolean): Implementation {
  return optional(({ value }, _, context) => {
    const builder = new TreeBuilder(context.baseUri);
    try {
      parseXmlText(value as string, builder, { fragment });
    } catch (error) {
      if (!(error instanceof TwigError)) throw error;
      const place = error.line === undefined ? '' : ` at its line ${error.line}, column ${error.column}`;
      throw new TwigError('FODC0006', `The string is not well-formed XML${place}: ${error.message}`);
    }
    return builder.finish();
  });
}

export const DOCUMENTS: Library = {
  'fn:doc(xs:string?) as document-node()?': optional((_, [argument], context) => {
    const name = textOf(argument);
    const document = findDocument(name, context);
    if (document) return document;
    const message = `The store has no document ${quoted(name)}. Queries read no files: load it first, or see the names with "list".`;
    throw new TwigError(isUriReference(name) ? 'FODC0002' : 'FODC0005', message);
  }),

  'fn:doc-available(xs:string?) as xs:boolean': ([name], context) =>
    booleanResult(name.length > 0 && findDocument(textOf(name), context) !== null),

  'fn:collection([xs:string?]) as node()*': ([name], context) => collection(name, context),
  'fn:uri-collection([xs:string?]) as xs:anyURI*': ([name], context) =>
    collection(name, context).map((document) => xsAnyUri((document as XNode).documentUri() ?? '')),

  'volatile fn:parse-xml(xs:string?) as document-node()?': parsing(false),
  'volatile fn:parse-xml-fragment(xs:string?) as document-node()?': parsing(true),
};
