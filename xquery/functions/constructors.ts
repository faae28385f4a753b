/** Constructor functions (Functions and Operators 3.1, section 18). */
import type { AtomicType } from '../types/atomic-type.js';
import { cast } from '../casting/cast.js';
import { optional } from './arguments.js';
import type { Library } from './definition.js';

export function constructorFunction(type: AtomicType): Library {
  return {
    [`${type.name}(xs:anyAtomicType?) as ${type.name}?`]: optional((value, _, context) =>
      cast(value, type, (prefix) => context.namespaces.get(prefix)),
    ),
  };
}
