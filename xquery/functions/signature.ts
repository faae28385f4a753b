/** Reads the signatures that the library is declared with. They are our own text, so a fault here is a bug. */
import { DOCUMENT, ELEMENT, type NodeKind } from '../../xml/node-kind.js';
import { atomicType } from '../types/atomic-type.js';
import type { ItemType, Occurrence, SequenceType } from '../casting/sequence-type.js';
import type { FunctionDefinition } from './definition.js';

export type Signature = Pick<FunctionDefinition, 'name' | 'parameters' | 'returns' | 'contextArgument' | 'volatile'>;

const VOLATILE = 'volatile ';

export function nameInSignature(text: string): string {
  return text.slice(text.startsWith(VOLATILE) ? VOLATILE.length : 0, text.indexOf('('));
}

/** The signature for a call with `arity` arguments, if it allows that many. */
export function parseSignature(text: string, arity: number): Signature | undefined {
  const { declared, returns } = splitSignature(text);
  const last = declared.at(-1) ?? '';
  while (last.endsWith('...') && declared.length < arity) declared.push(last);
  if (arity > declared.length) return undefined;

  const omitted = declared[arity] ?? '[]';
  const contextArgument = omitted.endsWith('= .') ? 'item' : omitted.endsWith('= string(.)') ? 'string' : null;
  if (!contextArgument && !omitted.startsWith('[')) return undefined;
  const parameters = declared
    .slice(0, contextArgument ? arity + 1 : arity)
    .map((parameter) => parseType(parameter.replace(/[[\]]| = .*|\.\.\./g, '')));
  const volatile = text.startsWith(VOLATILE);
  return { name: nameInSignature(text), parameters, returns: parseType(returns), contextArgument, volatile };
}

/** At the separators that stand outside all parentheses. */
function splitOutside(text: string, separator: string): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === '(') depth++;
    else if (text[at] === ')') depth--;
    else if (depth === 0 && text.startsWith(separator, at)) {
      parts.push(text.slice(start, at));
      start = at + separator.length;
    }
  }
  return [...parts, text.slice(start)].filter(Boolean);
}

/** `name(a, b) as c`. */
function splitSignature(text: string): { declared: string[]; returns: string } {
  const [head, returns] = splitOutside(text, ' as ');
  return { declared: splitOutside(head.slice(head.indexOf('(') + 1, -1), ', '), returns };
}

function parseType(text: string): SequenceType {
  if (/^function\([^*]/.test(text)) {
    const { declared, returns } = splitSignature(text);
    const signature = { parameters: declared.map(parseType), returns: parseType(returns) };
    return { item: { kind: 'function', signature }, occurrence: '' };
  }
  const occurrence = ('?*+'.includes(text[text.length - 1]) ? text[text.length - 1] : '') as Occurrence;
  return { item: parseItemType(occurrence ? text.slice(0, -1) : text), occurrence };
}

const NODE_KINDS: Record<string, NodeKind | null> = {
  'node()': null,
  'element()': ELEMENT,
  'document-node()': DOCUMENT,
};

function parseItemType(text: string): ItemType {
  if (text === 'item()') return { kind: 'item' };
  if (text === 'function(*)') return { kind: 'function' };
  if (text === 'map(*)') return { kind: 'map' };
  if (text === 'array(*)') return { kind: 'array' };
  if (text in NODE_KINDS) return { kind: 'node', test: { kind: NODE_KINDS[text], uri: null, local: null } };
  const type = atomicType(text.slice('xs:'.length));
  if (!type) throw new Error(`Unknown type ${text} in a signature`);
  return { kind: 'atomic', type };
}
