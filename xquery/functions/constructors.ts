/** Constructor functions (Functions and Operators 3.1, section 18). */
import { XS_BOOLEAN, XS_DOUBLE, XS_INTEGER, XS_STRING, type AtomicType } from '../types/atomic-type.js';
import { cast, tryParseBoolean } from '../casting/cast.js';
import { tryParseDouble } from '../types/values/double.js';
import { tryParseSafeInteger } from '../types/values/integer.js';
import { optional } from './arguments.js';
import type { Library } from './definition.js';
import type { KernelDeclaration } from './kernel.js';

/** The casts from text to a type that a kernel can return. */
function castKernel(type: AtomicType): KernelDeclaration | undefined {
  if (type === XS_STRING) return { kernel: (text: string) => text };
  if (type === XS_DOUBLE) return { kernel: tryParseDouble, only: 'string' };
  if (type === XS_INTEGER) return { kernel: tryParseSafeInteger, only: 'string' };
  return type === XS_BOOLEAN ? { kernel: tryParseBoolean, only: 'string' } : undefined;
}

export function constructorFunction(type: AtomicType): Library {
  const general = optional((value, _, context) => cast(value, type, (prefix) => context.namespaces.get(prefix)));
  const kernel = castKernel(type);
  return { [`${type.name}(xs:anyAtomicType?) as ${type.name}?`]: kernel ? { ...kernel, general } : general };
}
