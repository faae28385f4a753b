/** Boolean functions, and general functions on sequences (Functions and Operators 3.1, sections 7, 14.1 and 14.3). */
import { TwigError } from '../../../errors.js';
import { effectiveBoolean } from '../../model/item.js';
import { concatenate } from '../../operators/lookup.js';
import { booleanResult, numberOf } from '../arguments.js';
import type { Implementation, Library } from '../definition.js';

/** The arguments for `slice` that select the positions of `subsequence` and `substring`. */
export function sliceBounds(start: number, length: number | undefined): [from: number, to: number] {
  const first = Math.round(start);
  const end = length === undefined ? Infinity : first + Math.round(length);
  const from = Math.max(first, 1);
  return from < end ? [from - 1, end - 1] : [0, 0];
}

function cardinality(code: string, expected: string, min: number, max: number): Implementation {
  return ([input]) => {
    if (input.length >= min && input.length <= max) return input;
    throw new TwigError(code, `Expected ${expected}, but the sequence has ${input.length}.`);
  };
}

export const SEQUENCES: Library = {
  'fn:true() as xs:boolean': () => booleanResult(true),
  'fn:false() as xs:boolean': () => booleanResult(false),
  'fn:boolean(item()*) as xs:boolean': ([input]) => booleanResult(effectiveBoolean(input)),
  'fn:not(item()*) as xs:boolean': ([input]) => booleanResult(!effectiveBoolean(input)),

  'fn:empty(item()*) as xs:boolean': ([input]) => booleanResult(input.length === 0),
  'fn:exists(item()*) as xs:boolean': ([input]) => booleanResult(input.length > 0),
  'fn:head(item()*) as item()?': ([input]) => input.slice(0, 1),
  'fn:tail(item()*) as item()*': ([input]) => input.slice(1),

  'fn:insert-before(item()*, xs:integer, item()*) as item()*': ([input, position, inserts]) => {
    const index = Math.max(numberOf(position) - 1, 0);
    return concatenate([input.slice(0, index), inserts, input.slice(index)]);
  },

  'fn:remove(item()*, xs:integer) as item()*': ([input, position]) =>
    numberOf(position) < 1 ? input : input.toSpliced(numberOf(position) - 1, 1),
  'fn:reverse(item()*) as item()*': ([input]) => input.toReversed(),
  'fn:subsequence(item()*, xs:double, [xs:double]) as item()*': ([input, start, length]) => {
    const [from, to] = sliceBounds(numberOf(start), length && numberOf(length));
    return input.slice(from, to);
  },
  'fn:unordered(item()*) as item()*': ([input]) => input,

  'fn:zero-or-one(item()*) as item()?': cardinality('FORG0003', 'at most one item', 0, 1),
  'fn:one-or-more(item()*) as item()+': cardinality('FORG0004', 'at least one item', 1, Infinity),
  'fn:exactly-one(item()*) as item()': cardinality('FORG0005', 'exactly one item', 1, 1),
};
