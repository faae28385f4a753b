/** References to characters, such as `&lt;` and `&#160;`. */
import type { Parser } from './parser.js';

const ENTITIES: Readonly<Record<string, string>> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const REFERENCE = /&(?:(lt|gt|amp|quot|apos)|#([0-9]+)|#x([0-9a-fA-F]+));/y;

/** Finds a character that XML 1.0 does not allow. */
export const FORBIDDEN_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** At an `&`. */
export function readReference(p: Parser): string {
  const offset = p.position;
  REFERENCE.lastIndex = offset;
  const match = REFERENCE.exec(p.text);
  if (!match) throw p.syntaxError('Expected a reference such as &lt; or &#160;. Write an ampersand as &amp;.');
  p.position = REFERENCE.lastIndex;
  if (match[1]) return ENTITIES[match[1]];
  const code = match[2] ? Number(match[2]) : parseInt(match[3], 16);
  const character = code <= 0x10ffff ? String.fromCodePoint(code) : '\0';
  if (FORBIDDEN_CHARACTER.test(character)) p.report('XQST0090', `${match[0]} is not a character of XML 1.0.`, offset);
  return character;
}
