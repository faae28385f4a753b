/** Functions that compare the values in sequences (Functions and Operators 3.1, section 14.2), and `sort`. */
import { cast } from '../../casting/cast.js';
import { xsInteger, type Atomic, type Item, type Sequence } from '../../model/item.js';
import type { Collation } from '../../operators/collation.js';
import { textKeys } from '../../operators/collations/sorted-texts.js';
import { difference } from '../../operators/compare.js';
import { equalityKey } from '../../operators/keys.js';
import { sortByKeys } from '../../operators/sort-keys.js';
import { derivesFrom, XS_DECIMAL, XS_DOUBLE, XS_FLOAT, type AtomicType } from '../../types/atomic-type.js';
import type { AtomicValue } from '../../types/atomic.js';
import type { HashKey } from '../../types/same-key.js';
import { atomicsOf, booleanResult, collationOf } from '../arguments.js';
import { deepEqual } from '../deep-equal.js';
import type { Library } from '../definition.js';

function distinctValues(values: readonly Atomic[], collation: Collation, implicitTimezone: number): Atomic[] {
  const seen = new Set<HashKey>();
  const textKey = textKeys(collation);
  const distinct = values.filter((value) => seen.size < seen.add(equalityKey(value, textKey, implicitTimezone)).size);
  return distinctWhenPromoted(distinctWhenPromoted(distinct, XS_FLOAT), XS_DOUBLE);
}

/** A float or double also equals each integer and decimal that rounds to it, which no hash key can say. */
function distinctWhenPromoted(values: Atomic[], type: AtomicType): Atomic[] {
  const isExact = (value: Atomic): boolean => derivesFrom(value.type, XS_DECIMAL);
  if (!values.some((value) => value.type === type) || !values.some(isExact)) return values;
  const inexact = new Set<AtomicValue>();
  const exact = new Set<AtomicValue>();
  return values.filter((value) => {
    if (value.type !== type && !isExact(value)) return true;
    const [own, other] = value.type === type ? [inexact, exact] : [exact, inexact];
    const rounded = cast(value, type).value;
    if (other.has(rounded)) return false;
    own.add(rounded);
    return true;
  });
}

/** Stable, by the atomized values compared one after another. */
export function sortByValue(
  sequences: readonly Sequence[],
  collation: Collation,
  implicitTimezone: number,
): Sequence[] {
  return sortByKeys(sequences, sequences, collation, implicitTimezone);
}

export const COMPARING: Library = {
  'fn:distinct-values(xs:anyAtomicType*, [xs:string]) as xs:anyAtomicType*': ([values, collation], context) =>
    distinctValues(atomicsOf(values), collationOf(collation, context), context.implicitTimezone),

  'fn:index-of(xs:anyAtomicType*, xs:anyAtomicType, [xs:string]) as xs:integer*': ([values, search, uri], context) => {
    const collation = collationOf(uri, context);
    const positions: Item[] = [];
    atomicsOf(values).forEach((value, i) => {
      const isEqual = difference(value, search[0] as Atomic, false, collation, context.implicitTimezone) === 0;
      if (isEqual) positions.push(xsInteger(i + 1));
    });
    return positions;
  },

  'fn:deep-equal(item()*, item()*, [xs:string]) as xs:boolean': ([a, b, collation], context) =>
    booleanResult(deepEqual(a, b, collationOf(collation, context), context.implicitTimezone)),

  'fn:sort(item()*, [xs:string?]) as item()*': ([input, collation], context) =>
    sortByValue(
      input.map((item) => [item]),
      collationOf(collation, context),
      context.implicitTimezone,
    ).flat(),
};
