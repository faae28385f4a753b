/** What the operators mean for one tuple. Constant folding uses these, and so does every operator without a faster way. */
import { TwigError } from '../../errors.js';
import { cast } from '../../xquery/casting/cast.js';
import { convert, describeMismatch } from '../../xquery/casting/convert.js';
import { describeType, matchesType, type SequenceType } from '../../xquery/casting/sequence-type.js';
import type { CallContext } from '../../xquery/functions/context.js';
import { atomize, effectiveBoolean, EMPTY, xsInteger, type Sequence } from '../../xquery/model/item.js';
import { compareDocumentOrder, XNode } from '../../xquery/model/node.js';
import type { ArithmeticOperator } from '../../xquery/operators/arithmetic-operator.js';
import { arithmetic, singleOperand } from '../../xquery/operators/arithmetic.js';
import { compareGeneral, compareValues, holds, type Comparison } from '../../xquery/operators/compare.js';
import { XS_INTEGER } from '../../xquery/types/atomic-type.js';
import { Atomic } from '../../xquery/types/atomic.js';
import { xpath1Arithmetic, xpath1Compare } from '../../xquery/xpath1/operators.js';
import type { ComparisonKind, PlanOf } from './plan.js';

const MIRRORED: Record<Comparison, Comparison> = { eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', gt: 'lt', ge: 'le' };
export const NODE_COMPARISONS: Partial<Record<Comparison, string>> = { eq: 'is', lt: '<<', gt: '>>' };

/** The operator that gives the same result with the operands exchanged. */
export function mirrored(operator: Comparison): Comparison {
  return MIRRORED[operator];
}

/** Null stands for the empty sequence. */
export function compareSequences(
  { operator, rules }: ComparisonKind,
  left: Sequence,
  right: Sequence,
  context: CallContext,
): boolean | null {
  switch (rules) {
    case 'xpath1':
      return xpath1Compare(operator, left, right);
    case 'general': {
      const others = atomize(right);
      return atomize(left).some((a) => others.some((b) => compareGeneral(operator, a, b, context)));
    }
    case 'value': {
      const a = singleOperand(left, operator);
      const b = singleOperand(right, operator);
      return a && b ? compareValues(operator, a, b, context) : null;
    }
    case 'node':
      return compareNodes(operator, left, right);
  }
}

function compareNodes(operator: Comparison, left: Sequence, right: Sequence): boolean | null {
  for (const operand of [left, right]) {
    if (operand.length > 1 || (operand.length === 1 && !(operand[0] instanceof XNode))) {
      throw new TwigError('XPTY0004', `Each side of "${NODE_COMPARISONS[operator]}" must be one node, or empty.`);
    }
  }
  if (left.length === 0 || right.length === 0) return null;
  return holds(operator, compareDocumentOrder(left[0] as XNode, right[0] as XNode));
}

export function calculate(
  operator: ArithmeticOperator,
  left: Sequence,
  right: Sequence,
  xpath1: boolean,
  context: CallContext,
): Sequence {
  if (xpath1) return [xpath1Arithmetic(operator, left, right)];
  const a = singleOperand(left, operator);
  const b = singleOperand(right, operator);
  return a && b ? [arithmetic(operator, a, b, context)] : EMPTY;
}

export function castSequence(value: Sequence, target: Omit<PlanOf<'cast'>, 'operand'>): Sequence {
  const atomics = atomize(value);
  if (atomics.length === 1) return [cast(atomics[0], target.type, target.namespaces)];
  if (atomics.length === 0 && target.optional) return EMPTY;
  throw new TwigError('XPTY0004', `A cast to ${target.type.name} takes one value, but there are ${atomics.length}.`);
}

/** May return `value` itself. */
export function checkSequence(
  value: Sequence,
  { type, converts, code, role }: Omit<PlanOf<'check'>, 'operand'>,
): Sequence {
  if (converts) return convert(value, type, role);
  if (matchesType(value, type)) return value;
  throw new TwigError(code, `${role} must be ${describeType(type)}, but it is ${describeMismatch(value, type)}.`);
}

/** Whether a predicate with this value keeps the item at a position. */
export function selectsPosition(value: Sequence, position: number, context: CallContext): boolean {
  const [item] = value;
  const isNumber = value.length === 1 && item instanceof Atomic && item.type.numeric;
  return isNumber ? compareValues('eq', item, xsInteger(position), context) : effectiveBoolean(value);
}

/** What the operands of `to` are converted to, and what errors call them. */
export const RANGE_BOUND: SequenceType = { item: { kind: 'atomic', type: XS_INTEGER }, occurrence: '?' };
export const RANGE_ROLE = 'An operand of "to"';
