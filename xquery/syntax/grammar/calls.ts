/** Function calls, resolved to the library, to a cast, or to a function of the prolog. */
import type { QName } from '../../../xml/handler.js';
import { FN_NAMESPACE, functionNames, lookupFunction, refusedFunction } from '../../functions/registry.js';
import { atomicType } from '../../types/atomic-type.js';
import { lexicalQName } from '../../types/lexical.js';
import type { Expr } from '../ast.js';
import { parseEnclosed, parseListUntil, parseSingle, refuseFunctionItem } from './expressions.js';
import { isKindTestName } from './kind-tests.js';
import { parseName } from '../names.js';
import { XS_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';
import { parseVariable } from './primaries.js';

const KEYWORDS = new Set(['array', 'empty-sequence', 'function', 'if', 'item', 'map', 'switch', 'typeswitch']);
/** Keywords of the XQuery grammar that may stand before a parenthesis. */
export function isReservedFunctionName(word: string): boolean {
  return KEYWORDS.has(word) || isKindTestName(word);
}

export function parseCall(p: Parser): Expr {
  const offset = p.skip();
  const word = p.word();
  if (word === 'function' && atInlineFunction(p)) refuseFunctionItem(p, 'an inline function', offset);
  if (isReservedFunctionName(word)) {
    const isExpression = word === 'if' || word.endsWith('switch');
    throw p.syntaxError(isExpression ? `Put this "${word}" in parentheses.` : `"${word}" is not a function.`);
  }
  const name = parseName(p, 'function');
  return resolveCall(p, name, parseArguments(p), offset);
}

function atInlineFunction(p: Parser): boolean {
  return p.afterWord((s) => s.take('(') && (s.at('$') || (s.take(')') && (s.at('{') || s.word() === 'as'))));
}

/** After the `=>`. */
export function parseArrowCall(p: Parser, first: Expr): Expr {
  const offset = p.skip();
  if (p.at('$') || p.at('(')) {
    const base = p.at('$') ? parseVariable(p) : parseEnclosed(p, '(', ')');
    return applyToKey(p, base, [first, ...parseArguments(p)], offset);
  }
  const name = parseName(p, 'function', 'a function after "=>"');
  return resolveCall(p, name, [first, ...parseArguments(p)], offset);
}

export function parseArguments(p: Parser): Expr[] {
  p.expect('(');
  return parseListUntil(p, ')', parseArgument);
}

function parseArgument(p: Parser): Expr {
  const offset = p.skip();
  if (p.take('?') && (p.at(',') || p.at(')'))) refuseFunctionItem(p, 'a partial application', offset);
  p.position = offset;
  return parseSingle(p);
}

/** Maps and arrays are the only values that can be called. */
export function applyToKey(p: Parser, base: Expr, args: readonly Expr[], offset: number): Expr {
  if (args.length === 1) return { kind: 'apply', offset, base, key: args[0] };
  p.report('XPTY0004', 'A map or array is called with one argument, and function items are not supported.', offset);
  return base;
}

/** A call that the parser writes for an operator. */
export function callBuiltIn(p: Parser, local: string, args: readonly Expr[], offset: number): Expr {
  return resolveCall(p, { uri: FN_NAMESPACE, local, prefix: 'fn' }, args, offset);
}

function resolveCall(p: Parser, name: QName, args: readonly Expr[], offset: number): Expr {
  const { uri, local } = name;
  if (uri === FN_NAMESPACE && args.length === 0 && (local === 'position' || local === 'last')) {
    return { kind: local, offset };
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
  const refusal = refusedFunction(uri, local, arity);
  if (refusal) return `${shown} is not supported: ${refusal}.`;
  const needsFocus = uri === FN_NAMESPACE && (local === 'position' || local === 'last');
  const arities = needsFocus ? [0] : [...declared, ...[0, 1, 2, 3, 4, 5].filter((n) => lookupFunction(uri, local, n))];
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
