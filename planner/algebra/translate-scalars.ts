/** The expressions that are a plain function of their operands' values. */
import { TwigError } from '../../errors.js';
import { XArray } from '../../xquery/model/array.js';
import { atomize, EMPTY, xsBoolean, xsDouble, type Sequence } from '../../xquery/model/item.js';
import { callItem, concatenate, constructMap, lookup } from '../../xquery/model/lookup.js';
import { compareDocumentOrder, XNode } from '../../xquery/model/node.js';
import { negate, singleOperand, unaryPlus } from '../../xquery/operators/arithmetic.js';
import type { Expr, ExprOf } from '../../xquery/syntax/ast.js';
import { cast, castable } from '../../xquery/types/cast.js';
import { matchesType } from '../../xquery/types/sequence-type.js';
import { xpath1Number } from '../../xquery/xpath1/conversions.js';
import { ANYTHING, BOOLEANS, MAPS_AND_ARRAYS, NUMBERS, yieldsOfAtomicType } from './facts.js';
import type { Plan, PlanOf, Scalar } from './plan.js';
import type { Translator } from './translate.js';

export type ScalarExpr = ExprOf<
  | 'unary'
  | 'node-comparison'
  | 'instance-of'
  | 'cast'
  | 'castable'
  | 'map'
  | 'square-array'
  | 'curly-array'
  | 'lookup'
  | 'apply'
>;

export function scalar(
  name: string,
  yields: number,
  at: number,
  inputs: readonly Plan[],
  apply: Scalar,
): PlanOf<'scalar'> {
  return { kind: 'scalar', at, inputs, name, yields, constructs: false, apply };
}

/** Raises an error if it is ever evaluated. */
export function failure(error: () => TwigError, at: number): Plan {
  return scalar('error', ANYTHING, at, [], () => {
    throw error();
  });
}

export function translateScalar(expr: ScalarExpr, translator: Translator): Plan {
  const make = (name: string, yields: number, operands: readonly Expr[], apply: Scalar): PlanOf<'scalar'> =>
    scalar(
      name,
      yields,
      expr.offset,
      operands.map((operand) => translator.translate(operand)),
      apply,
    );
  switch (expr.kind) {
    case 'unary':
      return make(`unary ${expr.operator}`, NUMBERS, [expr.operand], ([value]) =>
        signed(expr.operator, value, translator.module.xpath1),
      );
    case 'node-comparison':
      return make(expr.operator, BOOLEANS, [expr.left, expr.right], ([left, right]) =>
        compareNodes(expr.operator, left, right),
      );
    case 'instance-of':
      return make('instance of', BOOLEANS, [expr.operand], ([value]) => [xsBoolean(matchesType(value, expr.type))]);
    case 'cast':
      return {
        ...make(expr.type.name, yieldsOfAtomicType(expr.type), [expr.operand], ([value]) => castSequence(value, expr)),
        castsTo: expr.type,
      };
    case 'castable':
      return make(`castable as ${expr.type.name}`, BOOLEANS, [expr.operand], ([value]) => {
        const atomics = atomize(value);
        return [
          xsBoolean(
            atomics.length === 1
              ? castable(atomics[0], expr.type, expr.namespaces)
              : atomics.length === 0 && expr.optional,
          ),
        ];
      });
    case 'map':
      return make(
        'map',
        MAPS_AND_ARRAYS,
        [...expr.entries.map(({ key }) => key), ...expr.entries.map(({ value }) => value)],
        (args) => [constructMap(args.slice(0, expr.entries.length), args.slice(expr.entries.length))],
      );
    case 'square-array':
      return make('array', MAPS_AND_ARRAYS, expr.members, (members) => [new XArray(members.slice())]);
    case 'curly-array':
      return make('array', MAPS_AND_ARRAYS, [expr.content], ([items]) => [new XArray(items.map((item) => [item]))]);
    case 'lookup':
      return make('lookup', ANYTHING, expr.key ? [expr.base, expr.key] : [expr.base], ([base, key]) =>
        concatenate(base.map((item) => lookup(item, key ?? null))),
      );
    case 'apply':
      return make('apply', ANYTHING, [expr.base, expr.key], ([base, key]) => callItem(base, [key]));
  }
}

function signed(sign: '+' | '-', value: Sequence, xpath1: boolean): Sequence {
  if (xpath1) return [xsDouble(sign === '-' ? -xpath1Number(value) : xpath1Number(value))];
  const operand = singleOperand(value, sign);
  return operand ? [sign === '-' ? negate(operand) : unaryPlus(operand)] : EMPTY;
}

function compareNodes(operator: 'is' | '<<' | '>>', left: Sequence, right: Sequence): Sequence {
  for (const operand of [left, right]) {
    if (operand.length > 1 || (operand.length === 1 && !(operand[0] instanceof XNode))) {
      throw new TwigError('XPTY0004', `Each side of "${operator}" must be one node, or empty.`);
    }
  }
  if (left.length === 0 || right.length === 0) return EMPTY;
  const order = compareDocumentOrder(left[0] as XNode, right[0] as XNode);
  return [xsBoolean(operator === 'is' ? order === 0 : operator === '<<' ? order < 0 : order > 0)];
}

function castSequence(value: Sequence, { type, optional, namespaces }: ExprOf<'cast' | 'castable'>): Sequence {
  const atomics = atomize(value);
  if (atomics.length === 1) return [cast(atomics[0], type, namespaces)];
  if (atomics.length === 0 && optional) return EMPTY;
  throw new TwigError('XPTY0004', `A cast to ${type.name} takes one value, but there are ${atomics.length}.`);
}
