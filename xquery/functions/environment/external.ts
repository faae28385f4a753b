/**
 * Access to what lies outside the store (Functions and Operators 3.1, sections 14.6 and 16.3).
 * A query reads only the resources that its caller hands it, and sees no environment.
 */
import { isUtf8 } from 'node:buffer';
import { TwigError } from '../../../errors.js';

import { iconv } from '../../../xml/libraries.js';
import { EMPTY, xsString, type Sequence } from '../../model/item.js';
import { checkSequenceLength, checkStringLength, MAX_SEQUENCE_LENGTH } from '../../model/limits.js';
import { isCharacterEncoding } from '../../serialize/encodings.js';

import { quoted } from '../../types/lexical.js';
import { resolveUri } from '../../types/uri.js';
import { booleanResult, optional, textOf } from '../arguments.js';
import type { CallContext, Resource } from '../context.js';
import type { Library } from '../definition.js';

const BYTE_ORDER_MARKS: readonly (readonly [mark: string, encoding: string])[] = [
  ['efbbbf', 'utf-8'],
  ['feff', 'utf-16be'],
  ['fffe', 'utf-16le'],
];

/** A name need not be a URI, so it is tried as it stands before it is resolved. */
export function findResource(name: string, context: CallContext): Resource | undefined {
  return (
    context.resource(name) ??
    (context.baseUri === null ? undefined : context.resource(resolveUri(name, context.baseUri)))
  );
}

/** A byte-order mark decides, then an XML declaration, then the query. */
function encodingOf(bytes: Buffer, asked: string | undefined): string | undefined {
  const start = bytes.toString('hex', 0, 3);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  return marked ?? /^<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1] ?? asked;
}

function checkEncoding(encoding: string): void {
  if (/^utf-8$/i.test(encoding) || isCharacterEncoding(encoding)) return;
  throw new TwigError('FOUT1190', `There is no encoding ${quoted(encoding)}. Name one such as UTF-8 or ISO-8859-1.`);
}

function decode(name: string, bytes: Buffer, asked: string | undefined): string {
  const encoding = encodingOf(bytes, asked) ?? 'utf-8';
  checkEncoding(encoding);
  const isUtf = /^utf/i.test(encoding);
  if (/^utf-8$/i.test(encoding)) {
    if (isUtf8(bytes)) return bytes.toString();
  } else {
    // iconv-lite marks bad bytes with U+FFFD, and drops half a code unit.
    const text = iconv().decode(bytes, encoding as 'utf8');
    if (isUtf ? bytes.length % 2 === 0 : !text.includes('\ufffd')) return text;
  }
  const message = `The resource ${quoted(name)} is not valid ${encoding.toUpperCase()}. Pass its encoding to unparsed-text().`;
  throw new TwigError('FOUT1190', message);
}

/** The characters of a resource, which need not be those of XML. */
export function readResource(name: string, encoding: string | undefined, context: CallContext): string {
  const resource = findResource(name, context);
  if (resource === undefined) {
    const advice = 'Queries read no files or addresses: hand it over with --resource or the "resources" option.';
    throw new TwigError('FOUT1170', `The query was given no resource ${quoted(name)}. ${advice}`);
  }
  if (encoding !== undefined) checkEncoding(encoding);
  checkStringLength(resource.length);
  const text =
    typeof resource === 'string'
      ? resource
      : decode(name, Buffer.from(resource.buffer, resource.byteOffset, resource.length), encoding);
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

function unparsedText([name, encoding]: readonly Sequence[], context: CallContext): string {
  const text = readResource(textOf(name), encoding && textOf(encoding), context);
  const forbidden = text.search(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u);
  if (forbidden < 0) return text;
  const message = `Character ${forbidden + 1} of the resource ${quoted(textOf(name))} is not allowed in XML.`;
  throw new TwigError('FOUT1190', message);
}

function linesOf(text: string): Sequence {
  const lines = text.split(/\r\n?|\n/, MAX_SEQUENCE_LENGTH + 2);
  if (lines.at(-1) === '') lines.pop();
  checkSequenceLength(lines.length);
  return lines.map(xsString);
}

function isAvailable(args: readonly Sequence[], context: CallContext): boolean {
  try {
    unparsedText(args, context);
    return true;
  } catch (error) {
    if (error instanceof TwigError) return false;
    throw error;
  }
}

export const EXTERNAL: Library = {
  'fn:unparsed-text(xs:string?, [xs:string]) as xs:string?': optional((_, args, context) =>
    xsString(unparsedText(args, context)),
  ),
  'fn:unparsed-text-lines(xs:string?, [xs:string]) as xs:string*': (args, context) =>
    args[0].length === 0 ? EMPTY : linesOf(unparsedText(args, context)),
  'fn:unparsed-text-available(xs:string?, [xs:string]) as xs:boolean': (args, context) =>
    booleanResult(args[0].length > 0 && isAvailable(args, context)),
  'fn:environment-variable(xs:string) as xs:string?': () => EMPTY,
  'fn:available-environment-variables() as xs:string*': () => EMPTY,
  'fn:load-xquery-module(xs:string, [map(*)]) as map(*)': () => {
    throw new TwigError('FOQM0006', 'Modules cannot be loaded while a query runs. Use "import module" in the prolog.');
  },
  'fn:transform(map(*)) as map(*)': () => {
    throw new TwigError('FOXT0004', 'There is no XSLT processor. Write the transformation as a recursive function.');
  },
};
