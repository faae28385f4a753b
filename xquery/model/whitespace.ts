/** Collapsing and splitting at XML's white space, within the limits on strings and sequences. */
import { trimWhitespace } from '../types/lexical.js';
import { checkSequenceLength, MAX_SEQUENCE_LENGTH } from './limits.js';
import { replaceMatches } from './string-builder.js';

export function collapseWhitespace(text: string): string {
  return replaceMatches(trimWhitespace(text), /[ \t\n\r]{2,}|[\t\n\r]/g, () => ' ');
}

export function splitAtWhitespace(text: string): string[] {
  const trimmed = trimWhitespace(text);
  const tokens = trimmed === '' ? [] : trimmed.split(/[ \t\n\r]+/, MAX_SEQUENCE_LENGTH + 1);
  checkSequenceLength(tokens.length);
  return tokens;
}
