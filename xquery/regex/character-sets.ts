/** The named sets of characters in XML Schema, as members of a JavaScript character class. */
import { NAME_CHARS, START_CHARS } from '../../xml/names.js';
import { blockRanges } from './unicode-blocks.js';

export function literal(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

/** A member that begins with `[` is a nested class, which needs the `v` flag. */
export const MULTI_CHARACTER_ESCAPES: Readonly<Record<string, string | undefined>> = {
  s: ' \\t\\n\\r',
  S: '\\0-\\x08\\x0B\\x0C\\x0E-\\x1F!-\\u{10FFFF}',
  d: '\\p{Nd}',
  D: '\\P{Nd}',
  w: '\\p{L}\\p{M}\\p{N}\\p{S}',
  W: '\\p{P}\\p{Z}\\p{C}',
  i: `${START_CHARS}:`,
  I: `[^${START_CHARS}:]`,
  c: `${NAME_CHARS}:`,
  C: `[^${NAME_CHARS}:]`,
};

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

/** For `\p{name}`, or `\P{name}` if `negated`. */
export function propertySet(name: string, negated: boolean): string | undefined {
  if (CATEGORY.test(name)) return `\\${negated ? 'P' : 'p'}{${name}}`;
  const ranges = name.startsWith('Is') ? blockRanges(name.slice(2)) : [];
  if (ranges.length === 0) return undefined;
  const members = ranges.map(([first, last]) => `${literal(first)}-${literal(last)}`).join('');
  return negated ? `[^${members}]` : members;
}

/** No character past this has case. */
const LAST_CASED = 0x1e943;
let casedCharacters: string | undefined;

/** `members` with the other cases of each. */
export function withCaseVariants(members: string): string {
  casedCharacters ??= Array.from({ length: LAST_CASED + 1 }, (_, code) => String.fromCodePoint(code))
    .filter((character) => character.toLowerCase() !== character.toUpperCase())
    .join('');
  const variants = casedCharacters.match(new RegExp(`[${members}]`, 'giu')) ?? [];
  return members + variants.join('');
}
