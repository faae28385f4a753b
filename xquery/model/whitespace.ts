/** Collapsing and splitting at XML's white space, within the limits on strings and sequences. */
import { isWhitespace } from '../../xml/names.js';
import { trimWhitespace } from '../types/lexical.js';
import { checkSequenceLength } from './limits.js';
import { replaceMatches } from './string-builder.js';

export function collapseWhitespace(text: string): string {
  const trimmed = trimWhitespace(text);
  return /[\t\n\r]| {2}/.test(trimmed) ? replaceMatches(trimmed, /[ \t\n\r]{2,}|[\t\n\r]/g, ' ') : trimmed;
}

export function splitAtWhitespace(text: string): string[] {
  const tokens: string[] = [];
  for (let end = 0; end < text.length; end++) {
    const start = end;
    while (end < text.length && !isWhitespace(text.charCodeAt(end))) end++;
    if (end > start) checkSequenceLength(tokens.push(text.slice(start, end)));
  }
  return tokens;
}
