/** String functions that use regular expressions (Functions and Operators 3.1, section 5.6). */
import { TwigError } from '../../../errors.js';
import { EMPTY, xsString, type Item, type Sequence } from '../../model/item.js';
import { checkSequenceLength } from '../../model/limits.js';
import { StringBuilder } from '../../model/string-builder.js';
import { splitAtWhitespace } from '../../model/whitespace.js';
import { compileRegex, type Regex } from '../../regex/compile.js';
import { quoted } from '../../types/lexical.js';
import { booleanResult, stringResult, textOf } from '../arguments.js';
import type { Library } from '../definition.js';

function nonEmptyRegex(pattern: Sequence, flags: Sequence | undefined): Regex {
  const regex = compileRegex(textOf(pattern), textOf(flags));
  if (!regex.matchesEmpty) return regex;
  const message = `The pattern ${quoted(textOf(pattern))} matches the empty string. Make it need at least one character.`;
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
function scan(text: string, { regExp }: Regex, visit: (before: string, match: RegExpExecArray) => void): string {
  let end = (regExp.lastIndex = 0);
  for (let match = regExp.exec(text); match; match = regExp.exec(text)) {
    if (match[0] === '') throw new TwigError('FORX0003', 'The pattern matches an empty string inside the input.');
    visit(text.slice(end, match.index), match);
    end = regExp.lastIndex;
  }
  return text.slice(end);
}

export const REGULAR_EXPRESSIONS: Library = {
  'fn:matches(xs:string?, xs:string, [xs:string]) as xs:boolean': ([text, pattern, flags]) => {
    const { regExp } = compileRegex(textOf(pattern), textOf(flags));
    regExp.lastIndex = 0;
    return booleanResult(regExp.test(textOf(text)));
  },

  'fn:replace(xs:string?, xs:string, xs:string, [xs:string]) as xs:string': ([text, pattern, replacement, flags]) => {
    const regex = nonEmptyRegex(pattern, flags);
    const isLiteral = textOf(flags).includes('q');
    const parts = isLiteral ? [textOf(replacement)] : parseReplacement(textOf(replacement), regex.groups);
    const result = new StringBuilder();
    const rest = scan(textOf(text), regex, (before, match) => {
      result.append(before);
      for (const part of parts) result.append(typeof part === 'string' ? part : (match[part] ?? ''));
    });
    if (rest.length === textOf(text).length) return stringResult(rest);
    result.append(rest);
    return stringResult(result.toString());
  },

  'fn:tokenize(xs:string?) as xs:string*': ([text]) => splitAtWhitespace(textOf(text)).map(xsString),

  'fn:tokenize(xs:string?, xs:string, [xs:string]) as xs:string*': ([text, pattern, flags]) => {
    const regex = nonEmptyRegex(pattern, flags);
    if (textOf(text) === '') return EMPTY;
    const tokens: Item[] = [];
    const rest = scan(textOf(text), regex, (before) => checkSequenceLength(tokens.push(xsString(before))));
    tokens.push(xsString(rest));
    return tokens;
  },
};
