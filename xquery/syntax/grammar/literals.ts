/** Strings, numbers, and references to characters. */
import { xsDouble, xsString } from '../../model/item.js';
import { numericLiteral } from '../../types/cast.js';
import { collapseWhitespace } from '../../types/lexical.js';
import type { Expr } from '../ast.js';
import type { Parser } from '../parser.js';

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const REFERENCE = /&(?:(lt|gt|amp|quot|apos)|#([0-9]+)|#x([0-9a-fA-F]+));/y;
const NUMBER = /(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?/y;

/** Finds a character that XML 1.0 does not allow. */
export const FORBIDDEN_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

export function stringLiteral(value: string, offset: number): Expr {
  return { kind: 'literal', offset, value: xsString(value) };
}

export function emptySequence(offset: number): Expr {
  return { kind: 'sequence', offset, items: [] };
}

/** At an `&`. */
export function readReference(p: Parser): string {
  const offset = p.position;
  REFERENCE.lastIndex = offset;
  const match = REFERENCE.exec(p.text);
  if (!match) throw p.syntaxError('Expected a reference such as &lt; or &#160;. Write an ampersand as &amp;.');
  p.position = REFERENCE.lastIndex;
  if (match[1]) return ENTITIES[match[1]];
  const code = match[2] ? Number(match[2]) : parseInt(match[3], 16);
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : '\0';
  if (FORBIDDEN_CHARACTER.test(character)) p.report('XQST0090', `${match[0]} is not a character of XML 1.0.`, offset);
  return character;
}

export function atString(p: Parser): boolean {
  const next = p.peek();
  return next === '"' || next === "'";
}

export function parseString(p: Parser): string {
  if (!atString(p)) throw p.expected('a string in quotes');
  const { text } = p;
  const offset = p.position;
  const quote = text[p.position++];
  let value = '';
  for (;;) {
    const start = p.position;
    let end = start;
    while (end < text.length && text[end] !== quote && (p.xpath1 || text[end] !== '&')) end++;
    if (end === text.length) throw p.syntaxError(`This string is never closed. Expected ${quote}.`, offset);
    value += text.slice(start, end);
    p.position = end;
    if (!p.takeRaw(quote)) value += readReference(p);
    else if (!p.xpath1 && p.takeRaw(quote)) value += quote;
    else return value;
  }
}

export function parseUriLiteral(p: Parser): string {
  return collapseWhitespace(parseString(p));
}

/** Null if no number stands at the position. */
export function parseNumber(p: Parser): Expr | null {
  const offset = p.skip();
  NUMBER.lastIndex = offset;
  if (!NUMBER.test(p.text)) return null;
  p.position = NUMBER.lastIndex;
  const digits = p.text.slice(offset, p.position);
  if (p.xpath1) return { kind: 'literal', offset, value: xsDouble(Number(digits)) };
  if (p.rawWord() !== '') throw p.expected('a space or an operator after the number');
  return { kind: 'literal', offset, value: numericLiteral(digits) };
}
