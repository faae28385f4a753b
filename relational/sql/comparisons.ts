/** The parts of a predicate that need no further table: positions, and a value against a literal. */
import { stringOf } from '../../xquery/model/item.js';
import type { AxisStep, Expr, ExprOf } from '../../xquery/syntax/ast.js';
import { childrenOf } from '../../xquery/syntax/children.js';
import { sqlNumber, sqlString } from './literals.js';
import { Untranslatable } from './refusal.js';

type Comparison = ExprOf<'general-comparison' | 'value-comparison'>;

const SQL_OPERATORS: Readonly<Record<Comparison['operator'], string>> = {
  ...{ '=': '=', '!=': '<>', '<': '<', '<=': '<=', '>': '>', '>=': '>=' },
  ...{ eq: '=', ne: '<>', lt: '<', le: '<=', gt: '>', ge: '>=' },
};

/** Whether the value is a number that follows from literals, `position()` and `last()`. */
export function isNumber(expr: Expr): boolean {
  if (expr.kind === 'literal') return expr.value.type.numeric;
  if (expr.kind === 'unary' || expr.kind === 'arithmetic') return (childrenOf(expr) as Expr[]).every(isNumber);
  return expr.kind === 'position' || expr.kind === 'last';
}

/** Whether a predicate looks at the position or size of its own focus. */
export function isPositional(predicate: Expr): boolean {
  const looks = (expr: Expr | AxisStep): boolean => {
    if (expr.kind === 'position' || expr.kind === 'last') return true;
    return expr.kind !== 'path' && expr.kind !== 'filter' && childrenOf(expr).some(looks);
  };
  return isNumber(predicate) || looks(predicate);
}

/** Over a row `r` that has the columns `pos` and `size`. */
export function numberSql(expr: Expr): string {
  if (expr.kind === 'position') return 'r.pos';
  if (expr.kind === 'last') return 'r.size';
  if (expr.kind === 'unary') return `(${expr.operator}${numberSql(expr.operand)})`;
  if (expr.kind === 'literal' && isNumber(expr)) {
    const text = stringOf(expr.value);
    return /^\d{1,9}(\.\d{1,6})?$/.test(text) ? text : `CAST(${sqlString(text)} AS DOUBLE PRECISION)`;
  }
  if (expr.kind !== 'arithmetic') throw new Untranslatable(expr);
  const { operator, left, right } = expr;
  if (operator === '+' || operator === '-') return `(${numberSql(left)} ${operator} ${numberSql(right)})`;
  if (operator === 'mod' && left.kind === 'position' && /^[1-9]\d*$/.test(numberSql(right)))
    return `(r.pos % ${numberSql(right)})`;
  throw new Untranslatable(expr);
}

export function compareNumbers({ operator, left, right }: Comparison): string {
  return `${numberSql(left)} ${SQL_OPERATORS[operator]} ${numberSql(right)}`;
}

function isLiteral(expr: Expr): boolean {
  return expr.kind === 'literal' || (expr.kind === 'unary' && expr.operand.kind === 'literal');
}

/** Splits a comparison into its nodes, and a condition on the string value `v.value` of one of them. */
export function compareWithLiteral(comparison: Comparison): { nodes: Expr; condition: string } {
  const { kind, operator, left, right } = comparison;
  if (isLiteral(left) === isLiteral(right))
    throw new Untranslatable(comparison, 'A comparison that is not between a path and a literal');
  const [nodes, literal] = isLiteral(right) ? [left, right] : [right, left];
  const sql = SQL_OPERATORS[operator];
  const compare = (value: string, constant: string): string =>
    nodes === left ? `${value} ${sql} ${constant}` : `${constant} ${sql} ${value}`;
  if (!isNumber(literal)) {
    // XPath orders by code point.
    const value = sql === '=' || sql === '<>' ? 'v.value' : 'v.value COLLATE "C"';
    return { nodes, condition: compare(value, sqlString(stringOf((literal as ExprOf<'literal'>).value))) };
  }
  if (kind === 'value-comparison')
    throw new Untranslatable(comparison, `The operator ${operator} between a node and a number`);
  // What is no number counts as NaN, which differs from everything.
  const condition = compare(sqlNumber('v.value'), numberSql(literal));
  return { nodes, condition: sql === '<>' ? `COALESCE(${condition}, TRUE)` : condition };
}
