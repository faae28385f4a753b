/**
 * Function items. A function never calls another itself: it yields the call, and is resumed with the result. So whoever
 * drives it can pause between calls, and recurse without the native stack.
 */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { XS_ANY_ATOMIC, XS_INTEGER } from '../types/atomic-type.js';
import { lexicalQName } from '../types/lexical.js';
import { XArray } from './array.js';
import type { Sequence } from './item.js';
import type { XMap } from './map.js';
import { ANY_SEQUENCE, atomicSequenceType, type FunctionType } from './sequence-type.js';

export type Callable = XFunction | XMap | XArray;

/** The target has as many parameters as there are arguments, which are not converted yet. */
export interface Call {
  readonly target: Callable;
  readonly args: readonly Sequence[];
}

/** A computation that makes calls. */
export type Calling = Generator<Call, Sequence, Sequence>;

export abstract class XFunction {
  constructor(
    readonly name: QName | null,
    readonly signature: FunctionType,
  ) {}

  /** The arguments have been converted to the signature. */
  abstract start(args: readonly Sequence[]): Calling;

  /** As in `fn:abs#1`. */
  get label(): string {
    return `${this.name ? lexicalQName(this.name) : '(anonymous-function)'}#${this.signature.parameters.length}`;
  }
}

/** A function that is written in JavaScript, and not planned. */
export class NativeFunction extends XFunction {
  constructor(
    name: QName | null,
    signature: FunctionType,
    readonly start: (args: readonly Sequence[]) => Calling,
  ) {
    super(name, signature);
  }
}

/** A computation that has nothing to call. */
// eslint-disable-next-line require-yield
export function* returning(result: Sequence): Calling {
  return result;
}

const OF_MAP: FunctionType = { parameters: [atomicSequenceType(XS_ANY_ATOMIC)], returns: ANY_SEQUENCE };
const OF_ARRAY: FunctionType = { parameters: [atomicSequenceType(XS_INTEGER)], returns: ANY_SEQUENCE };

export function signatureOf(callable: Callable): FunctionType {
  if (callable instanceof XFunction) return callable.signature;
  return callable instanceof XArray ? OF_ARRAY : OF_MAP;
}

/** For a function item in a result that is printed, or turned into JSON or JavaScript values. */
export function functionAsOutput({ label }: XFunction): TwigError {
  return new TwigError('SENR0001', `The function ${label} cannot be output. Call it, and return its result.`);
}
