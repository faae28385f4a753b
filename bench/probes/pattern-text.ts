/** Tree patterns written as paths, in which a branch opens with its edge too: `//a[/@b][//c]/*`. */
import type { PatternNode } from '../../summary/patterns/pattern.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';

export function parsePattern(text: string): PatternNode {
  const step = /(\/\/?)(@?)([\w*]+)/y;
  let at = 0;
  const parse = (inBranch: boolean): PatternNode => {
    step.lastIndex = at;
    const match = step.exec(text);
    if (!match) throw new Error(`Expected a step at offset ${at} of ${text}.`);
    at = step.lastIndex;
    const [, edge, attribute, name] = match;
    const children: PatternNode[] = [];
    while (text[at] === '[') {
      at++;
      children.push(parse(true));
      at++;
    }
    const isLast = text[at] !== '/';
    if (!isLast) children.push(parse(inBranch));
    return {
      test: { kind: attribute ? ATTRIBUTE : ELEMENT, uri: null, local: name === '*' ? null : name },
      axis: edge === '/' ? 'child' : 'descendant',
      optional: false,
      role: inBranch ? 'existential' : isLast ? 'returned' : 'for',
      hasPredicate: false,
      children,
    };
  };
  return parse(false);
}
