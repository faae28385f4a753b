/** Items as JavaScript values, in the shapes that the JSON formats print. */
import { XArray } from '../../xquery/model/array.js';
import { functionAsOutput, XFunction } from '../../xquery/model/function.js';
import { Atomic, stringOf, type Item, type Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { entriesOf, jsonText } from './json-printer.js';
import type { JsonStyle } from './json-style.js';

type Nested<Leaf> = Leaf | null | Nested<Leaf>[] | { [key: string]: Nested<Leaf> };
export type JsonValue = Nested<string | number | boolean>;
export type PlainValue = Nested<string | number | bigint | boolean>;

/** Safe for `JSON.stringify`: NaN, the infinities and integers past 2^53 are strings. */
export function itemToJson(item: Item): JsonValue {
  return toPlain(item, (atomic) => {
    const value = atomicValue(atomic);
    const unsafe = typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value));
    return unsafe ? stringOf(atomic) : value;
  }) as JsonValue;
}

/** Like `itemToJson`, but every number is a number, or a `bigint` past 2^53. */
export function itemToValue(item: Item, style?: JsonStyle): PlainValue {
  return toPlain(item, atomicValue, style);
}

function atomicValue(atomic: Atomic): string | number | bigint | boolean {
  const { type, value } = atomic;
  if (typeof value !== 'object') return value;
  return type.numeric ? Number(stringOf(atomic)) : stringOf(atomic);
}

function toPlain(root: Item, convert: (atomic: Atomic) => PlainValue, style?: JsonStyle): PlainValue {
  /** Containers are made empty and filled later, so that depth costs no recursion. */
  const unfilled: [container: object, entries: [string | number, Sequence][]][] = [];
  const defer = <Container extends object>(container: Container, entries: [string | number, Sequence][]): Container => {
    unfilled.push([container, entries]);
    return container;
  };
  const ofItem = (item: Item): PlainValue => {
    if (item instanceof Atomic) return convert(item);
    if (item instanceof XNode) return JSON.parse(jsonText(item, false, style)) as PlainValue;
    if (item instanceof XFunction) throw functionAsOutput(item);
    return item instanceof XArray ? defer([], [...item.members().entries()]) : defer({}, entriesOf(item));
  };
  const result = ofItem(root);
  for (const [container, entries] of unfilled) {
    for (const [key, items] of entries) {
      const value = items.length > 1 ? items.map(ofItem) : items.length === 1 ? ofItem(items[0]) : null;
      // Assignment would take a key named __proto__ for the prototype.
      Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
    }
  }
  return result;
}
