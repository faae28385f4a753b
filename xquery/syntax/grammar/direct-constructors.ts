/** Direct constructors: XML inside a query. Whitespace is significant here, and `(: :)` is only text. */
import type { Expr } from '../ast.js';
import { readReference } from '../references.js';
import { parseEnclosedContent } from './computed-constructors.js';
import { parseAttributes } from './direct-attributes.js';
import { stringLiteral } from './literals.js';
import { expandName, splitName } from '../names.js';
import type { Parser } from '../parser.js';

/** At the `<`. */
export function parseDirectConstructor(p: Parser): Expr {
  const offset = p.position;
  if (p.takeRaw('<!--')) return parseComment(p, offset);
  if (p.takeRaw('<?')) return parseProcessingInstruction(p, offset);
  p.position++;
  p.enter();
  const element = parseElement(p, offset);
  p.leave();
  return element;
}

function readUntil(p: Parser, end: string, what: string, offset: number): string {
  const start = p.position;
  const found = p.text.indexOf(end, start);
  if (found < 0) throw p.incomplete(`This ${what} is never closed.`, offset);
  p.position = found + end.length;
  return p.text.slice(start, found);
}

function parseComment(p: Parser, offset: number): Expr {
  const text = readUntil(p, '--', 'comment', offset);
  if (!p.takeRaw('>')) throw p.expected('">", since "--" cannot occur inside a comment');
  return { kind: 'comment', offset, content: stringLiteral(text, offset) };
}

function parseProcessingInstruction(p: Parser, offset: number): Expr {
  const target = p.rawWord();
  if (target === '' || target.includes(':')) throw p.expected('the target of a processing instruction');
  if (target.toLowerCase() === 'xml') throw p.syntaxError('The target "xml" is reserved. Remove the declaration.');
  p.position += target.length;
  if (!p.takeRawWhitespace() && !p.text.startsWith('?>', p.position)) throw p.expected('a space or "?>"');
  const content = stringLiteral(readUntil(p, '?>', 'processing instruction', offset), offset);
  return { kind: 'processing-instruction', offset, target: stringLiteral(target, offset), content };
}

function parseElement(p: Parser, offset: number): Expr {
  const tag = p.rawWord();
  if (tag === '') throw p.expected('the name of an element after "<"');
  p.position += tag.length;
  const outer = p.namespaces;
  const content = parseAttributes(p);
  const name = expandName(p, splitName(tag, offset + 1), 'element');
  const { declarations } = p.namespaces;
  if (!p.takeRaw('/>')) {
    if (!p.takeRaw('>')) throw p.expected('an attribute, ">" or "/>"');
    parseContent(p, content, tag);
    parseEndTag(p, tag);
  }
  p.namespaces = outer;
  return { kind: 'element', offset, name: { kind: 'static-name', offset, name }, declarations, content };
}

function parseEndTag(p: Parser, tag: string): void {
  const found = p.rawWord();
  if (found === '') throw p.expected(`"${tag}"`);
  if (found !== tag) throw p.error('XQST0118', `Expected the end tag </${tag}>, but found </${found}>.`);
  p.position += found.length;
  p.takeRawWhitespace();
  if (!p.takeRaw('>')) throw p.expected('">"');
}

/** Adds to `parts`, up to and including the `</`. */
function parseContent(p: Parser, parts: Expr[], tag: string): void {
  for (;;) {
    const offset = p.position;
    const text = readCharacters(p);
    if (text !== '') parts.push(stringLiteral(text, offset));
    if (p.takeRaw('</')) return;
    const next = p.text.charAt(p.position);
    if (next === '<') parts.push(parseDirectConstructor(p));
    else if (next === '{') parts.push(parseEnclosedContent(p));
    else throw next === '' ? p.expected(`the end tag </${tag}>`) : p.syntaxError('Write a literal "}" as "}}".');
  }
}

const PLAIN_CONTENT = /[^<&{}]+/y;

/** The text up to the next tag or enclosed expression, and '' for boundary whitespace that is stripped. */
function readCharacters(p: Parser): string {
  const start = p.position;
  p.takeRawWhitespace();
  const afterWhitespace = p.position;
  let text = p.text.slice(start, afterWhitespace);
  for (;;) {
    const offset = p.position;
    const piece = p.takeRaw('<![CDATA[') ? readUntil(p, ']]>', 'CDATA section', offset) : readPiece(p, PLAIN_CONTENT);
    if (piece === null) return offset === afterWhitespace && !p.preserveBoundarySpace ? '' : text;
    text += piece;
  }
}

/** A run that the sticky pattern `plain` matches, a doubled brace or a reference. Null if none stands here. */
export function readPiece(p: Parser, plain: RegExp): string | null {
  const start = (plain.lastIndex = p.position);
  if (plain.test(p.text)) return p.text.slice(start, (p.position = plain.lastIndex));
  if (p.takeRaw('{{') || p.takeRaw('}}')) return p.text[start];
  return p.text[start] === '&' ? readReference(p) : null;
}
