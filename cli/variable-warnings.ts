/** `--var` gives untyped text. In two places a number given that way is quietly not used as one. */
import type { QueryFlags } from './flags.js';
import { warn } from './terminal/messages.js';

/** A step that ends a path, and not a variable or a number. */
const STEP = String.raw`(?:(?<![\w$.:-])(?:[A-Za-z_][\w.:-]*|\.)|text\(\))`;

export function warnOfNumbersAsText(query: string, { var: variables = [], xpath1 }: QueryFlags): void {
  for (const [given, value] of variables) {
    const name = given.replace(/^\$/, '');
    if (!/^-?\d+(\.\d+)?$/.test(value) || !/^[\w-]+$/.test(name)) continue;
    const variable = String.raw`\$${name}(?![\w.-])`;
    const has = (pattern: string): boolean => new RegExp(pattern).test(query);
    if (has(String.raw`(?:declare\s+variable|for|let)\s+${variable}`)) continue;
    if (has(String.raw`[\w)\]]\[\s*${variable}\s*\]`)) {
      warn(`$${name} is text, so [$${name}] keeps every item. For a position, write [number($${name})].`);
    } else if (
      !xpath1 &&
      has(String.raw`${STEP}(?:\s+[<>]=?\s+|(?:<=?|>=?))${variable}\s*(?:$|[\])]|[a-z]+\b(?<!div|mod))`)
    ) {
      warn(`$${name} is compared with a node as text, where "9" is above "10". For numbers, write number($${name}).`);
    }
  }
}
