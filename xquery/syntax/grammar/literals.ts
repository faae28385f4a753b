/** Strings and numbers. */
import { xsDouble, xsString } from '../../model/item.js';
import { numericLiteral } from '../../casting/cast.js';
import { collapseWhitespace } from '../../model/whitespace.js';
import type { Expr } from '../ast.js';
import type { Parser } from '../parser.js';
import { readReference } from '../references.js';

const NUMBER = /(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?/y;

export function stringLiteral(value: string, offset: number): Expr {
  return { kind: 'literal', offset, value: xsString(value) };
}

export function emptySequence(offset: number): Expr {
  return { kind: 'sequence', offset, items: [] };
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
    if (end === text.length) throw p.incomplete(`This string is never closed. Expected ${quote}.`, offset);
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
