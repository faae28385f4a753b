/** What the built-in derived types demand beyond their base. */
import { replaceMatches } from '../model/string-builder.js';
import { collapseWhitespace } from '../model/whitespace.js';
import { XS_STRING, type AtomicType } from '../types/atomic-type.js';
import type { Integer } from '../types/values/integer.js';
import { isNCName } from '../types/lexical.js';

const RANGES: Record<string, readonly [min: Integer, max: Integer] | undefined> = {
  nonPositiveInteger: [-Infinity, 0],
  negativeInteger: [-Infinity, -1],
  nonNegativeInteger: [0, Infinity],
  positiveInteger: [1, Infinity],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  int: [-(2 ** 31), 2 ** 31 - 1],
  short: [-32768, 32767],
  byte: [-128, 127],
  unsignedLong: [0, 2n ** 64n - 1n],
  unsignedInt: [0, 2 ** 32 - 1],
  unsignedShort: [0, 65535],
  unsignedByte: [0, 255],
};

export function isInRange(value: Integer, type: AtomicType): boolean {
  const range = RANGES[type.local];
  return !range || (value >= range[0] && value <= range[1]);
}

/** The value of `text` in a type of the string family, if it has one. */
export function restrictString(text: string, type: AtomicType): string | undefined {
  if (type === XS_STRING) return text;
  if (type.local === 'normalizedString') return replaceMatches(text, /[\t\n\r]/g, () => ' ');
  const token = collapseWhitespace(text);
  return matchesPattern(token, type) ? token : undefined;
}

function matchesPattern(token: string, type: AtomicType): boolean {
  switch (type.local) {
    case 'token':
      return true;
    case 'language':
      return /^[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*$/.test(token);
    case 'NMTOKEN':
      return token !== '' && isNCName(`_${token.replaceAll(':', '_')}`);
    case 'Name':
      return isNCName(token.replaceAll(':', '_'));
    default:
      return isNCName(token);
  }
}
