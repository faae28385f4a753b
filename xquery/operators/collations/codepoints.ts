/** The collations that compare code points. */
import { replaceMatches } from '../../model/string-builder.js';
import type { Collation, TextKey } from './contract.js';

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

/** `key` must keep every character in its place. */
function findByKey(key: TextKey): Collation['find'] {
  return (text, part, anchor) => {
    const [whole, wanted] = [key(text), key(part)];
    const from = anchor === 'anywhere' ? whole.indexOf(wanted) : anchor === 'start' ? 0 : whole.length - wanted.length;
    return from >= 0 && whole.startsWith(wanted, from) ? [from, from + wanted.length] : null;
  };
}

const COLLATIONS = 'http://www.w3.org/2005/xpath-functions/collation/';

const itself: TextKey = (text) => text;

export const CODEPOINT_COLLATION: Collation = {
  uri: `${COLLATIONS}codepoint`,
  compare: compareCodepoints,
  key: itself,
  find: findByKey(itself),
};

const lowerAscii: TextKey = (text) => replaceMatches(text, /[A-Z]+/g, (letters) => letters.toLowerCase());

export const ASCII_CASE_INSENSITIVE_COLLATION: Collation = {
  uri: `${COLLATIONS}html-ascii-case-insensitive`,
  compare: (a, b) => compareCodepoints(lowerAscii(a), lowerAscii(b)),
  key: lowerAscii,
  find: findByKey(lowerAscii),
};
