/** Primary expressions: the operands that need no parentheses. */
import { xsInteger } from '../../model/item.js';
import type { Expr } from '../ast.js';
import { parseName, parseVariableName, peekAfterName } from '../names.js';
import type { Parser } from '../parser.js';
import { isDigit } from '../scanner.js';
import { parseCall, parseFunctionReference } from './calls.js';
import { parseComputedConstructor } from './computed-constructors.js';
import { parseDirectConstructor } from './direct-constructors.js';
import { parseEnclosed, parseListUntil, parseSingle } from './expressions.js';
import { parseInlineFunction } from './inline-functions.js';
import { parseNumber, parseString, stringLiteral } from './literals.js';
import { parseStringConstructor } from './string-constructors.js';

/** Null if none begins here. The caller has ruled out axes and kind tests. */
export function parsePrimary(p: Parser): Expr | null {
  const offset = p.skip();
  switch (p.peek()) {
    case '$':
      return parseVariable(p);
    case '"':
    case "'":
      return stringLiteral(parseString(p), offset);
    case '(':
      return p.at('(#') ? parseExtension(p) : parseEnclosed(p, '(', ')');
    case '<':
      return parseDirectConstructor(p);
    case '[':
      p.position++;
      return { kind: 'square-array', offset, members: parseListUntil(p, ']', parseSingle) };
    case '?':
      return parseLookup(p, { kind: 'context', offset, implicit: true });
    case '.':
      if (isDigit(p.text.charCodeAt(offset + 1))) return parseNumber(p);
      p.position++;
      return { kind: 'context', offset, implicit: false };
    case '%':
      return p.text.includes('function', offset) ? parseInlineFunction(p) : null;
    case '`':
      return p.at('``[') ? parseStringConstructor(p) : null;
    default:
      return p.word() === '' ? parseNumber(p) : parseNamedPrimary(p);
  }
}

export function parseVariable(p: Parser): Expr {
  const offset = p.skip();
  const name = parseVariableName(p);
  const local = p.findLocal(name);
  const variable = { kind: 'variable' as const, offset, id: local?.id ?? -1, name };
  if (local) p.used[local.id] = true;
  else p.references.push(variable);
  return variable;
}

function parseNamedPrimary(p: Parser): Expr | null {
  const offset = p.position;
  const word = p.word();
  const next = peekAfterName(p);
  if (next === '(') return word === 'function' ? parseInlineFunction(p) : parseCall(p);
  if (next === '#') return parseFunctionReference(p);
  if (word === 'validate' && (next === '{' || ['lax', 'strict', 'type'].includes(p.secondWord()))) {
    return parseValidate(p);
  }
  if (next !== '{' || !['map', 'array', 'ordered', 'unordered'].includes(word)) return parseComputedConstructor(p);
  p.passWord();
  if (word === 'array') return { kind: 'curly-array', offset, content: parseEnclosed(p) };
  if (word !== 'map') return parseEnclosed(p);
  p.expect('{');
  return { kind: 'map', offset, entries: parseListUntil(p, '}', parseMapEntry) };
}

function parseMapEntry(p: Parser): { key: Expr; value: Expr } {
  const key = parseSingle(p);
  p.expect(':', '":" after the key');
  return { key, value: parseSingle(p) };
}

function parseValidate(p: Parser): Expr {
  p.report('XQST0075', 'Schema validation is not supported. Remove "validate", and cast values instead.', p.position);
  p.passWord();
  if (p.passWord() === 'type') parseName(p, 'type');
  return parseEnclosed(p);
}

/** At the `?`. */
export function parseLookup(p: Parser, base: Expr): Expr {
  const offset = p.position++;
  return { kind: 'lookup', offset, base, key: p.take('*') ? null : parseLookupKey(p) };
}

function parseLookupKey(p: Parser): Expr {
  const offset = p.skip();
  if (p.at('(')) return parseEnclosed(p, '(', ')');
  while (isDigit(p.text.charCodeAt(p.position))) p.position++;
  if (p.position > offset)
    return { kind: 'literal', offset, value: xsInteger(BigInt(p.text.slice(offset, p.position))) };
  return stringLiteral(p.expectNcName('a name, an integer, "*" or "(" after "?"'), offset);
}

/** No pragma is known, so an extension expression is its fallback. */
function parseExtension(p: Parser): Expr {
  const offset = p.position;
  while (p.take('(#')) {
    p.takeRawWhitespace();
    if (p.rawWord() === '') throw p.expected('the name of a pragma');
    parseName(p, 'other');
    const end = p.text.indexOf('#)', p.position);
    if (end < 0) throw p.incomplete('This pragma is never closed. Expected "#)".', offset);
    if (end > p.position && !p.takeRawWhitespace()) throw p.expected('a space or "#)"');
    p.position = end + 2;
  }
  if (atEmptyBraces(p)) p.report('XQST0079', 'The pragma is unknown, so its braces need an expression.', offset);
  return parseEnclosed(p);
}

function atEmptyBraces(p: Parser): boolean {
  const start = p.position;
  const empty = p.take('{') && p.at('}');
  p.position = start;
  return empty;
}
