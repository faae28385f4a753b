/** The expressions that are a plain function of their operands' values. */
import type { TwigError } from '../../../errors.js';
import { castable } from '../../../xquery/casting/cast.js';
import { XArray } from '../../../xquery/model/array.js';
import { atomize, EMPTY, xsBoolean, xsDouble, type Sequence } from '../../../xquery/model/item.js';
import { negate, singleOperand, unaryPlus } from '../../../xquery/operators/arithmetic.js';
import { concatenate, constructMap, lookup } from '../../../xquery/operators/lookup.js';
import type { Expr, ExprOf } from '../../../xquery/syntax/ast.js';
import { xpath1Number } from '../../../xquery/xpath1/conversions.js';
import { scalar } from '../build.js';
import type { Plan, Scalar } from '../plan.js';
import { ANYTHING, BOOLEANS, MAPS_AND_ARRAYS, NUMBERS } from '../yields.js';
import type { Translator } from './translator.js';

type ScalarExpr = ExprOf<'unary' | 'cast' | 'castable' | 'map' | 'square-array' | 'curly-array' | 'lookup'>;

/** Raises an error if it is ever evaluated. */
export function failure(error: () => TwigError, at: number): Plan {
  return scalar('error', ANYTHING, at, [], () => {
    throw error();
  });
}

export function translateScalar(expr: ScalarExpr, translator: Translator): Plan {
  const make = (name: string, yields: number, operands: readonly Expr[], apply: Scalar): Plan => {
    const args = operands.map((operand) => translator.translate(operand));
    return scalar(name, yields, expr.offset, args, apply);
  };
  switch (expr.kind) {
    case 'unary':
      return make(`unary ${expr.operator}`, NUMBERS, [expr.operand], ([value]) =>
        signed(expr.operator, value, translator.module.xpath1),
      );
    case 'cast': {
      const { type, optional, namespaces } = expr;
      return { kind: 'cast', at: expr.offset, operand: translator.translate(expr.operand), type, optional, namespaces };
    }
    case 'castable':
      return make(`castable as ${expr.type.name}`, BOOLEANS, [expr.operand], ([value]) => {
        const atomics = atomize(value);
        if (atomics.length !== 1) return [xsBoolean(atomics.length === 0 && expr.optional)];
        return [xsBoolean(castable(atomics[0], expr.type, expr.namespaces))];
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
        base.length === 1 ? lookup(base[0], key ?? null) : concatenate(base.map((item) => lookup(item, key ?? null))),
      );
  }
}

function signed(sign: '+' | '-', value: Sequence, xpath1: boolean): Sequence {
  if (xpath1) return [xsDouble(sign === '-' ? -xpath1Number(value) : xpath1Number(value))];
  const operand = singleOperand(value, sign);
  return operand ? [sign === '-' ? negate(operand) : unaryPlus(operand)] : EMPTY;
}
