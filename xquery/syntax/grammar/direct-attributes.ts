/** The attributes and namespace declarations of a direct element constructor. */
import type { NamespaceBinding } from '../../model/node.js';
import { collapseWhitespace } from '../../model/whitespace.js';
import { isForbiddenBinding } from '../../trees/names.js';
import type { Expr } from '../ast.js';
import { readPiece } from './direct-constructors.js';
import { parseEnclosed } from './expressions.js';
import { stringLiteral } from './literals.js';
import { expandName, splitName, variableKey } from '../names.js';
import type { Parser } from '../parser.js';

interface WrittenAttribute {
  readonly word: string;
  readonly offset: number;
  readonly value: readonly Expr[];
  /** The value, if it has no enclosed expression. */
  readonly text: string | null;
}

/**
 * Leaves the tag's declarations in scope. A declaration also governs the expressions in attributes before it, so a tag
 * with both is read twice. What it declares is remembered, so that nested tags do not double the work at each level.
 */
export function parseAttributes(p: Parser): Expr[] {
  const { position, fault, namespaces } = p;
  const known = p.tagDeclarations.get(position);
  const referenceCount = p.references.length;
  if (known) p.namespaces = namespaces.withTag(known);
  const written = readAttributes(p);
  const declared = declarationsOf(p, written.filter(isDeclaration));
  if (!known && declared.length > 0 && written.some(({ text }) => text === null)) {
    p.tagDeclarations.set(position, declared);
    p.position = position;
    p.fault = fault;
    p.references.length = referenceCount;
    return parseAttributes(p);
  }
  p.namespaces = namespaces.withTag(declared);
  const seen = new Set<string>();
  return written
    .filter((attribute) => !isDeclaration(attribute))
    .map(({ word, offset, value }) => {
      const name = expandName(p, splitName(word, offset), 'attribute');
      if (seen.has(variableKey(name))) p.report('XQST0040', `The attribute "${word}" is given twice.`, offset);
      seen.add(variableKey(name));
      return { kind: 'attribute', offset, name: { kind: 'static-name', offset, name }, value };
    });
}

function isDeclaration({ word }: WrittenAttribute): boolean {
  return word === 'xmlns' || word.startsWith('xmlns:');
}

function declarationsOf(p: Parser, attributes: readonly WrittenAttribute[]): NamespaceBinding[] {
  if (attributes.length === 0) return [];
  const declared = new Map<string, string>();
  for (const { word, offset, text } of attributes) {
    const prefix = word.slice('xmlns:'.length);
    const uri = collapseWhitespace(text ?? '');
    if (text === null) p.report('XQST0022', `The value of ${word} must be a literal URI.`, offset);
    if (declared.has(prefix)) p.report('XQST0071', `${word} is given twice.`, offset);
    if (isForbiddenBinding(prefix, uri)) p.report('XQST0070', `${word} misuses a reserved prefix or URI.`, offset);
    if (prefix !== '' && uri === '') p.report('XQST0085', `The prefix "${prefix}" cannot be undeclared.`, offset);
    declared.set(prefix, uri);
  }
  declared.delete('xml');
  return [...declared];
}

function readAttributes(p: Parser): WrittenAttribute[] {
  const attributes: WrittenAttribute[] = [];
  while (p.takeRawWhitespace() && p.rawWord() !== '') {
    const offset = p.position;
    const word = p.passWord();
    p.takeRawWhitespace();
    if (!p.takeRaw('=')) throw p.expected('"="');
    p.takeRawWhitespace();
    attributes.push({ word, offset, ...readValue(p) });
  }
  return attributes;
}

const PLAIN_VALUE: Readonly<Record<string, RegExp>> = { '"': /[^"<&{}\t\n\r]+/y, "'": /[^'<&{}\t\n\r]+/y };

function readValue(p: Parser): Pick<WrittenAttribute, 'value' | 'text'> {
  const quote = p.text.charAt(p.position);
  if (quote !== '"' && quote !== "'") throw p.expected('a value in quotes');
  p.position++;
  const value: Expr[] = [];
  for (let literal = true; ; literal = false) {
    const offset = p.position;
    const text = readValueText(p, quote);
    if (text !== '') value.push(stringLiteral(text, offset));
    if (p.takeRaw(quote)) return { value, text: literal ? text : null };
    if (p.text[p.position] !== '{') throw p.expected(`the closing ${quote} (write "<" as &lt; and "}" as "}}")`);
    value.push(parseEnclosed(p));
  }
}

function readValueText(p: Parser, quote: string): string {
  let text = '';
  for (;;) {
    const piece = readPiece(p, PLAIN_VALUE[quote]);
    if (piece !== null) text += piece;
    else if (p.takeRaw(quote + quote)) text += quote;
    else if (p.takeRaw('\t') || p.takeRaw('\n') || p.takeRaw('\r')) text += ' ';
    else return text;
  }
}
