/** String functions that use regular expressions (Functions and Operators 3.1, section 5.6). */
import { TwigError } from '../../../errors.js';
import { checkSequenceLength, MAX_SEQUENCE_LENGTH } from '../../model/limits.js';
import { StringBuilder } from '../../model/string-builder.js';
import { splitAtWhitespace } from '../../model/whitespace.js';
import { compileRegex, type Regex } from '../../regex/compile.js';
import { quoted } from '../../types/lexical.js';
import type { Library } from '../definition.js';

export function nonEmptyRegex(pattern: string, flags: string): Regex {
  const regex = compileRegex(pattern, flags);
  if (!regex.matchesEmpty) return regex;
  const message = `The pattern ${quoted(pattern)} matches the empty string. Make it need at least one character.`;
  throw new TwigError('FORX0003', message);
}

/** Literal text and group numbers. */
function parseReplacement(replacement: string, groups: number): (string | number)[] {
  return (replacement.match(/\\[\\$]|\$\d+|[^\\$]+|[\\$]/g) ?? []).flatMap((token) => {
    if (token === '\\' || token === '$') {
      throw new TwigError(
        'FORX0004',
        `The replacement ${quoted(replacement)} has a stray "${token}". Write "\\${token}".`,
      );
    }
    if (token[0] !== '$') return token[0] === '\\' ? token[1] : token;
    // Digits that would name a group that does not exist are plain text.
    let end = token.length;
    while (Number(token.slice(1, end)) > Math.max(groups, 9)) end--;
    return [Number(token.slice(1, end)), token.slice(end)];
  });
}

/** Visits each match with the text before it, and returns the text after the last. No match may be empty. */
export function scanMatches(
  text: string,
  { regExp }: Regex,
  visit: (before: string, match: RegExpExecArray) => void,
): string {
  let end = (regExp.lastIndex = 0);
  for (let match = regExp.exec(text); match; match = regExp.exec(text)) {
    if (match[0] === '') throw new TwigError('FORX0003', 'The pattern matches an empty string inside the input.');
    visit(text.slice(end, match.index), match);
    end = regExp.lastIndex;
  }
  return text.slice(end);
}

function matches(text: string, pattern: string, flags = ''): boolean {
  const { regExp } = compileRegex(pattern, flags);
  regExp.lastIndex = 0;
  return regExp.test(text);
}

/** The last one is kept, since a query replaces in many values one way. */
let parsed = { replacement: '', groups: 0, parts: [] as (string | number)[] };

function replace(text: string, pattern: string, replacement: string, flags = ''): string {
  const regex = nonEmptyRegex(pattern, flags);
  const { groups } = regex;
  const isLiteral = flags.includes('q');
  if (!isLiteral && (parsed.replacement !== replacement || parsed.groups !== groups)) {
    parsed = { replacement, groups, parts: parseReplacement(replacement, groups) };
  }
  const parts = isLiteral ? [replacement] : parsed.parts;
  const result = new StringBuilder();
  const rest = scanMatches(text, regex, (before, match) => {
    result.append(before);
    for (const part of parts) result.append(typeof part === 'string' ? part : (match[part] ?? ''));
  });
  if (rest.length === text.length) return text;
  result.append(rest);
  return result.toString();
}

function tokenize(text: string, pattern: string, flags = ''): string[] {
  const regex = nonEmptyRegex(pattern, flags);
  if (text === '') return [];
  if (regex.separator !== null) {
    const tokens = text.split(regex.separator, MAX_SEQUENCE_LENGTH + 1);
    checkSequenceLength(tokens.length);
    return tokens;
  }
  const tokens: string[] = [];
  const rest = scanMatches(text, regex, (before) => checkSequenceLength(tokens.push(before)));
  tokens.push(rest);
  return tokens;
}

export const REGULAR_EXPRESSIONS: Library = {
  'fn:matches(xs:string?, xs:string, [xs:string]) as xs:boolean': { kernel: matches },
  'fn:replace(xs:string?, xs:string, xs:string, [xs:string]) as xs:string': { kernel: replace },
  'fn:tokenize(xs:string?) as xs:string*': { kernel: splitAtWhitespace },
  'fn:tokenize(xs:string?, xs:string, [xs:string]) as xs:string*': { kernel: tokenize },
};
