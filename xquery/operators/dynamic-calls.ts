/** Dynamic calls and partial application (XQuery 3.1, section 3.1.5.1), apart from who runs a function's body. */
import { counted } from '../../basics/counted.js';
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { convert, describeMismatch } from '../casting/convert.js';
import { isCallable } from '../casting/sequence-type.js';
import {
  NativeFunction,
  returning,
  signatureOf,
  XFunction,
  type Call,
  type Callable,
  type Calling,
} from '../model/function.js';
import type { Sequence } from '../model/item.js';
import { ANY_SEQUENCE } from '../model/sequence-type.js';
import { callWithKey } from './lookup.js';

/** The one function that `value` must be, with as many parameters as the call has arguments. */
export function targetOfCall(value: Sequence, arity: number): Callable {
  const [target] = value;
  if (value.length !== 1 || !isCallable(target)) {
    const found = describeMismatch(value, { item: { kind: 'function' }, occurrence: '' });
    throw new TwigError('XPTY0004', `What is called must be one function, map or array, but it is ${found}.`);
  }
  const wanted = signatureOf(target).parameters.length;
  if (wanted === arity) return target;
  const called = target instanceof XFunction ? `The function ${target.label}` : 'A map or an array';
  throw new TwigError('XPTY0004', `${called} takes ${counted(wanted, 'argument')}, not ${arity}.`);
}

export function argumentRole(name: QName | null, index: number): string {
  return `Argument ${index + 1} of ${name ? `${name.local}()` : 'the function'}`;
}

export function convertArgument(target: Callable, argument: Sequence, index: number): Sequence {
  const type = signatureOf(target).parameters[index];
  if (type === ANY_SEQUENCE) return argument;
  return convert(argument, type, argumentRole(target instanceof XFunction ? target.name : null, index));
}

export function startCall({ target, args }: Call): Calling {
  if (!(target instanceof XFunction)) return returning(callWithKey(target, args[0]));
  return target.start(args.map((argument, i) => convertArgument(target, argument, i)));
}

/** Makes all calls of a computation at once, for a caller that cannot pause. */
export function finishCalling(calling: Calling): Sequence {
  let step = calling.next();
  while (!step.done) step = calling.next(finishCalling(startCall(step.value)));
  return step.value;
}

/** The entries in the places that are not open, and `open` ones in the others. */
export function fillPlaces<Argument>(
  isOpen: readonly boolean[],
  fixed: readonly Argument[],
  open: readonly Argument[],
): Argument[] {
  let [nextFixed, nextOpen] = [0, 0];
  return isOpen.map((each) => (each ? open[nextOpen++] : fixed[nextFixed++]));
}

/** `value(fixed, ?)`. `isOpen` has an entry for each argument, which is true for a placeholder. */
export function partiallyApply(value: Sequence, isOpen: readonly boolean[], fixed: readonly Sequence[]): XFunction {
  const target = targetOfCall(value, isOpen.length);
  const { parameters, returns } = signatureOf(target);
  const places = [...isOpen.keys()].filter((place) => !isOpen[place]);
  const converted = fixed.map((argument, i) => convertArgument(target, argument, places[i]));
  return new NativeFunction(null, { parameters: parameters.filter((_, i) => isOpen[i]), returns }, function* (open) {
    return yield { target, args: fillPlaces(isOpen, converted, open) };
  });
}
