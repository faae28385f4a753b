/** Conditionals, quantifiers, `switch`, `typeswitch` and `try`. Each function starts at its keyword. */
import type { CatchClause, ErrorField, Expr, SwitchCase, TypeCase } from '../ast.js';
import { parseEnclosed, parseSingle, parseUntil } from './expressions.js';
import { parseUntypedBinding } from './flwor.js';
import { parseNamePattern } from '../names.js';
import { ERROR_NAMESPACE } from '../namespaces.js';
import type { Parser } from '../parser.js';
import { parseBinding, parseSequenceType } from './types.js';

const ERROR_FIELDS: readonly ErrorField[] = [
  'code',
  'description',
  'value',
  'module',
  'line-number',
  'column-number',
  'additional',
];

function parseKeywordAndOperand(p: Parser): Expr {
  p.passWord();
  p.expect('(');
  return parseUntil(p, ')');
}

function parseAfter(p: Parser, keyword: string): Expr {
  p.expectWord(keyword);
  return parseSingle(p);
}

export function parseIf(p: Parser): Expr {
  const offset = p.position;
  const condition = parseKeywordAndOperand(p);
  return { kind: 'if', offset, condition, then: parseAfter(p, 'then'), else: parseAfter(p, 'else') };
}

export function parseQuantified(p: Parser): Expr {
  const offset = p.position;
  return parseQuantifier(p, p.expectWord('some', 'every'), offset);
}

function parseQuantifier(p: Parser, kind: 'some' | 'every', offset: number): Expr {
  const outer = p.scope;
  const binding = parseBinding(p);
  const source = parseAfter(p, 'in');
  p.bind(binding);
  p.enter();
  const condition = p.take(',') ? parseQuantifier(p, kind, offset) : parseAfter(p, 'satisfies');
  p.leave();
  p.scope = outer;
  return { kind, offset, binding, source, condition };
}

export function parseSwitch(p: Parser): Expr {
  const offset = p.position;
  const operand = parseKeywordAndOperand(p);
  const cases: SwitchCase[] = [];
  do {
    const values = [parseAfter(p, 'case')];
    while (p.takeWord('case')) values.push(parseSingle(p));
    cases.push({ values, result: parseAfter(p, 'return') });
  } while (p.word() === 'case');
  p.expectWord('case', 'default');
  return { kind: 'switch', offset, operand, cases, default: parseAfter(p, 'return') };
}

export function parseTypeswitch(p: Parser): Expr {
  const offset = p.position;
  const operand = parseKeywordAndOperand(p);
  const cases: TypeCase[] = [];
  p.expectWord('case');
  do cases.push(parseTypeCase(p, true));
  while (p.expectWord('case', 'default') === 'case');
  return { kind: 'typeswitch', offset, operand, cases, default: parseTypeCase(p, false) };
}

function parseTypeCase(p: Parser, hasTypes: boolean): TypeCase {
  const outer = p.scope;
  const binding = p.at('$') ? p.bind(parseUntypedBinding(p)) : null;
  if (binding && hasTypes) p.expectWord('as');
  const types = hasTypes ? [parseSequenceType(p)] : [];
  while (hasTypes && p.take('|')) types.push(parseSequenceType(p));
  const result = parseAfter(p, 'return');
  p.scope = outer;
  return { types, binding, result };
}

export function parseTry(p: Parser): Expr {
  const offset = p.position;
  p.passWord();
  const body = parseEnclosed(p);
  const catches: CatchClause[] = [];
  p.expectWord('catch');
  do catches.push(parseCatch(p));
  while (p.takeWord('catch'));
  return { kind: 'try', offset, body, catches };
}

function parseCatch(p: Parser): CatchClause {
  const offset = p.skip();
  const tests = [];
  do tests.push(parseNamePattern(p, 'type', false, 'an error code or "*"'));
  while (p.take('|'));
  const outer = p.scope;
  const variables = ERROR_FIELDS.map((field) => {
    const name = { uri: ERROR_NAMESPACE, local: field, prefix: 'err' };
    return { field, binding: p.bind(p.newBinding(name, null, offset)) };
  });
  const result = parseEnclosed(p);
  p.scope = outer;
  return { tests, variables: variables.filter(({ binding }) => p.used[binding.id]), result };
}
