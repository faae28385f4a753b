/** Whitespace and names as XML defines them, which is narrower than JavaScript's `trim` and `\s`. */
import { TwigError } from '../../errors.js';
import { isWhitespace, NCNAME } from '../../xml/names.js';
import type { AtomicType } from './atomic-type.js';

/** In-scope prefixes. The empty prefix gives the default element namespace. */
export type PrefixResolver = (prefix: string) => string | undefined;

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

export function trimWhitespace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isWhitespace(text.charCodeAt(start))) start++;
  while (end > start && isWhitespace(text.charCodeAt(end - 1))) end--;
  return end - start === text.length ? text : text.slice(start, end);
}

/** A user's text for a message: in quotes, on one line and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function invalidValue(text: string, type: AtomicType, advice = 'Test it first with "castable as".'): TwigError {
  return new TwigError('FORG0001', `${quoted(text)} is not a valid ${type.name}. ${advice}`);
}
