/**
 * The one table of what a comparison comes to for whole vectors. Where all pairs of values would be compared in the same
 * way, both sides are converted once into a *domain*. Comparisons, joins, scans and `index-of` all ask here.
 */
import { itemsOf } from '../../../vectors/items.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Vector } from '../../../vectors/vector.js';
import { COMMENT } from '../../../xml/node-kind.js';
import type { Item } from '../../../xquery/model/item.js';
import { XNode } from '../../../xquery/model/node.js';
import { compareCodepoints } from '../../../xquery/operators/collation.js';
import { compareOrder, signOfDifference } from '../../../xquery/operators/compare.js';
import { equalityKey } from '../../../xquery/operators/keys.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { HashKey } from '../../../xquery/types/same-key.js';
import type { ComparisonKind } from '../../algebra/plan.js';
import type { Run } from '../run.js';
import { areUntyped, numbersOf, numberSyntax, stringsOf } from './atomize.js';

export type Comparable = string | number | Atomic;

export interface Domain {
  readonly name: string;
  /** Null if some value cannot be converted. */
  valuesOf(run: Run, vector: Vector): ArrayLike<Comparable> | null;
  /** Negative, zero or positive, and NaN for values that have no order. */
  compare(a: Comparable, b: Comparable): number;
  hash(value: Comparable): HashKey;
}

const itself = (value: Comparable): HashKey => value as HashKey;

export const STRINGS: Domain = {
  name: 'string',
  valuesOf: stringsOf,
  compare: (a, b) => compareCodepoints(a as string, b as string),
  hash: itself,
};

function numberDomain(xpath1: boolean): Domain {
  return {
    name: xpath1 ? 'number' : 'double',
    valuesOf: (run, vector) => numbersOf(run, vector, numberSyntax(xpath1)),
    compare: (a, b) => signOfDifference(a as number, b as number),
    hash: itself,
  };
}

export const DOUBLES = numberDomain(false);
export const XPATH1_NUMBERS = numberDomain(true);

/** Values of one type that has a total order. The implicit timezone is always UTC. */
const TYPED: Domain = {
  name: 'typed',
  valuesOf: ({ snapshot }, vector) => itemsOf(snapshot, vector, 0, vector.length) as readonly Atomic[],
  compare: (a, b) => compareOrder(a as Atomic, b as Atomic),
  hash: (value) => equalityKey(value as Atomic),
};

const ORDERED_FAMILIES = new Set(['date', 'dateTime', 'time', 'boolean', 'dayTimeDuration', 'yearMonthDuration']);

/**
 * What all items of a vector are when atomized: `untyped`, `text` (strings, perhaps with untyped values), `integer`
 * (which a double holds), `decimal`, `double`, `numeric` (any mixture), or an ordered family. Null for anything else.
 */
type Class = string | null;

const NUMERIC_CLASSES = new Set<Class>(['integer', 'decimal', 'double', 'numeric']);
const isText = (name: Class): boolean => name === 'untyped' || name === 'text';
const isExact = (name: Class): boolean => name === 'integer' || name === 'decimal';

function classOfItem(item: Item): Class {
  if (!(item instanceof Atomic)) return item instanceof XNode ? (item.kind >= COMMENT ? 'text' : 'untyped') : null;
  const { family, textual } = item.type;
  if (family === 'untypedAtomic') return 'untyped';
  if (textual) return family === 'anyURI' ? null : 'text';
  if (family === 'integer') return typeof item.value === 'number' ? 'integer' : 'decimal';
  if (family === 'float') return 'numeric';
  return family === 'decimal' || family === 'double' || ORDERED_FAMILIES.has(family) ? family : null;
}

function commonClass(a: Class, b: Class): Class {
  if (a === b) return a;
  if (isText(a) && isText(b)) return 'text';
  if (isExact(a) && isExact(b)) return 'decimal';
  return NUMERIC_CLASSES.has(a) && NUMERIC_CLASSES.has(b) ? 'numeric' : null;
}

const CLASS_OF_KIND: Partial<Record<Vector['kind'], Class>> = {
  strings: 'text',
  untyped: 'untyped',
  doubles: 'double',
  integers: 'integer',
  booleans: 'boolean',
};
/** An invariant operand comes again with every batch. */
const knownClasses = new WeakMap<Vector, Class>();

function classOf(run: Run, vector: Vector): Class {
  if (vector.kind !== 'items' && vector.kind !== 'nodes') return CLASS_OF_KIND[vector.kind] ?? null;
  let found = knownClasses.get(vector);
  if (found !== undefined) return found;
  if (vector.kind === 'nodes' || vector.length === 0) found = areUntyped(run, vector) ? 'untyped' : 'text';
  else
    found = vector.values.reduce(
      (all: Class, item) => commonClass(all, classOfItem(item)),
      classOfItem(vector.values[0]),
    );
  if (vector.length > thresholds.longRow) knownClasses.set(vector, found);
  return found;
}

/** What every pair of an item of `a` and an item of `b` is compared as, if that is the same for all. */
export function commonDomain(run: Run, { operator, rules }: ComparisonKind, a: Vector, b: Vector): Domain | null {
  if (!run.kernels || rules === 'node') return null;
  const left = classOf(run, a);
  const right = classOf(run, b);
  if (isText(left) && isText(right) && (rules !== 'xpath1' || operator === 'eq' || operator === 'ne')) return STRINGS;
  if (rules === 'xpath1')
    return [left, right].every((name) => isText(name) || NUMERIC_CLASSES.has(name)) ? XPATH1_NUMBERS : null;
  const makesDouble = (name: Class): boolean => name === 'double' || (name === 'untyped' && rules === 'general');
  if ((makesDouble(left) && NUMERIC_CLASSES.has(right)) || (makesDouble(right) && NUMERIC_CLASSES.has(left)))
    return DOUBLES;
  if (left === 'integer' && right === 'integer') return DOUBLES;
  return (isExact(left) && isExact(right)) || (left === right && ORDERED_FAMILIES.has(left ?? '')) ? TYPED : null;
}

/** The least or the greatest of some values, leaving out NaN. */
export function extremeAmong(
  values: ArrayLike<Comparable>,
  from: number,
  to: number,
  domain: Domain,
  least: boolean,
): Comparable | undefined {
  let best: Comparable | undefined;
  for (let i = from; i < to; i++) {
    const value = values[i];
    if (value === value && (best === undefined || domain.compare(value, best) < 0 === least)) best = value;
  }
  return best;
}
