/** Kind tests, such as `text()` and `element(a, xs:untyped)`. They serve in steps and in types. */
import {
  ATTRIBUTE,
  COMMENT,
  DOCUMENT,
  ELEMENT,
  NAMESPACE,
  PROCESSING_INSTRUCTION,
  TEXT,
} from '../../../xml/node-kind.js';
import type { NodeKind } from '../../../xml/node-kind.js';
import type { NodeTest } from '../../model/node-test.js';
import { collapseWhitespace } from '../../model/whitespace.js';
import { atomicType } from '../../types/atomic-type.js';
import { isNCName, lexicalQName } from '../../types/lexical.js';
import { atString, parseString } from './literals.js';
import { expandName, parseName, readName } from '../names.js';
import { XS_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';

export const ANY_NODE: NodeTest = { kind: null, uri: null, local: null };

const KINDS = new Map<string, NodeKind | null>([
  ['node', null],
  ['document-node', DOCUMENT],
  ['element', ELEMENT],
  ['schema-element', ELEMENT],
  ['attribute', ATTRIBUTE],
  ['schema-attribute', ATTRIBUTE],
  ['text', TEXT],
  ['comment', COMMENT],
  ['processing-instruction', PROCESSING_INSTRUCTION],
  ['namespace-node', NAMESPACE],
]);

/** The types that an untyped node has, or derives from. */
const ELEMENT_TYPES = ['untyped', 'anyType'];
const ATTRIBUTE_TYPES = ['untypedAtomic', 'anyAtomicType', 'anySimpleType', 'anyType'];
const NON_ATOMIC_TYPES = ['untyped', 'anyType', 'anySimpleType', 'NMTOKENS', 'IDREFS', 'ENTITIES'];

export function isKindTestName(word: string): boolean {
  return KINDS.has(word);
}

export function atKindTest(p: Parser): boolean {
  return KINDS.has(p.word()) && p.peekAfterWord() === '(';
}

export function parseKindTest(p: Parser): NodeTest {
  const word = p.passWord();
  const kind = KINDS.get(word)!;
  p.expect('(');
  let test: NodeTest = { kind, uri: null, local: null };
  if (word.startsWith('schema-')) refuseSchemaTest(p, word);
  else if (p.at(')')) test = kind === null ? ANY_NODE : test;
  else if (kind === ELEMENT || kind === ATTRIBUTE) test = parseNameAndType(p, kind);
  else if (kind === PROCESSING_INSTRUCTION) test = { kind, uri: null, local: parseTarget(p) };
  else if (kind === DOCUMENT) test = { ...test, documentElement: parseDocumentElement(p) };
  p.expect(')');
  return test;
}

function refuseSchemaTest(p: Parser, word: string): void {
  const offset = p.skip();
  const name = lexicalQName(parseName(p, 'other'));
  p.report('XPST0008', `Schemas are not supported, so none declares "${name}". Use ${word.slice(7)}(${name}).`, offset);
}

function parseDocumentElement(p: Parser): NodeTest {
  if (KINDS.get(p.word()) !== ELEMENT) throw p.expected('element(…) or ")"');
  return parseKindTest(p);
}

function parseTarget(p: Parser): string {
  const offset = p.position;
  if (!atString(p)) return p.expectNcName('a target or ")"');
  if (p.xpath1) return parseString(p);
  const target = collapseWhitespace(parseString(p));
  if (!isNCName(target)) p.report('XPTY0004', `"${target}" is not a valid target for an instruction.`, offset);
  return target;
}

function parseNameAndType(p: Parser, kind: typeof ELEMENT | typeof ATTRIBUTE): NodeTest {
  const name = p.take('*') ? null : readName(p, 'a name, "*" or ")"');
  const role = kind === ELEMENT ? 'element' : 'attribute';
  const uri = name && !p.options.ignoreNamespaces ? expandName(p, name, role).uri : null;
  const test: NodeTest = { kind, uri, local: name?.local ?? null };
  if (!p.take(',')) return test;
  const offset = p.skip();
  const type = parseName(p, 'type', 'the name of a type');
  if (kind === ELEMENT) p.take('?');
  if (type.uri !== XS_NAMESPACE || !(atomicType(type.local) || NON_ATOMIC_TYPES.includes(type.local))) {
    p.report('XPST0008', `There is no type ${lexicalQName(type)}.`, offset);
  }
  return (kind === ELEMENT ? ELEMENT_TYPES : ATTRIBUTE_TYPES).includes(type.local) ? test : { ...test, never: true };
}
