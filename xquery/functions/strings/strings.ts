/** Functions on strings (Functions and Operators 3.1, sections 5.2 to 5.4). A character is a code point. */
import { TwigError } from '../../../errors.js';
import { isXmlChar } from '../../../xml/names.js';
import { EMPTY, stringOf, Atomic, type Sequence } from '../../model/item.js';
import { checkSequenceLength, checkStringLength } from '../../model/limits.js';
import { StringBuilder } from '../../model/string-builder.js';
import { collapseWhitespace, splitAtWhitespace } from '../../model/whitespace.js';
import { XS_BASE64_BINARY } from '../../types/atomic-type.js';
import { quoted, trimWhitespace } from '../../types/lexical.js';
import { atomicsOf, booleanResult, collationOf, integerResult, stringResult, textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { sliceBounds } from '../sequences/sequences.js';

const SURROGATE = /[\ud800-\udbff]/;

/** The index that lies `characters` code points after `index`, or the end. */
function advance(text: string, index: number, characters: number): number {
  for (; characters > 0 && index < text.length; characters--)
    index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1;
  return index;
}

function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let index = 0; index < text.length; index = advance(text, index, 1)) count++;
  return count;
}

function codepoints(text: string): number[] {
  checkSequenceLength(text.length);
  const codes = new Array<number>(text.length);
  let length = 0;
  for (let index = 0; index < text.length; index++) {
    const code = (codes[length++] = text.codePointAt(index) as number);
    if (code > 0xffff) index++;
  }
  if (length < codes.length) codes.length = length;
  return codes;
}

function concat(a: string, b: string, c = '', d = ''): string {
  const text = a + b + c + d;
  checkStringLength(text.length);
  return text;
}

function normalizeUnicode(text: string, name = 'NFC'): string {
  const form = trimWhitespace(name).toUpperCase();
  if (form === '' || text === '') return text;
  if (/^NFK?[CD]$/.test(form)) return text.normalize(form);
  throw new TwigError(
    'FOCH0003',
    `The normalization form ${quoted(form)} is not supported. Use NFC, NFD, NFKC or NFKD.`,
  );
}

function substring(text: string, start: number, length?: number): string {
  const [from, to] = sliceBounds(start, length);
  if (!SURROGATE.test(text)) return text.slice(from, to);
  const index = advance(text, 0, from);
  return text.slice(index, advance(text, index, to - from));
}

function characterOf({ value }: Atomic): string {
  if (isXmlChar(Number(value))) return String.fromCodePoint(Number(value));
  throw new TwigError('FOCH0001', `${value} is not the code point of a character that XML allows.`);
}

function join(parts: readonly string[], separator: string): Sequence {
  checkStringLength(parts.reduce((length, part) => length + part.length + separator.length, 0));
  return stringResult(parts.join(separator));
}

/** Replacements by code point. The last one is kept, since a query translates many values one way. */
let translation = { from: '', to: '', table: [] as (string | undefined)[] };

function translationTable(from: string, to: string): readonly (string | undefined)[] {
  if (from !== translation.from || to !== translation.to) {
    const targets = [...to];
    const table = new Array<string | undefined>(128).fill(undefined);
    [...from].forEach((character, i) => (table[character.codePointAt(0) as number] ??= targets[i] ?? ''));
    translation = { from, to, table };
  }
  return translation.table;
}

function translate(text: string, from: string, to: string): string {
  const table = translationTable(from, to);
  const result = new StringBuilder();
  let copied = 0;
  for (let index = 0; index < text.length;) {
    const code = text.codePointAt(index) as number;
    const next = index + (code > 0xffff ? 2 : 1);
    const replacement = code < table.length ? table[code] : undefined;
    if (replacement !== undefined) {
      result.append(text.slice(copied, index) + replacement);
      copied = next;
    }
    index = next;
  }
  if (copied === 0) return text;
  result.append(text.slice(copied));
  return result.toString();
}

export const STRINGS: Library = {
  'fn:codepoints-to-string(xs:integer*) as xs:string': ([codes]) => join(atomicsOf(codes).map(characterOf), ''),

  'fn:string-to-codepoints(xs:string?) as xs:integer*': { kernel: codepoints },

  'fn:compare(xs:string?, xs:string?, [xs:string]) as xs:integer?': ([a, b, uri], context) => {
    const collation = collationOf(uri, context);
    return a.length === 0 || b.length === 0 ? EMPTY : integerResult(collation.compare(textOf(a), textOf(b)));
  },

  'fn:codepoint-equal(xs:string?, xs:string?) as xs:boolean?': { kernel: (a: string, b: string) => a === b },

  'fn:contains-token(xs:string*, xs:string, [xs:string]) as xs:boolean': ([input, token, uri], context) => {
    const collation = collationOf(uri, context);
    const wanted = trimWhitespace(textOf(token));
    const isWanted = (each: string): boolean => collation.compare(each, wanted) === 0;
    return booleanResult(wanted !== '' && input.some((item) => splitAtWhitespace(stringOf(item)).some(isWanted)));
  },
  'fn:collation-key(xs:string, [xs:string]) as xs:base64Binary': ([text, uri], context) => [
    new Atomic(XS_BASE64_BINARY, context.sortKeys.keyOf(textOf(text), collationOf(uri, context))),
  ],

  'fn:concat(xs:anyAtomicType?, xs:anyAtomicType?...) as xs:string': { kernel: concat },
  'fn:string-join(xs:anyAtomicType*, [xs:string]) as xs:string': ([parts, separator]) =>
    join(parts.map(stringOf), textOf(separator)),
  'fn:substring(xs:string?, xs:double, [xs:double]) as xs:string': { kernel: substring },
  'fn:string-length(xs:string? = string(.)) as xs:integer': { kernel: characterCount },
  'fn:normalize-space(xs:string? = string(.)) as xs:string': { kernel: collapseWhitespace },
  'fn:normalize-unicode(xs:string?, [xs:string]) as xs:string': { kernel: normalizeUnicode },
  'fn:upper-case(xs:string?) as xs:string': { kernel: (text: string) => text.toUpperCase() },
  'fn:lower-case(xs:string?) as xs:string': { kernel: (text: string) => text.toLowerCase() },
  'fn:translate(xs:string?, xs:string, xs:string) as xs:string': { kernel: translate },
};
