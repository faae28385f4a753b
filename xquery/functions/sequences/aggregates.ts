/** Aggregate functions (Functions and Operators 3.1, section 14.4). */
import { TwigError } from '../../../errors.js';
import { EMPTY, xsDouble, xsInteger, type Atomic, type Sequence } from '../../model/item.js';
import { arithmetic, untypedNumber } from '../../operators/arithmetic.js';
import { difference, isNaNValue } from '../../operators/compare.js';
import type { OperatorContext } from '../../operators/context.js';
import { XS_ANY_URI, XS_DOUBLE, XS_DURATION, XS_FLOAT, XS_STRING, XS_UNTYPED_ATOMIC } from '../../types/atomic-type.js';
import { cast } from '../../casting/cast.js';
import { parseDouble } from '../../types/values/double.js';
import { atomicsOf, collationOf, integerResult } from '../arguments.js';
import type { Implementation, Library } from '../definition.js';

function untypedAsDoubles(argument: Sequence, parse = parseDouble): Atomic[] {
  return atomicsOf(argument).map((item) =>
    item.type === XS_UNTYPED_ATOMIC ? xsDouble(parse(item.value as string)) : item,
  );
}

function unfit(action: string, a: Atomic, b: Atomic): TwigError {
  const types = a.type === b.type ? a.type.name : `${a.type.name} and ${b.type.name}`;
  return new TwigError(
    'FORG0006',
    `Values of type ${types} cannot be ${action}. Convert them first, as with number().`,
  );
}

/** `values` is not empty. */
function total(values: readonly Atomic[], context: OperatorContext): Atomic {
  const [first] = values;
  const misfit = values.find(({ type }) =>
    first.type.numeric ? !type.numeric : type !== first.type || type.base !== XS_DURATION,
  );
  if (misfit) throw unfit('added', first, misfit);
  return values.reduce((sum, value) => arithmetic('+', sum, value, context));
}

/** `direction` is 1 for the greatest value and -1 for the least. */
function extreme(direction: number): Implementation {
  return ([argument, uri], context) => {
    const collation = collationOf(uri, context);
    const values = untypedAsDoubles(argument);
    if (values.length === 0) return EMPTY;
    let best = values[0];
    for (const value of values) {
      const order = difference(value, best, true, collation, context.implicitTimezone);
      if (order === undefined) throw unfit('ordered', best, value);
      if (order * direction > 0 || isNaNValue(value)) best = value;
    }
    if (values.some(({ type }) => type === XS_DOUBLE)) return [cast(best, XS_DOUBLE)];
    if (values.some(({ type }) => type === XS_FLOAT)) return [cast(best, XS_FLOAT)];
    const isPromoted = best.type === XS_ANY_URI && values.some(({ type }) => type !== XS_ANY_URI);
    return [isPromoted ? cast(best, XS_STRING) : best];
  };
}

export const AGGREGATES: Library = {
  'fn:count(item()*) as xs:integer': ([input]) => integerResult(input.length),

  'fn:avg(xs:anyAtomicType*) as xs:anyAtomicType?': ([values], context) =>
    values.length === 0
      ? EMPTY
      : [arithmetic('div', total(untypedAsDoubles(values), context), xsInteger(values.length), context)],

  'fn:max(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType?': extreme(1),
  'fn:min(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType?': extreme(-1),

  'fn:sum(xs:anyAtomicType*, [xs:anyAtomicType?]) as xs:anyAtomicType?': ([values, zero], context) =>
    values.length === 0 ? (zero ?? integerResult(0)) : [total(untypedAsDoubles(values, untypedNumber), context)],
};
