/** Names as written, and their expansion. */
import type { QName } from '../../xml/handler.js';
import { XMLNS_NAMESPACE } from '../../xml/names.js';
import { collapseWhitespace } from '../model/whitespace.js';
import type { Parser } from './parser.js';
import { readReference } from './references.js';
import type { Scanner } from './scanner.js';

/** Decides the namespace of a name without a prefix. */
export type NameRole = 'element' | 'attribute' | 'type' | 'function' | 'other';

/** A name before expansion. `uri` is there when it was written as `Q{uri}local`. */
export interface WrittenName {
  readonly uri: string | null;
  readonly prefix: string;
  readonly local: string;
  readonly offset: number;
}

/** A name or a wildcard. Null matches anything. */
export interface NamePattern {
  readonly uri: string | null;
  readonly local: string | null;
}

/** How callers name a variable: its local name, or `Q{uri}local`. */
export function variableKey({ uri, local }: QName): string {
  return uri === '' ? local : `Q{${uri}}${local}`;
}

export function splitName(word: string, offset: number): WrittenName {
  const colon = word.indexOf(':');
  return { uri: null, prefix: colon < 0 ? '' : word.slice(0, colon), local: word.slice(colon + 1), offset };
}

export function readName(p: Parser, wanted: string): WrittenName {
  const offset = p.skip();
  if (p.takeRaw('Q{')) {
    const uri = readBracedUri(p);
    return { uri, prefix: '', local: readRawNcName(p), offset };
  }
  const word = p.passWord();
  if (word === '') throw p.expected(wanted);
  return splitName(word, offset);
}

/** The first character of the token after the next name, which may be written `Q{uri}local`. */
export function peekAfterName(s: Scanner): string {
  if (!s.at('Q{')) return s.peekAfterWord();
  const start = s.position;
  s.position = s.text.indexOf('}', start) + 1 || s.text.length;
  const next = s.rawWord() === '' ? '' : s.peekAfterWord();
  s.position = start;
  return next;
}

function readRawNcName(p: Parser): string {
  if (p.ncNameEnd(p.position) === p.position) throw p.expected('a local name');
  return p.expectNcName('a local name');
}

function readBracedUri(p: Parser): string {
  const offset = p.position;
  let text = '';
  while (!p.takeRaw('}')) {
    const character = p.text.charAt(p.position);
    if (character === '' || character === '{') throw p.expected('"}" after the URI');
    text += character === '&' && !p.xpath1 ? readReference(p) : p.text[p.position++];
  }
  const uri = collapseWhitespace(text);
  if (uri === XMLNS_NAMESPACE) p.report('XQST0070', 'No name can be in the namespace of xmlns.', offset);
  return uri;
}

export function expandName(p: Parser, { uri, prefix, local, offset }: WrittenName, role: NameRole): QName {
  return { uri: uri ?? namespaceOf(p, prefix, role, offset), local, prefix };
}

function namespaceOf(p: Parser, prefix: string, role: NameRole, offset: number): string {
  if (prefix === '' && role === 'function') return p.functionNamespace;
  if (prefix === '' && (role === 'attribute' || role === 'other')) return '';
  const isNode = role === 'element' || role === 'attribute';
  const uri = isNode ? p.namespaces.resolveForNode(prefix) : p.namespaces.resolve(prefix);
  if (uri !== undefined) return uri;
  const advice = `Bind it with --ns ${prefix}=URI, the "namespaces" option, or "declare namespace".`;
  p.report('XPST0081', `The prefix "${prefix}" is not bound to a namespace. ${advice}`, offset);
  return '';
}

export function parseName(p: Parser, role: NameRole, wanted = 'a name'): QName {
  return expandName(p, readName(p, wanted), role);
}

export function parseVariableName(p: Parser): QName {
  p.expect('$', 'a variable such as $x');
  return parseName(p, 'other', 'the name of a variable');
}

/** `anyNamespace` leaves the prefix unresolved, so that it need not be bound. */
export function parseNamePattern(p: Parser, role: NameRole, anyNamespace: boolean, wanted: string): NamePattern {
  const offset = p.skip();
  if (p.takeRaw('*')) {
    const hasLocal = p.text[p.position] === ':' && p.ncNameEnd(p.position + 1) > p.position + 1;
    return { uri: null, local: hasLocal && p.takeRaw(':') ? readRawNcName(p) : null };
  }
  if (p.takeRaw('Q{')) {
    const uri = readBracedUri(p);
    return { uri: anyNamespace ? null : uri, local: p.takeRaw('*') ? null : readRawNcName(p) };
  }
  const { prefix, local } = readName(p, wanted);
  const wildcard = prefix === '' && p.takeRaw(':*');
  const uri = anyNamespace ? null : namespaceOf(p, wildcard ? local : prefix, role, offset);
  return { uri, local: wildcard ? null : local };
}
