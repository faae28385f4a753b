/** `fn:analyze-string` (Functions and Operators 3.1, section 5.6.6). */
import type { Regex } from '../../regex/compile.js';
import type { ConstructedNode } from '../../trees/constructed-node.js';
import { textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { declareResultNamespace, resultElement, setAttribute } from '../result-elements.js';
import { nonEmptyRegex, scanMatches } from './regular-expressions.js';

/** By the shared expression: the same one, which also tells where its groups are. It is slower, so only this uses it. */
const withIndices = new WeakMap<RegExp, RegExp>();

function indexing(regex: Regex): Regex {
  const { regExp } = regex;
  if (!withIndices.has(regExp)) withIndices.set(regExp, new RegExp(regExp.source, `${regExp.flags}d`));
  return { ...regex, regExp: withIndices.get(regExp)! };
}

/** Fills the element of a group, or for group 0 of the match, with its text and the groups in it. */
function fill(
  element: ConstructedNode,
  group: number,
  match: RegExpExecArray,
  subgroups: Regex['subgroups'],
): ConstructedNode {
  const spans = match.indices!;
  const [from, to] = spans[group];
  let position = from;
  // In a repetition, groups need not have matched in the order of their numbers.
  for (const inner of subgroups[group].filter((each) => spans[each]).sort((a, b) => spans[a][0] - spans[b][0])) {
    element.appendText(match.input.slice(position, spans[inner][0]));
    const child = resultElement('group');
    setAttribute(child, 'nr', String(inner));
    element.append(fill(child, inner, match, subgroups));
    position = spans[inner][1];
  }
  element.appendText(match.input.slice(position, to));
  return element;
}

function analyze(text: string, regex: Regex): ConstructedNode {
  const result = declareResultNamespace(resultElement('analyze-string-result'));
  const addNonMatch = (between: string): void => {
    if (between === '') return;
    const element = resultElement('non-match');
    element.appendText(between);
    result.append(element);
  };
  const rest = scanMatches(text, indexing(regex), (before, match) => {
    addNonMatch(before);
    result.append(fill(resultElement('match'), 0, match, regex.subgroups));
  });
  addNonMatch(rest);
  return result;
}

export const ANALYZE_STRING: Library = {
  'volatile fn:analyze-string(xs:string?, xs:string, [xs:string]) as element()': ([text, pattern, flags]) => [
    analyze(textOf(text), nonEmptyRegex(textOf(pattern), textOf(flags))),
  ],
};
