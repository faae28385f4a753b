/** Escaping for XML. Whitespace that a parser would normalise is written as a character reference. */
import { replaceMatches } from '../model/string-builder.js';

const ENTITIES: Record<string, string | undefined> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/* eslint-disable no-control-regex */
/** Both have the control characters that a document in XML 1.1 may hold. */
export const ESCAPED_IN_TEXT = /[&<>\x01-\x08\x0b-\x1f]/g;
export const ESCAPED_IN_ATTRIBUTE = /[&<>"\x01-\x1f]/g;
/* eslint-enable no-control-regex */

export function reference(character: string): string {
  return ENTITIES[character] ?? `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`;
}

export function escapeText(text: string): string {
  return text.search(ESCAPED_IN_TEXT) < 0 ? text : replaceMatches(text, ESCAPED_IN_TEXT, reference);
}

export function escapeAttribute(text: string): string {
  return text.search(ESCAPED_IN_ATTRIBUTE) < 0 ? text : replaceMatches(text, ESCAPED_IN_ATTRIBUTE, reference);
}
