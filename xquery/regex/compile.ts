/** Regular expressions of XQuery as JavaScript's, translated once and kept. */
import { TwigError } from '../../errors.js';
import { quoted } from '../types/lexical.js';
import { translateRegex, type Translation } from './translate.js';

export interface Regex {
  /** Global and shared: set `lastIndex` before use. */
  readonly regExp: RegExp;
  readonly groups: number;
  readonly subgroups: Translation['subgroups'];
  readonly matchesEmpty: boolean;
  /** What `String.split` can tokenize by, which is much faster than a loop over the matches. */
  readonly separator: string | RegExp | null;
}

/** A column of values is matched with one pattern, so that is looked up only once. */
let last: { readonly pattern: string; readonly flags: string; readonly regex: Regex } | null = null;
const CACHE_SIZE = 256;
const cache = new Map<string, Regex & { readonly flags: string }>();

/** `split` would return the text of groups too, and would pass over the empty match of an anchor. */
function separatorOf(pattern: string, flags: string, regExp: RegExp): Regex['separator'] {
  if (flags === '' && !/[\\.?*+{}()[\]|^$]/.test(pattern)) return pattern;
  return /[($]|(?<!\[)\^|\\\[\^/.test(pattern) ? null : regExp;
}

export function compileRegex(pattern: string, flags: string): Regex {
  if (last?.pattern !== pattern || last.flags !== flags) last = { pattern, flags, regex: cachedRegex(pattern, flags) };
  return last.regex;
}

function cachedRegex(pattern: string, flags: string): Regex {
  const cached = cache.get(pattern);
  if (cached?.flags === flags) return cached;
  if (!/^[smixq]*$/.test(flags)) {
    throw new TwigError('FORX0001', `${quoted(flags)} are not valid flags. There are s, m, i, x and q.`);
  }
  try {
    const { regExp, subgroups } = translateRegex(pattern, flags);
    const regex = {
      regExp,
      groups: subgroups.length - 1,
      subgroups,
      matchesEmpty: regExp.test(''),
      separator: separatorOf(pattern, flags, regExp),
      flags,
    };
    if (cache.size >= CACHE_SIZE) cache.clear();
    cache.set(pattern, regex);
    return regex;
  } catch (error) {
    // Ours, or JavaScript's own for a pattern that is too large.
    if (!(error instanceof SyntaxError)) throw error;
    const reason = error.message.split(': ').at(-1);
    throw new TwigError('FORX0002', `The regular expression ${quoted(pattern)} is not valid: ${reason}.`);
  }
}
