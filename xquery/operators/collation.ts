/** The collations on offer, by their URIs. */
import { resolveUri } from '../types/uri.js';
import { ASCII_CASE_INSENSITIVE_COLLATION, CODEPOINT_COLLATION, compareCodepoints } from './collations/codepoints.js';
import type { Collation } from './collations/contract.js';
import { parseUcaParameters, UCA_URI } from './collations/uca-parameters.js';
import { ucaCollation } from './collations/uca.js';

export { ASCII_CASE_INSENSITIVE_COLLATION, CODEPOINT_COLLATION, compareCodepoints, type Collation };

/** What to tell the user of a URI that names none. */
export const KNOWN_COLLATIONS = `There are "${UCA_URI}?lang=de;strength=primary" and the like, where fallback=no refuses a parameter that cannot be honoured, and the W3C's "codepoint" and "html-ascii-case-insensitive".`;

const CACHE_SIZE = 64;
const ucaCollations = new Map<string, Collation>();

export function findCollation(uri: string, baseUri: string | null = null): Collation | undefined {
  const known = ucaCollations.get(uri);
  if (known) return known;
  const absolute = baseUri === null ? uri : resolveUri(uri, baseUri);
  if (absolute === UCA_URI || absolute.startsWith(`${UCA_URI}?`)) return findUca(absolute);
  return [CODEPOINT_COLLATION, ASCII_CASE_INSENSITIVE_COLLATION].find((collation) => collation.uri === absolute);
}

function findUca(uri: string): Collation | undefined {
  if (!ucaCollations.has(uri)) {
    const parameters = parseUcaParameters(uri.slice(UCA_URI.length + 1));
    if (!parameters) return undefined;
    if (ucaCollations.size === CACHE_SIZE) ucaCollations.clear();
    ucaCollations.set(uri, ucaCollation(uri, parameters));
  }
  return ucaCollations.get(uri);
}
