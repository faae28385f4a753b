/** Sequence types, and the targets of casts. */
import type { QName } from '../../../xml/handler.js';
import type { ItemType, SequenceType } from '../../casting/sequence-type.js';
import { atomicType, XS_STRING, type AtomicType } from '../../types/atomic-type.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Binding } from '../ast.js';
import { parseName, parseVariableName } from '../names.js';
import { XS_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';
import { parseAnnotations } from './annotations.js';
import { parseListUntil } from './expressions.js';
import { atKindTest, parseKindTest } from './kind-tests.js';

export function parseTypeDeclaration(p: Parser): SequenceType | null {
  return p.takeWord('as') ? parseSequenceType(p) : null;
}

/** `$name as type`, with the type optional. The variable is not in scope yet. */
export function parseBinding(p: Parser): Binding {
  const offset = p.skip();
  const name = parseVariableName(p);
  return p.newBinding(name, parseTypeDeclaration(p), offset);
}

export function parseSequenceType(p: Parser): SequenceType {
  if (p.word() === 'empty-sequence' && p.peekAfterWord() === '(') {
    p.passWord();
    p.expect('(');
    p.expect(')');
    return { item: null, occurrence: '' };
  }
  const item = parseItemType(p);
  const next = p.peek();
  if (next !== '?' && next !== '*' && next !== '+') return { item, occurrence: '' };
  p.position++;
  return { item, occurrence: next };
}

export function parseItemType(p: Parser): ItemType {
  if (atKindTest(p)) return { kind: 'node', test: parseKindTest(p) };
  if (p.at('%')) {
    parseAnnotations(p);
    if (p.word() !== 'function') throw p.expected('"function"');
  }
  const word = p.word();
  if (p.peekAfterWord() !== '(' || !['', 'item', 'map', 'array', 'function'].includes(word)) {
    return { kind: 'atomic', type: parseAtomicType(p) };
  }
  p.passWord();
  p.expect('(');
  p.enter();
  const type = word === 'function' && !p.at('*') ? parseSignature(p) : parseParenthesizedType(p, word);
  p.leave();
  return type;
}

/** After `function(`. */
function parseSignature(p: Parser): ItemType {
  const parameters = parseListUntil(p, ')', parseSequenceType);
  p.expectWord('as');
  return { kind: 'function', signature: { parameters, returns: parseSequenceType(p) } };
}

function parseParenthesizedType(p: Parser, word: string): ItemType {
  const type = parseWithinParentheses(p, word);
  p.expect(')');
  return type;
}

function parseWithinParentheses(p: Parser, word: string): ItemType {
  switch (word) {
    case 'item':
      return { kind: 'item' };
    case 'function':
      p.expect('*');
      return { kind: 'function' };
    case 'array':
      return p.take('*') ? { kind: 'array' } : { kind: 'array', member: parseSequenceType(p) };
    case 'map': {
      if (p.take('*')) return { kind: 'map' };
      const key = parseAtomicType(p);
      p.expect(',');
      return { kind: 'map', key, value: parseSequenceType(p) };
    }
    default:
      return parseItemType(p);
  }
}

function parseAtomicType(p: Parser): AtomicType {
  const offset = p.skip();
  return findAtomicType(p, parseName(p, 'type', 'a type'), 'XPST0051', offset);
}

export function parseCastTarget(p: Parser): AtomicType {
  const offset = p.skip();
  const name = parseName(p, 'type', 'an atomic type');
  if (name.uri === XS_NAMESPACE && (name.local === 'anySimpleType' || atomicType(name.local)?.abstract)) {
    p.report('XPST0080', `Nothing can be cast to the abstract type ${lexicalQName(name)}.`, offset);
  }
  return findAtomicType(p, name, 'XQST0052', offset);
}

function findAtomicType(p: Parser, name: QName, code: string, offset: number): AtomicType {
  const type = atomicType(name.local);
  if (type && name.uri === XS_NAMESPACE) return type;
  p.report(code, `${lexicalQName(name)} is not an atomic type.${type ? ` Did you mean ${type.name}?` : ''}`, offset);
  return XS_STRING;
}
