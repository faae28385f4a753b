/**
 * A hash under which deep-equal sequences meet, for joins on `fn:deep-equal`. Equal hashes prove nothing: the caller
 * confirms with `deepEqual`.
 *
 * It is a sum with one term for each item, made from the item itself and its place. Attributes share one place, and a
 * map's entry is placed by its key, so their order plays no part. A sum also needs no recursion.
 */
import { TwigError } from '../../errors.js';
import { COMMENT, DOCUMENT, ELEMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { XFunction } from '../model/function.js';
import { Atomic, type Item, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { CODEPOINT_COLLATION, type Collation } from '../operators/collation.js';
import { toDouble } from '../types/numeric.js';
import { otherKey, sameKey } from '../types/same-key.js';

const ATTRIBUTES_PLACE = -1;
const ARRAY_MARK = -2;
const MAP_MARK = -3;

function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) + 0x7f4a7c15;
}

function mixText(seed: number, text: string): number {
  let hash = seed;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return mix(hash, text.length);
}

/** Under a collation without keys, text adds nothing to the hash. */
function keyOf(text: string, { key }: Collation): string {
  return key ? key(text) : '';
}

/** A number equals every float that it rounds to, so it counts as that float. */
function atomicText(atomic: Atomic, collation: Collation, implicitTimezone: number): string {
  if (typeof atomic.value === 'string') return keyOf(atomic.value, collation);
  return atomic.type.numeric ? String(Math.fround(toDouble(atomic))) : otherKey(atomic, implicitTimezone);
}

/** All of a node except its attributes and children. */
function nodeTerm(place: number, node: XNode, collation: Collation): number {
  const named = mixText(mix(place, node.kind), node.name()?.local ?? '');
  return node.kind === ELEMENT || node.kind === DOCUMENT ? named : mixText(named, keyOf(node.stringValue(), collation));
}

/** A 32-bit integer. Pass the collation and the timezone that `deepEqual` gets. */
export function deepHash(sequence: Sequence, collation = CODEPOINT_COLLATION, implicitTimezone = 0): number {
  const items: Item[] = [];
  const places: number[] = [];
  const add = (item: Item, place: number): void => {
    items.push(item);
    places.push(place);
  };
  const addAll = (content: Sequence, place: number): void => content.forEach((item, i) => add(item, mix(place, i)));

  let sum = 0;
  addAll(sequence, 1);
  for (let item = items.pop(); item; item = items.pop()) {
    const place = places.pop()!;
    let term: number;
    if (item instanceof Atomic) {
      term = mixText(place, atomicText(item, collation, implicitTimezone));
    } else if (item instanceof XNode) {
      term = nodeTerm(place, item, collation);
      for (const attribute of item.attributes()) add(attribute, mix(term, ATTRIBUTES_PLACE));
      let index = 0;
      for (let child = item.firstChild(); child; child = child.nextSibling()) {
        if (child.kind !== COMMENT && child.kind !== PROCESSING_INSTRUCTION) add(child, mix(term, index++));
      }
    } else if (item instanceof XArray) {
      term = mix(mix(place, ARRAY_MARK), item.size);
      for (const [index, member] of item.members().entries()) addAll(member, mix(term, index));
    } else if (item instanceof XFunction) {
      throw new TwigError('FOTY0015', 'Functions cannot be compared.');
    } else {
      term = mix(mix(place, MAP_MARK), item.size);
      for (const { key, value } of item.entries()) addAll(value, mixText(term, String(sameKey(key))));
    }
    sum = (sum + term) | 0;
  }
  return sum;
}
