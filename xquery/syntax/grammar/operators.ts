/** Infix and prefix operators, by precedence climbing. */
import type { ArithmeticOperator, Expr, GeneralOperator, NodeOperator, ValueOperator } from '../ast.js';
import { callBuiltIn, parseArrowCall } from './calls.js';
import type { Parser } from '../parser.js';
import { parsePath } from './paths.js';
import { parseCastTarget, parseSequenceType } from './types.js';

const OR = 1;
const AND = 2;
/** XPath 1.0 alone sets `=` and `!=` below the other comparisons. */
const EQUALITY = 3;
const COMPARISON = 4;
const CONCAT = 5;
const RANGE = 6;
const ADDITIVE = 7;
const MULTIPLICATIVE = 8;
const UNION = 9;
const INTERSECT = 10;
const INSTANCE_OF = 11;
const TREAT = 12;
const CASTABLE = 13;
const CAST = 14;
const ARROW = 15;

const LEVELS = new Map<string, number>([
  ['or', OR],
  ['and', AND],
  ...'= != < <= > >= eq ne lt le gt ge is << >>'.split(' ').map((operator) => [operator, COMPARISON] as const),
  ['||', CONCAT],
  ['to', RANGE],
  ['+', ADDITIVE],
  ['-', ADDITIVE],
  ...['*', 'div', 'idiv', 'mod'].map((operator) => [operator, MULTIPLICATIVE] as const),
  ['|', UNION],
  ['union', UNION],
  ['intersect', INTERSECT],
  ['except', INTERSECT],
  ['instance', INSTANCE_OF],
  ['treat', TREAT],
  ['castable', CASTABLE],
  ['cast', CAST],
  ['=>', ARROW],
]);

/** The next token as an operator would be spelled, which need not be one. */
function peekOperator(p: Parser): string {
  const first = p.peek();
  if (first === '' || !'=!<>|+-*'.includes(first)) return p.rawWord();
  const pair = p.text.slice(p.position, p.position + 2);
  return LEVELS.has(pair) ? pair : first;
}

function levelOf(p: Parser, operator: string): number {
  return p.xpath1 && (operator === '=' || operator === '!=') ? EQUALITY : (LEVELS.get(operator) ?? 0);
}

function isChainable(p: Parser, level: number): boolean {
  return level === COMPARISON ? p.xpath1 : level !== RANGE && (level < INSTANCE_OF || level === ARROW);
}

/** An expression whose operators all bind at least as tightly as `lowest`. */
export function parseOperators(p: Parser, lowest = OR): Expr {
  let left = parseUnary(p);
  for (let highest = ARROW; ;) {
    const operator = peekOperator(p);
    const level = levelOf(p, operator);
    if (level < lowest) return left;
    if (level > highest) {
      const advice = level === COMPARISON ? ', or use --xpath1, where comparisons chain' : '';
      throw p.syntaxError(`"${operator}" cannot follow the operator before it. Add parentheses${advice}.`);
    }
    left = parseOperation(p, left, operator, level);
    highest = isChainable(p, level) ? level : level - 1;
  }
}

function parseOperation(p: Parser, left: Expr, operator: string, level: number): Expr {
  const offset = p.position;
  if (level === OR || level === AND || level === UNION || level === CONCAT) {
    const operands = [left];
    for (let next = operator; levelOf(p, next) === level; next = peekOperator(p)) {
      operands.push(parseRight(p, next, level));
    }
    if (level === CONCAT) return callBuiltIn(p, 'concat', operands, offset);
    return { kind: level === OR ? 'or' : level === AND ? 'and' : 'union', offset, operands };
  }
  if (level >= INSTANCE_OF) {
    p.position += operator.length;
    return level === ARROW ? parseArrowCall(p, left) : parseTypeOperation(p, left, level, offset);
  }
  const right = parseRight(p, operator, level);
  switch (level) {
    case RANGE:
      return { kind: 'range', offset, left, right };
    case INTERSECT:
      return { kind: operator as 'intersect' | 'except', offset, left, right };
    case ADDITIVE:
    case MULTIPLICATIVE:
      return { kind: 'arithmetic', offset, operator: operator as ArithmeticOperator, left, right };
    default:
      return comparison(operator, left, right, offset);
  }
}

function parseRight(p: Parser, operator: string, level: number): Expr {
  p.position += operator.length;
  p.enter();
  const right = parseOperators(p, level + 1);
  p.leave();
  return right;
}

function comparison(operator: string, left: Expr, right: Expr, offset: number): Expr {
  if (operator === 'is' || operator === '<<' || operator === '>>') {
    return { kind: 'node-comparison', offset, operator: operator satisfies NodeOperator, left, right };
  }
  return operator[0] >= 'a'
    ? { kind: 'value-comparison', offset, operator: operator as ValueOperator, left, right }
    : { kind: 'general-comparison', offset, operator: operator as GeneralOperator, left, right };
}

function parseTypeOperation(p: Parser, operand: Expr, level: number, offset: number): Expr {
  p.expectWord(level === INSTANCE_OF ? 'of' : 'as');
  if (level === INSTANCE_OF || level === TREAT) {
    return { kind: level === TREAT ? 'treat' : 'instance-of', offset, operand, type: parseSequenceType(p) };
  }
  const type = parseCastTarget(p);
  const kind = level === CAST ? 'cast' : 'castable';
  return { kind, offset, operand, type, optional: p.take('?'), namespaces: p.namespaces.resolve };
}

function parseUnary(p: Parser): Expr {
  const offset = p.skip();
  let signs = 0;
  let negative = false;
  for (let sign = p.peek(); sign === '-' || sign === '+'; sign = p.peek()) {
    p.position++;
    signs++;
    if (sign === '-') negative = !negative;
  }
  if (signs === 0) return parseSimpleMap(p);
  // In XPath 1.0, `-a|b` negates the union.
  const operand = p.xpath1 ? parseRight(p, '', MULTIPLICATIVE) : parseSimpleMap(p);
  return { kind: 'unary', offset, operator: negative ? '-' : '+', operand };
}

function parseSimpleMap(p: Parser): Expr {
  let left = parsePath(p);
  while (p.peek() === '!' && !p.at('!=')) {
    const offset = p.position++;
    left = { kind: 'simple-map', offset, left, right: parsePath(p) };
  }
  return left;
}
