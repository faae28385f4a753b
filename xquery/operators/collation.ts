/** The collations on offer. Each compares by a key, so strings can be hashed and searched under it. */
import { replaceMatches } from '../model/string-builder.js';
import { resolveUri } from '../types/uri.js';

export interface Collation {
  readonly uri: string;
  /** Equal exactly for strings that compare equal. It keeps every character in its place. */
  key(text: string): string;
  compare(a: string, b: string): number;
}

/** JavaScript's `<` compares UTF-16 units, which puts characters past U+FFFF before U+E000. */
export function compareCodepoints(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return rank(x) < rank(y) ? -1 : 1;
  }
  return Math.sign(a.length - b.length);
}

function rank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}

const COLLATIONS = 'http://www.w3.org/2005/xpath-functions/collation/';

export const CODEPOINT_COLLATION: Collation = {
  uri: `${COLLATIONS}codepoint`,
  key: (text) => text,
  compare: compareCodepoints,
};

const lowerAscii = (text: string): string => replaceMatches(text, /[A-Z]+/g, (letters) => letters.toLowerCase());

export const ASCII_CASE_INSENSITIVE_COLLATION: Collation = {
  uri: `${COLLATIONS}html-ascii-case-insensitive`,
  key: lowerAscii,
  compare: (a, b) => compareCodepoints(lowerAscii(a), lowerAscii(b)),
};

export function findCollation(uri: string, baseUri: string | null = null): Collation | undefined {
  const absolute = baseUri === null ? uri : resolveUri(uri, baseUri);
  return [CODEPOINT_COLLATION, ASCII_CASE_INSENSITIVE_COLLATION].find((collation) => collation.uri === absolute);
}
