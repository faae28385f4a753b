/** Functions based on substring matching (Functions and Operators 3.1, section 5.5). */
import { booleanResult, collationOf, stringResult, textOf } from '../arguments.js';
import type { Library, WithKernel } from '../definition.js';

/** `match` gets the collation keys of both strings, whose indexes are also those of `original`. */
function matching(match: (text: string, part: string, original: string) => string | boolean): WithKernel {
  return {
    kernel: (text: string, part: string) => match(text, part, text),
    collated: true,
    general: (args, context) => {
      const collation = collationOf(args[2], context);
      const text = textOf(args[0]);
      const result = match(collation.key(text), collation.key(textOf(args[1])), text);
      return typeof result === 'string' ? stringResult(result) : booleanResult(result);
    },
  };
}

export const SUBSTRING_MATCHING: Library = {
  'fn:contains(xs:string?, xs:string?, [xs:string]) as xs:boolean': matching((text, part) => text.includes(part)),
  'fn:starts-with(xs:string?, xs:string?, [xs:string]) as xs:boolean': matching((text, part) => text.startsWith(part)),
  'fn:ends-with(xs:string?, xs:string?, [xs:string]) as xs:boolean': matching((text, part) => text.endsWith(part)),

  'fn:substring-before(xs:string?, xs:string?, [xs:string]) as xs:string': matching((text, part, original) =>
    original.slice(0, Math.max(text.indexOf(part), 0)),
  ),

  'fn:substring-after(xs:string?, xs:string?, [xs:string]) as xs:string': matching((text, part, original) => {
    const index = text.indexOf(part);
    return index < 0 ? '' : original.slice(index + part.length);
  }),
};
