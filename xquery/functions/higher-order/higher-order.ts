/**
 * Functions of functions (Functions and Operators 3.1, section 16), and those on maps and arrays that take one.
 * The planner turns the common ones into loops, and these are what it must agree with.
 */
import { counted } from '../../../basics/counted.js';
import { TwigError } from '../../../errors.js';
import { XArray } from '../../model/array.js';
import { signatureOf, XFunction, type Call, type Callable, type Calling } from '../../model/function.js';
import { EMPTY, xsQName, type Sequence } from '../../model/item.js';
import type { XMap } from '../../model/map.js';
import { concatenate } from '../../operators/lookup.js';
import { sortByKeys } from '../../operators/sort-keys.js';
import { collationOf, integerResult, valueOf } from '../arguments.js';
import type { CallContext } from '../context.js';
import type { Library } from '../definition.js';

/** Both the items of a sequence and the members of an array are taken as a list of sequences. */
type Members = readonly Sequence[];
type Steps = Generator<Call, Sequence[], Sequence>;

const callable = (argument: Sequence): Callable => argument[0] as Callable;
const itemsIn = (argument: Sequence): Members => argument.map((item) => [item]);
const membersIn = (argument: Sequence): Members => (argument[0] as XArray).members();

/** Calls the function with the first member of each list, then the second, until one of them ends. */
function* forEach(action: Sequence, first: Members, second?: Members): Steps {
  const results: Sequence[] = [];
  for (let i = 0; i < first.length && i < (second ?? first).length; i++) {
    results.push(yield { target: callable(action), args: second ? [first[i], second[i]] : [first[i]] });
  }
  return results;
}

function* filter(members: Members, test: Sequence): Steps {
  const verdicts = yield* forEach(test, members);
  return members.filter((_, i) => valueOf<boolean>(verdicts[i]));
}

function* foldLeft(members: Members, result: Sequence, step: Sequence): Calling {
  for (const member of members) result = yield { target: callable(step), args: [result, member] };
  return result;
}

function* foldRight(members: Members, result: Sequence, step: Sequence): Calling {
  for (const member of members.toReversed()) result = yield { target: callable(step), args: [member, result] };
  return result;
}

function* sort(members: Members, uri: Sequence, key: Sequence, context: CallContext): Steps {
  const collation = collationOf(uri, context);
  return sortByKeys(members, yield* forEach(key, members), collation, context.implicitTimezone);
}

function* asSequence(steps: Steps): Calling {
  return concatenate(yield* steps);
}

function* asArray(steps: Steps): Calling {
  return [new XArray(yield* steps)];
}

function* apply([action, array]: Members): Calling {
  const [target, args] = [callable(action), membersIn(array)];
  const wanted = signatureOf(target).parameters.length;
  if (args.length === wanted) return yield { target, args };
  throw new TwigError(
    'FOAP0001',
    `The function takes ${counted(wanted, 'argument')}, but the array has ${args.length}.`,
  );
}

export const HIGHER_ORDER: Library = {
  'fn:function-name(function(*)) as xs:QName?': ([[item]]) =>
    item instanceof XFunction && item.name ? [xsQName(item.name)] : EMPTY,
  'fn:function-arity(function(*)) as xs:integer': ([item]) =>
    integerResult(signatureOf(callable(item)).parameters.length),
  'fn:apply(function(*), array(*)) as item()*': { calling: apply },
  'fn:for-each(item()*, function(item()) as item()*) as item()*': {
    calling: ([input, action]) => asSequence(forEach(action, itemsIn(input))),
  },
  'fn:filter(item()*, function(item()) as xs:boolean) as item()*': {
    calling: ([input, test]) => asSequence(filter(itemsIn(input), test)),
  },
  'fn:fold-left(item()*, item()*, function(item()*, item()) as item()*) as item()*': {
    calling: ([input, zero, step]) => foldLeft(itemsIn(input), zero, step),
  },
  'fn:fold-right(item()*, item()*, function(item(), item()*) as item()*) as item()*': {
    calling: ([input, zero, step]) => foldRight(itemsIn(input), zero, step),
  },
  'fn:for-each-pair(item()*, item()*, function(item(), item()) as item()*) as item()*': {
    calling: ([first, second, action]) => asSequence(forEach(action, itemsIn(first), itemsIn(second))),
  },
  'fn:sort(item()*, xs:string?, function(item()) as xs:anyAtomicType*) as item()*': {
    calling: ([input, collation, key], context) => asSequence(sort(itemsIn(input), collation, key, context)),
  },
  'map:for-each(map(*), function(xs:anyAtomicType, item()*) as item()*) as item()*': {
    calling([[map], action]) {
      const entries = (map as XMap).entries();
      const [keys, values] = [entries.map(({ key }) => [key]), entries.map(({ value }) => value)];
      return asSequence(forEach(action, keys, values));
    },
  },
  'array:for-each(array(*), function(item()*) as item()*) as array(*)': {
    calling: ([array, action]) => asArray(forEach(action, membersIn(array))),
  },
  'array:filter(array(*), function(item()*) as xs:boolean) as array(*)': {
    calling: ([array, test]) => asArray(filter(membersIn(array), test)),
  },
  'array:fold-left(array(*), item()*, function(item()*, item()*) as item()*) as item()*': {
    calling: ([array, zero, step]) => foldLeft(membersIn(array), zero, step),
  },
  'array:fold-right(array(*), item()*, function(item()*, item()*) as item()*) as item()*': {
    calling: ([array, zero, step]) => foldRight(membersIn(array), zero, step),
  },
  'array:for-each-pair(array(*), array(*), function(item()*, item()*) as item()*) as array(*)': {
    calling: ([first, second, action]) => asArray(forEach(action, membersIn(first), membersIn(second))),
  },
  'array:sort(array(*), xs:string?, function(item()*) as xs:anyAtomicType*) as array(*)': {
    calling: ([array, collation, key], context) => asArray(sort(membersIn(array), collation, key, context)),
  },
};
