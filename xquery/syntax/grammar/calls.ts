/** Function calls and references, resolved to the library, to a cast, or to a function of the prolog. */
import type { QName } from '../../../xml/handler.js';
import { MAX_ARITY } from '../../functions/function-lookup.js';
import { FN_NAMESPACE, functionNames, lookupFunction } from '../../functions/registry.js';
import { atomicType } from '../../types/atomic-type.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Expr } from '../ast.js';
import { parseName } from '../names.js';
import { XS_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';
import { isDigit } from '../scanner.js';
import { parseEnclosed, parseListUntil, parseSingle } from './expressions.js';
import { isKindTestName } from './kind-tests.js';
import { emptySequence } from './literals.js';
import { parseVariable } from './primaries.js';

const KEYWORDS = new Set(['array', 'empty-sequence', 'function', 'if', 'item', 'map', 'switch', 'typeswitch']);
/** Keywords of the XQuery grammar that may stand before a parenthesis. */
export function isReservedFunctionName(word: string): boolean {
  return KEYWORDS.has(word) || isKindTestName(word);
}

/** The arity of the functions in the `fn` namespace that are syntax nodes, since they need the focus. */
const FOCUS_FUNCTIONS = new Map([
  ['position', 0],
  ['last', 0],
  ['function-lookup', 2],
]);

function parseFunctionName(p: Parser): QName {
  const word = p.word();
  if (isReservedFunctionName(word)) {
    const isExpression = word === 'if' || word.endsWith('switch');
    throw p.syntaxError(isExpression ? `Put this "${word}" in parentheses.` : `"${word}" is not a function.`);
  }
  return parseName(p, 'function');
}

export function parseCall(p: Parser): Expr {
  const offset = p.skip();
  const name = parseFunctionName(p);
  return callByName(p, name, parseArguments(p), offset);
}

/** `name#arity`. */
export function parseFunctionReference(p: Parser): Expr {
  const offset = p.skip();
  const name = parseFunctionName(p);
  p.expect('#');
  const start = p.skip();
  while (isDigit(p.text.charCodeAt(p.position))) p.position++;
  if (p.position === start) throw p.expected('the number of arguments after "#"');
  const arity = Number(p.text.slice(start, p.position));
  if (arity <= MAX_ARITY) return referTo(p, name, arity, offset);
  p.report('FOAR0002', `No function can be named with more than ${MAX_ARITY} arguments.`, offset);
  return emptySequence(offset);
}

function referTo(p: Parser, name: QName, arity: number, offset: number): Expr {
  const parameters = Array.from({ length: arity }, (_, i) =>
    p.newBinding({ uri: '', prefix: '', local: `arg${i + 1}` }, null, offset),
  );
  const args = parameters.map(({ id, name }): Expr => ({ kind: 'variable', offset, id, name }));
  const prefix = name.prefix || (name.uri === FN_NAMESPACE ? 'fn' : '');
  return {
    kind: 'function-reference',
    offset,
    name: { ...name, prefix },
    parameters,
    call: resolveCall(p, name, args, offset),
  };
}

function callByName(p: Parser, name: QName, args: readonly (Expr | null)[], offset: number): Expr {
  if (args.every((arg) => arg !== null)) return resolveCall(p, name, args, offset);
  return { kind: 'dynamic-call', offset, target: referTo(p, name, args.length, offset), args };
}

/** After the `=>`. */
export function parseArrowCall(p: Parser, first: Expr): Expr {
  const offset = p.skip();
  if (p.at('$') || p.at('(')) {
    const target = p.at('$') ? parseVariable(p) : parseEnclosed(p, '(', ')');
    return { kind: 'dynamic-call', offset, target, args: [first, ...parseArguments(p)] };
  }
  const name = parseName(p, 'function', 'a function after "=>"');
  return callByName(p, name, [first, ...parseArguments(p)], offset);
}

/** With null for each placeholder. */
export function parseArguments(p: Parser): (Expr | null)[] {
  p.expect('(');
  return parseListUntil(p, ')', parseArgument);
}

function parseArgument(p: Parser): Expr | null {
  const offset = p.skip();
  if (p.take('?') && (p.at(',') || p.at(')'))) return null;
  p.position = offset;
  return parseSingle(p);
}

/** A call that the parser writes for an operator. */
export function callBuiltIn(p: Parser, local: string, args: readonly Expr[], offset: number): Expr {
  return resolveCall(p, { uri: FN_NAMESPACE, local, prefix: 'fn' }, args, offset);
}

function resolveCall(p: Parser, name: QName, args: readonly Expr[], offset: number): Expr {
  const { uri, local } = name;
  if (uri === FN_NAMESPACE && FOCUS_FUNCTIONS.get(local) === args.length) {
    return local === 'position' || local === 'last'
      ? { kind: local, offset }
      : { kind: 'function-lookup', offset, args };
  }
  const type = uri === XS_NAMESPACE && args.length === 1 ? atomicType(local) : undefined;
  if (type && !type.abstract) {
    return { kind: 'cast', offset, operand: args[0], type, optional: true, namespaces: p.namespaces.resolve };
  }
  const definition = lookupFunction(uri, local, args.length, p);
  if (!definition) {
    const call = { kind: 'user-call' as const, offset, index: -1, args };
    p.references.push({ kind: 'function', name, call });
    return call;
  }
  if (definition.contextArgument === null) return { kind: 'call', offset, definition, args };
  const item: Expr = { kind: 'context', offset, implicit: true };
  const last = definition.contextArgument === 'item' ? item : callBuiltIn(p, 'string', [item], offset);
  return { kind: 'call', offset, definition, args: [...args, last] };
}

/** The message for a call that nothing matches. `declared` holds the arities of the prolog's functions of the name. */
export function explainUnknownFunction(name: QName, arity: number, declared: readonly number[]): string {
  const { uri, local } = name;
  const shown = `${lexicalQName(name)}()`;

  const withFocus = uri === FN_NAMESPACE ? FOCUS_FUNCTIONS.get(local) : undefined;
  const arities =
    withFocus !== undefined
      ? [withFocus]
      : [...declared, ...[0, 1, 2, 3, 4, 5].filter((n) => lookupFunction(uri, local, n))];
  if (arities.length > 0) {
    const counts = arities.length > 3 ? `${arities[0]} or more` : arities.join(' or ');
    return `${shown} takes ${counts} argument${counts === '1' ? '' : 's'}, not ${arity}.`;
  }
  const alike = functionNames(uri).find((known) => looksAlike(known, local));
  return `There is no function ${shown}.${alike ? ` Did you mean ${lexicalQName({ ...name, local: alike })}()?` : ''}`;
}

/** Whether the names differ only in case, hyphens, and one slip of the finger. */
function looksAlike(known: string, typed: string): boolean {
  const [a, b] = [known, typed].map((name) => name.toLowerCase().replace(/[-_]/g, ''));
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same];
  const slips = [[1, 0], [0, 1], swapped ? [2, 2] : [1, 1]];
  return slips.some(([inA, inB]) => a.slice(same + inA) === b.slice(same + inB));
}
