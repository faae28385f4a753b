/** What the evaluator does with maps and arrays: constructors, the `?` operator, and calls such as `$map("key")`. */
import { TwigError } from '../../errors.js';
import { XS_INTEGER } from '../types/atomic-type.js';
import { convert } from '../casting/convert.js';
import { XArray } from '../model/array.js';
import { Atomic, atomize, EMPTY, stringOf, typeNameOf, type Item, type Sequence } from '../model/item.js';
import { checkSequenceLength } from '../model/limits.js';
import { XMap } from '../model/map.js';

/** `map { k: v, … }`, from the values of its key and value expressions. */
export function constructMap(keys: readonly Sequence[], values: readonly Sequence[]): XMap {
  const entries = keys.map((key, i) => ({ key: singleKey(key), value: values[i] }));
  return XMap.from(entries, ({ key }) => {
    throw new TwigError('XQDY0137', `The map has the key "${stringOf(key)}" twice. Use map:merge() to combine them.`);
  });
}

/** `item?keys`, or `item?*` when `keys` is null. */
export function lookup(item: Item, keys: Sequence | null): Sequence {
  const target = mapOrArray(item);
  if (keys) return concatenate(atomize(keys).map((key) => member(target, key)));
  return concatenate(target instanceof XArray ? target.members() : target.entries().map((entry) => entry.value));
}

/** `$map(key)` and `$array(position)`. */
export function callWithKey(target: XMap | XArray, key: Sequence): Sequence {
  return member(target, singleKey(key));
}

/** May return one of the sequences itself. */
export function concatenate(sequences: readonly Sequence[]): Sequence {
  if (sequences.length === 1) return sequences[0];
  checkSequenceLength(sequences.reduce((length, sequence) => length + sequence.length, 0));
  const items: Item[] = [];
  for (const sequence of sequences) for (const item of sequence) items.push(item);
  return items;
}

function member(target: XMap | XArray, key: Atomic): Sequence {
  if (target instanceof XMap) return target.get(key) ?? EMPTY;
  if (key.type === XS_INTEGER) return target.get(Number(key.value));
  const integer = { item: { kind: 'atomic', type: XS_INTEGER }, occurrence: '' } as const;
  const [position] = convert([key], integer, 'A position in an array');
  return target.get(Number((position as Atomic).value));
}

function mapOrArray(item: Item): XMap | XArray {
  if (item instanceof XMap || item instanceof XArray) return item;
  throw new TwigError('XPTY0004', `The operator "?" needs a map or an array, but got ${typeNameOf(item)}.`);
}

function singleKey(sequence: Sequence): Atomic {
  const keys = atomize(sequence);
  if (keys.length === 1) return keys[0];
  throw new TwigError('XPTY0004', `A key must be one atomic value, but there are ${keys.length}.`);
}
