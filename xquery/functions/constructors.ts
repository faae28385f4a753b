/** Constructor functions (Functions and Operators 3.1, section 18). */
import { TwigError } from '../../errors.js';
import { cast, tryParseBoolean } from '../casting/cast.js';
import { EMPTY, stringOf, xsString } from '../model/item.js';
import { splitAtWhitespace } from '../model/whitespace.js';
import {
  atomicType,
  derivesFrom,
  XS_BOOLEAN,
  XS_DOUBLE,
  XS_INTEGER,
  XS_STRING,
  XS_UNTYPED_ATOMIC,
  type AtomicType,
} from '../types/atomic-type.js';
import { tryParseDouble } from '../types/values/double.js';
import { tryParseSafeInteger } from '../types/values/integer.js';
import { atomicsOf, optional } from './arguments.js';
import type { Implementation, Library } from './definition.js';
import type { KernelDeclaration } from './kernel.js';

/** The casts from text to a type that a kernel can return. */
function castKernel(type: AtomicType): KernelDeclaration | undefined {
  if (type === XS_STRING) return { kernel: (text: string) => text };
  if (type === XS_DOUBLE) return { kernel: tryParseDouble, only: 'string' };
  if (type === XS_INTEGER) return { kernel: tryParseSafeInteger, only: 'string' };
  return type === XS_BOOLEAN ? { kernel: tryParseBoolean, only: 'string' } : undefined;
}

function listConstructor(member: string): Implementation {
  return ([argument]) => {
    if (argument.length === 0) return EMPTY;
    const [value] = atomicsOf(argument);
    const type = atomicType(member)!;
    if (value.type !== XS_UNTYPED_ATOMIC && !derivesFrom(value.type, XS_STRING)) {
      throw new TwigError(
        'XPTY0004',
        `Only a string can be cast to a list of ${type.name}, and this is ${value.type.name}.`,
      );
    }
    const tokens = splitAtWhitespace(stringOf(value));
    if (tokens.length === 0) throw new TwigError('FORG0001', `A list of ${type.name} needs at least one.`);
    return tokens.map((token) => cast(xsString(token), type));
  };
}

/** Those of the three list types. */
export const LIST_CONSTRUCTORS: Library = {
  'xs:NMTOKENS(xs:anyAtomicType?) as xs:NMTOKEN*': listConstructor('NMTOKEN'),
  'xs:IDREFS(xs:anyAtomicType?) as xs:IDREF*': listConstructor('IDREF'),
  'xs:ENTITIES(xs:anyAtomicType?) as xs:ENTITY*': listConstructor('ENTITY'),
};

export function constructorFunction(type: AtomicType): Library {
  const general = optional((value, _, context) => cast(value, type, (prefix) => context.namespaces.get(prefix)));
  const kernel = castKernel(type);
  return { [`${type.name}(xs:anyAtomicType?) as ${type.name}?`]: kernel ? { ...kernel, general } : general };
}
