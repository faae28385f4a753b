/** Options that are passed in a map (Functions and Operators 3.1, section 1.5). Unknown keys are ignored. */
import { TwigError } from '../../errors.js';
import { xsString, type Sequence } from '../model/item.js';
import type { XMap } from '../model/map.js';
import type { AtomicType } from '../types/atomic-type.js';
import { XS_STRING } from '../types/atomic-type.js';
import type { AtomicValue } from '../types/atomic.js';
import { convert } from '../casting/convert.js';
import { quoted } from '../types/lexical.js';
import { valueOf } from './arguments.js';

/** `options` is the argument that holds the map, if the call has it. */
export function option<T extends AtomicValue>(
  options: Sequence | undefined,
  name: string,
  type: AtomicType,
): T | undefined {
  const value = (options?.[0] as XMap | undefined)?.get(xsString(name));
  return (
    value && valueOf<T>(convert(value, { item: { kind: 'atomic', type }, occurrence: '' }, `The option "${name}"`))
  );
}

/** What to do with a key that comes again. The first choice allowed is the default. */
export function duplicatesOption<T extends string>(options: Sequence | undefined, allowed: readonly T[]): T {
  const choice = (option<string>(options, 'duplicates', XS_STRING) ?? allowed[0]) as T;
  if (allowed.includes(choice)) return choice;
  throw new TwigError('FOJS0005', `The option "duplicates" is ${quoted(choice)}. Use one of ${allowed.join(', ')}.`);
}

export function duplicateKey(key: string): TwigError {
  return new TwigError('FOJS0003', `The key ${quoted(key)} comes twice, and the option "duplicates" is "reject".`);
}
