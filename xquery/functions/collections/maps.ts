/** Functions on maps (Functions and Operators 3.1, section 17.1). */
import { XArray } from '../../model/array.js';
import { EMPTY, stringOf, type Atomic, type Item, type Sequence } from '../../model/item.js';
import { checkSequenceLength } from '../../model/limits.js';
import { XMap, type MapEntry } from '../../model/map.js';
import { atomicsOf, booleanResult, integerResult } from '../arguments.js';
import type { Library } from '../definition.js';
import { duplicateKey, duplicatesOption } from '../options.js';

const mapOf = (argument: Sequence): XMap => argument[0] as XMap;
const keyOf = (argument: Sequence): Atomic => argument[0] as Atomic;

function merge(maps: readonly XMap[], options: Sequence | undefined): XMap {
  const duplicates = duplicatesOption(options, ['use-first', 'use-last', 'use-any', 'combine', 'reject']);
  // Sequences made here may grow in place, which keeps many values under one key linear.
  const combined = new Set<Sequence>();
  const resolve = (earlier: MapEntry, later: MapEntry): MapEntry => {
    if (duplicates === 'reject') throw duplicateKey(stringOf(later.key));
    if (duplicates !== 'combine') return duplicates === 'use-last' ? later : earlier;
    checkSequenceLength(earlier.value.length + later.value.length);
    const items = combined.has(earlier.value) ? (earlier.value as Item[]) : [...earlier.value];
    for (const item of later.value) items.push(item);
    combined.add(items);
    return { key: earlier.key, value: items };
  };
  const mergeAll = (some: readonly XMap[]): XMap =>
    XMap.from(
      some.flatMap((map) => map.entries()),
      resolve,
    );
  const total = maps.reduce((sum, map) => sum + map.size, 0);
  const largest = maps.findIndex((map) => 2 * map.size > total);
  if (largest < 0) return mergeAll(maps);

  // An accumulator that takes in small maps is not copied.
  const before = mergeAll(maps.slice(0, largest)).entries();
  const after = maps.slice(largest + 1).flatMap((map) => map.entries());
  let merged = maps[largest];
  for (const entry of before.reverse()) {
    const later = merged.entry(entry.key);
    const { key, value } = later ? resolve(entry, later) : entry;
    merged = merged.putFirst(key, value);
  }
  for (const entry of after) {
    const earlier = merged.entry(entry.key);
    const { key, value } = earlier ? resolve(earlier, entry) : entry;
    merged = merged.put(key, value);
  }
  return merged;
}

function find(input: Sequence, key: Atomic): XArray {
  const found: Sequence[] = [];
  const pending = input.toReversed();
  for (let item = pending.pop(); item; item = pending.pop()) {
    let inside: Sequence[] = [];
    if (item instanceof XArray) inside = item.members();
    if (item instanceof XMap) {
      const value = item.get(key);
      if (value) checkSequenceLength(found.push(value));
      inside = item.entries().map((entry) => entry.value);
    }
    for (const next of inside.flat().reverse()) pending.push(next);
  }
  return new XArray(found);
}

export const MAPS: Library = {
  'map:merge(map(*)*, [map(*)]) as map(*)': ([maps, options]) => [merge(maps as readonly XMap[], options)],
  'map:size(map(*)) as xs:integer': ([map]) => integerResult(mapOf(map).size),
  'map:keys(map(*)) as xs:anyAtomicType*': ([map]) =>
    mapOf(map)
      .entries()
      .map((entry) => entry.key),
  'map:contains(map(*), xs:anyAtomicType) as xs:boolean': ([map, key]) =>
    booleanResult(mapOf(map).get(keyOf(key)) !== undefined),
  'map:get(map(*), xs:anyAtomicType) as item()*': ([map, key]) => mapOf(map).get(keyOf(key)) ?? EMPTY,
  'map:find(item()*, xs:anyAtomicType) as array(*)': ([input, key]) => [find(input, keyOf(key))],
  'map:put(map(*), xs:anyAtomicType, item()*) as map(*)': ([map, key, value]) => [mapOf(map).put(keyOf(key), value)],
  'map:entry(xs:anyAtomicType, item()*) as map(*)': ([key, value]) => [XMap.from([{ key: keyOf(key), value }])],
  'map:remove(map(*), xs:anyAtomicType*) as map(*)': ([map, keys]) => [
    atomicsOf(keys).reduce((rest, key) => rest.remove(key), mapOf(map)),
  ],
};
