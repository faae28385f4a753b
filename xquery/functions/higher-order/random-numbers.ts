/** `fn:random-number-generator` (Functions and Operators 3.1, section 4.9.1), by SplitMix64. It is no source of secrets. */
import { NativeFunction, returning } from '../../model/function.js';
import { stringOf, xsDouble, xsString, type Sequence } from '../../model/item.js';
import { XMap } from '../../model/map.js';
import { ANY_SEQUENCE, type SequenceType } from '../../model/sequence-type.js';
import { XS_STRING } from '../../types/atomic-type.js';
import type { Library } from '../definition.js';

const INCREMENT = 0x9e3779b97f4a7c15n;

function scramble(state: bigint): bigint {
  let bits = BigInt.asUintN(64, state);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 30n)) * 0xbf58476d1ce4e5b9n);
  bits = BigInt.asUintN(64, (bits ^ (bits >> 27n)) * 0x94d049bb133111ebn);
  return bits ^ (bits >> 31n);
}

/** From 0, and below 1. */
function fractionOf(state: bigint): number {
  return Number(scramble(state) >> 11n) / 2 ** 53;
}

/** By Fisher and Yates, with numbers other than those of the generators that follow. */
function permute(input: Sequence, seed: bigint): Sequence {
  const items = input.slice();
  for (let i = items.length - 1, state = scramble(seed); i > 0; i--) {
    const other = Math.floor(fractionOf((state += INCREMENT)) * (i + 1));
    [items[i], items[other]] = [items[other], items[i]];
  }
  return items;
}

function generatorAt(state: bigint): Sequence {
  const returns: SequenceType = {
    item: { kind: 'map', key: XS_STRING, value: { item: { kind: 'item' }, occurrence: '' } },
    occurrence: '',
  };
  const parts = {
    number: xsDouble(fractionOf(state)),
    next: new NativeFunction(null, { parameters: [], returns }, () => returning(generatorAt(state + INCREMENT))),
    permute: new NativeFunction(null, { parameters: [ANY_SEQUENCE], returns: ANY_SEQUENCE }, ([input]) =>
      returning(permute(input, state)),
    ),
  };
  return [XMap.from(Object.entries(parts).map(([name, item]) => ({ key: xsString(name), value: [item] })))];
}

export const RANDOM_NUMBERS: Library = {
  // Without a seed it starts from the query's time, which is the same for all its calls and threads.
  'fn:random-number-generator([xs:anyAtomicType?]) as map(*)': ([seed], { now }) => {
    let state = INCREMENT;
    for (const character of seed?.length ? stringOf(seed[0]) : String(now)) {
      state = scramble(state + BigInt(character.codePointAt(0)!));
    }
    return generatorAt(state);
  },
};
