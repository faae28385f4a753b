/** The bound on a syntax tree's depth, which lets the parser and all later passes recurse safely. */
import { TwigError } from '../../errors.js';
import type { AxisStep, Expr } from './ast.js';
import { childrenOf } from './children.js';
import { locate } from './locate.js';

export const MAX_DEPTH = 400;

export function tooDeep(text: string, offset: number): TwigError {
  const message = `The query nests more than ${MAX_DEPTH} levels deep. Flatten it, or move parts into functions.`;
  return new TwigError('XPDY0130', message, locate(text, offset));
}

/**
 * The parser's own count misses what it builds in loops, such as `1 + 1 + …`. A FLWOR counts once a clause, since
 * each runs inside the one before. No level takes less than a character, so a short query needs no look.
 */
export function checkDepth(root: Expr, text: string): void {
  if (text.length <= MAX_DEPTH) return;
  const pending: [Expr | AxisStep, number][] = [[root, 1]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [node, depth] = entry;
    if (depth > MAX_DEPTH) throw tooDeep(text, node.offset);
    const below = depth + (node.kind === 'flwor' ? node.clauses.length : 1);
    for (const child of childrenOf(node)) pending.push([child, below]);
  }
}
