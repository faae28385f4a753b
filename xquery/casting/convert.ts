/** The function conversion rules (XQuery 3.1, section 3.1.5.2): atomize, cast what is untyped, promote, coerce, then check. */
import { TwigError } from '../../errors.js';
import { NativeFunction, signatureOf, XFunction } from '../model/function.js';
import { atomize, typeNameOf, type Atomic, type Item, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import type { FunctionType } from '../model/sequence-type.js';
import {
  derivesFrom,
  XS_ANY_URI,
  XS_DECIMAL,
  XS_DOUBLE,
  XS_FLOAT,
  XS_QNAME,
  XS_STRING,
  XS_UNTYPED_ATOMIC,
  type AtomicType,
} from '../types/atomic-type.js';
import { XPATH1_HINT } from '../xpath1-hint.js';
import { cast } from './cast.js';
import {
  allowsLength,
  describeSignature,
  describeType,
  isCallable,
  matchesItemType,
  matchesType,
  type SequenceType,
} from './sequence-type.js';
import { isFunctionSubtype } from './subtypes.js';

/**
 * May return `sequence` itself. `role` opens the error message, as in "Argument 1 of contains()". `inXPath1` says
 * that XPath 1.0 has the same function, and would convert any argument.
 */
export function convert(sequence: Sequence, type: SequenceType, role = 'The value', inXPath1 = false): Sequence {
  const { item } = type;
  let converted = item?.kind === 'atomic' ? convertAtomics(atomize(sequence), item.type) : sequence;
  if (item?.kind === 'function' && item.signature)
    converted = sequence.map((each) => coerce(each, item.signature!, role));
  if (matchesType(converted, type)) return converted;
  let message = `${role} must be ${describeType(type)}, but it is ${describeMismatch(converted, type)}.`;
  const severalNodes = sequence.length > 1 && sequence[0] instanceof XNode && !allowsLength(type, sequence.length);
  if (severalNodes) message += ' Pick one with [1], or test each in a predicate.';
  if (inXPath1 && (severalNodes || type.item?.kind === 'atomic')) message += ` ${XPATH1_HINT}`;
  throw new TwigError('XPTY0004', message);
}

/** What errors call the result of a function that was passed as `role`. */
export function resultRole(role: string): string {
  return `${role} is a function whose result`;
}

/** A function with the wanted signature. What it is given, and what it gives, is checked when it is called. */
function coerce(target: Item, wanted: FunctionType, role: string): Item {
  if (!isCallable(target)) return target;
  const own = signatureOf(target);
  // A recursive function that passes its parameter on does not wrap it again.
  const isSame = isFunctionSubtype(own, wanted) && isFunctionSubtype(wanted, own);
  if (isSame || own.parameters.length !== wanted.parameters.length) return target;
  return new NativeFunction(target instanceof XFunction ? target.name : null, wanted, function* (args) {
    return convert(yield { target, args }, wanted.returns, resultRole(role));
  });
}

function convertAtomics(values: readonly Atomic[], target: AtomicType): readonly Atomic[] {
  let i = 0;
  while (i < values.length && derivesFrom(values[i].type, target)) i++;
  if (i === values.length) return values;
  return values.map((value) => (isConvertible(value.type, target) ? cast(value, target) : value));
}

function isConvertible(type: AtomicType, target: AtomicType): boolean {
  if (derivesFrom(type, target)) return false;
  if (type === XS_UNTYPED_ATOMIC) {
    if (target !== XS_QNAME && target.family !== 'NOTATION') return true;
    throw new TwigError('XPTY0117', `Untyped text is not converted to ${target.name}. Use resolve-QName().`);
  }
  if (target === XS_DOUBLE) return type.numeric;
  if (target === XS_FLOAT) return derivesFrom(type, XS_DECIMAL);
  return target === XS_STRING && type === XS_ANY_URI;
}

/** What a sequence that does not match `type` is instead: "empty", "a sequence of 3 items", "xs:date". */
export function describeMismatch(sequence: Sequence, type: SequenceType): string {
  if (sequence.length === 0) return 'empty';
  if (sequence.length > 1 && !allowsLength(type, sequence.length)) return `a sequence of ${sequence.length} items`;
  const misfit = sequence.find((item) => !type.item || !matchesItemType(item, type.item)) ?? sequence[0];
  return misfit instanceof XFunction ? describeSignature(misfit.signature) : typeNameOf(misfit);
}
