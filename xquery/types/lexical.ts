/** Whitespace and names as XML defines them, which is narrower than JavaScript's `trim` and `\s`. */
import { TwigError } from '../../errors.js';
import { NCNAME } from '../../xml/names.js';
import { checkSequenceLength, MAX_SEQUENCE_LENGTH } from '../model/limits.js';
import { replaceMatches } from '../model/string-builder.js';
import type { AtomicType } from './atomic-type.js';

let ncName: RegExp | undefined;

export function isNCName(text: string): boolean {
  return (ncName ??= new RegExp(`^${NCNAME}$`, 'u')).test(text);
}

/** Undefined unless `text` is a lexical QName. */
export function splitQName(text: string): { prefix: string; local: string } | undefined {
  const colon = text.indexOf(':');
  const prefix = colon < 0 ? '' : text.slice(0, colon);
  const local = text.slice(colon + 1);
  return isNCName(local) && (colon < 0 || isNCName(prefix)) ? { prefix, local } : undefined;
}

export function lexicalQName({ prefix, local }: { readonly prefix: string; readonly local: string }): string {
  return prefix ? `${prefix}:${local}` : local;
}

function isWhitespace(code: number): boolean {
  return code <= 32 && (code === 32 || code === 10 || code === 9 || code === 13);
}

export function trimWhitespace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isWhitespace(text.charCodeAt(start))) start++;
  while (end > start && isWhitespace(text.charCodeAt(end - 1))) end--;
  return end - start === text.length ? text : text.slice(start, end);
}

export function collapseWhitespace(text: string): string {
  return replaceMatches(trimWhitespace(text), /[ \t\n\r]{2,}|[\t\n\r]/g, () => ' ');
}

export function splitAtWhitespace(text: string): string[] {
  const trimmed = trimWhitespace(text);
  const tokens = trimmed === '' ? [] : trimmed.split(/[ \t\n\r]+/, MAX_SEQUENCE_LENGTH + 1);
  checkSequenceLength(tokens.length);
  return tokens;
}

/** A user's text for a message: in quotes, on one line and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function invalidValue(text: string, type: AtomicType, advice = 'Test it first with "castable as".'): TwigError {
  return new TwigError('FORG0001', `${quoted(text)} is not a valid ${type.name}. ${advice}`);
}
