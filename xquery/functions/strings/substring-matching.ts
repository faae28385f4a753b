/** Functions based on substring matching (Functions and Operators 3.1, section 5.5). */
import type { Anchor, Span } from '../../operators/collations/contract.js';
import { booleanResult, collationOf, stringResult, textOf } from '../arguments.js';
import type { Library, WithKernel } from '../definition.js';

function testing(anchor: Anchor, kernel: (text: string, part: string) => boolean): WithKernel {
  return {
    kernel,
    collated: true,
    general: ([text, part, uri], context) =>
      booleanResult(collationOf(uri, context).find(textOf(text), textOf(part), anchor) !== null),
  };
}

/** `cut` gives what is left of the text beside a match. */
function cutting(cut: (text: string, match: Span) => string): WithKernel {
  return {
    kernel: (text: string, part: string) => {
      const from = text.indexOf(part);
      return from < 0 ? '' : cut(text, [from, from + part.length]);
    },
    collated: true,
    general: ([text, part, uri], context) => {
      const match = collationOf(uri, context).find(textOf(text), textOf(part), 'anywhere');
      return stringResult(match ? cut(textOf(text), match) : '');
    },
  };
}

export const SUBSTRING_MATCHING: Library = {
  'fn:contains(xs:string?, xs:string?, [xs:string]) as xs:boolean': testing('anywhere', (text, part) =>
    text.includes(part),
  ),
  'fn:starts-with(xs:string?, xs:string?, [xs:string]) as xs:boolean': testing('start', (text, part) =>
    text.startsWith(part),
  ),
  'fn:ends-with(xs:string?, xs:string?, [xs:string]) as xs:boolean': testing('end', (text, part) =>
    text.endsWith(part),
  ),
  'fn:substring-before(xs:string?, xs:string?, [xs:string]) as xs:string': cutting((text, match) =>
    text.slice(0, match[0]),
  ),
  'fn:substring-after(xs:string?, xs:string?, [xs:string]) as xs:string': cutting((text, match) =>
    text.slice(match[1]),
  ),
};
