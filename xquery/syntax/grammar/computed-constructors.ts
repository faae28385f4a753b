/** Computed constructors, such as `element name { content }`. */
import type { ConstructorName, Expr } from '../ast.js';
import { parseEnclosed, parseUntil } from './expressions.js';
import { emptySequence, stringLiteral } from './literals.js';
import { parseName, peekAfterName } from '../names.js';
import type { Parser } from '../parser.js';
import type { Scanner } from '../scanner.js';

/** Null if the next word is only a name, as in `element div 2`. */
export function parseComputedConstructor(p: Parser): Expr | null {
  const offset = p.skip();
  const kind = p.word();
  switch (kind) {
    case 'document':
    case 'text':
    case 'comment':
      if (p.peekAfterWord() !== '{') return null;
      p.passWord();
      return { kind, offset, content: parseEnclosed(p) };
    case 'element':
    case 'attribute':
    case 'processing-instruction':
    case 'namespace':
      if (!p.afterWord(atNameAndBrace)) return null;
      p.passWord();
      return parseNamedConstructor(p, kind, offset);
    default:
      return null;
  }
}

function atNameAndBrace(s: Scanner): boolean {
  return peekAfterName(s) === '{';
}

function parseNamedConstructor(p: Parser, kind: string, offset: number): Expr {
  switch (kind) {
    case 'element': {
      const name = parseConstructorName(p, kind);
      return { kind, offset, name, declarations: p.namespaces.declarations, content: [parseEnclosedContent(p)] };
    }
    case 'attribute':
      return { kind, offset, name: parseConstructorName(p, kind), value: [parseEnclosed(p)] };
    case 'namespace':
      return { kind, offset, prefix: p.at('{') ? parseEnclosed(p) : parseStaticNcName(p), uri: parseEnclosed(p) };
    default: {
      const target = p.take('{') ? parseUntil(p, '}') : parseStaticNcName(p);
      return { kind: 'processing-instruction', offset, target, content: parseEnclosed(p) };
    }
  }
}

function parseConstructorName(p: Parser, role: 'element' | 'attribute'): ConstructorName {
  const offset = p.skip();
  if (!p.take('{')) return { kind: 'static-name', offset, name: parseName(p, role) };
  return { kind: 'computed-name', offset, value: parseUntil(p, '}'), namespaces: p.namespaces.resolve };
}

function parseStaticNcName(p: Parser): Expr {
  const offset = p.skip();
  return stringLiteral(p.expectNcName('a name'), offset);
}

/**
 * An enclosed part of an element. A part that is itself a constructor is adopted and not copied. Where the prolog
 * makes a copy differ from its source, a constructor in braces is wrapped, so that it is copied as the spec says.
 */
export function parseEnclosedContent(p: Parser): Expr {
  const part = parseEnclosed(p);
  if ((p.copyMode.preserve && p.copyMode.inherit) || part.kind !== 'element') return part;
  return { kind: 'sequence', offset: part.offset, items: [part, emptySequence(part.offset)] };
}
