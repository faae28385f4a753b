/** Functions on arrays (Functions and Operators 3.1, section 17.3). */
import { TwigError } from '../../../errors.js';
import { XArray } from '../../model/array.js';
import type { Sequence } from '../../model/item.js';
import { checkSequenceLength } from '../../model/limits.js';
import { atomicsOf, collationOf, integerResult, numberOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { sortByValue } from '../sequences/comparing.js';

const arrayOf = (argument: Sequence): XArray => argument[0] as XArray;

/** Takes `removed` members out at a position, and puts `member` there. */
function splice(array: XArray, position: number, removed: 0 | 1, member: Sequence): Sequence {
  array.checkPosition(position, array.size + 1 - removed);
  return [
    array
      .subarray(1, position - 1)
      .append(member)
      .concat(array.subarray(position + removed)),
  ];
}

function subarray(array: XArray, start: number, length = array.size + 1 - start): Sequence {
  array.checkPosition(start, array.size + 1);
  if (length < 0) throw new TwigError('FOAY0002', `The length of a subarray cannot be negative, but it is ${length}.`);
  if (length > 0) array.checkPosition(start + length - 1);
  return [array.subarray(start, length)];
}

export const ARRAYS: Library = {
  'array:size(array(*)) as xs:integer': ([array]) => integerResult(arrayOf(array).size),
  'array:get(array(*), xs:integer) as item()*': ([array, position]) => arrayOf(array).get(numberOf(position)),
  'array:put(array(*), xs:integer, item()*) as array(*)': ([array, position, member]) =>
    splice(arrayOf(array), numberOf(position), 1, member),
  'array:append(array(*), item()*) as array(*)': ([array, member]) => [arrayOf(array).append(member)],
  'array:subarray(array(*), xs:integer, [xs:integer]) as array(*)': ([array, start, length]) =>
    subarray(arrayOf(array), numberOf(start), length && numberOf(length)),

  'array:remove(array(*), xs:integer*) as array(*)': ([argument, positions]) => {
    const array = arrayOf(argument);
    const removed = new Set(atomicsOf(positions).map(({ value }) => Number(value)));
    for (const position of removed) array.checkPosition(position);
    let kept = new XArray([]);
    let next = 1;
    for (const position of [...removed].sort((a, b) => a - b)) {
      kept = kept.concat(array.subarray(next, position - next));
      next = position + 1;
    }
    return [kept.concat(array.subarray(next))];
  },

  'array:insert-before(array(*), xs:integer, item()*) as array(*)': ([array, position, member]) =>
    splice(arrayOf(array), numberOf(position), 0, member),
  'array:head(array(*)) as item()*': ([array]) => arrayOf(array).get(1),

  'array:tail(array(*)) as array(*)': ([array]) => {
    arrayOf(array).checkPosition(1);
    return subarray(arrayOf(array), 2);
  },

  'array:reverse(array(*)) as array(*)': ([array]) => [new XArray(arrayOf(array).members().reverse())],

  'array:join(array(*)*) as array(*)': ([argument]) => {
    const arrays = argument as readonly XArray[];
    checkSequenceLength(arrays.reduce((size, array) => size + array.size, 0));
    return [arrays.reduce((joined, array) => joined.concat(array), new XArray([]))];
  },

  'array:sort(array(*), [xs:string?]) as array(*)': ([array, collation], context) => [
    new XArray(sortByValue(arrayOf(array).members(), collationOf(collation, context), context.implicitTimezone)),
  ],
  'array:flatten(item()*) as item()*': ([input]) => new XArray([input]).flatten(),
};
