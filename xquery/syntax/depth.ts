/** The bound on a syntax tree's depth, which lets the parser and all later passes recurse safely. */
import type { TwigError } from '../../errors.js';
import type { AxisStep, Expr } from './ast.js';
import { childrenOf } from './children.js';
import type { Scanner } from './scanner.js';

export const MAX_DEPTH = 400;
/** A plan nests the steps of a path and their predicates, but more lightly than other operators. */
export const MAX_STEPS = 1000;

export function tooDeep(scanner: Scanner, offset: number): TwigError {
  const message = `The query nests more than ${MAX_DEPTH} levels deep, or ${MAX_STEPS} steps.`;
  return scanner.error('XPDY0130', `${message} Flatten it, or move parts into functions.`, offset);
}

/**
 * The parser's own count misses what it builds in loops, such as `1 + 1 + …`. No level takes less than a
 * character, so a short query needs no look.
 */
export function checkDepth(root: Expr, scanner: Scanner): void {
  if (scanner.source.text.length <= MAX_DEPTH) return;
  const pending: [Expr | AxisStep, number][] = [[root, 1]];
  for (let entry = pending.pop(); entry; entry = pending.pop()) {
    const [node, depth] = entry;
    if (depth > MAX_DEPTH) throw tooDeep(scanner, node.offset);
    const children = childrenOf(node);
    const below = depth + levelsOf(node, children.length);
    for (const child of children) pending.push([child, below]);
  }
}

/** Each clause, step and predicate runs inside the one before it. */
function levelsOf(node: Expr | AxisStep, operands: number): number {
  if (node.kind === 'flwor') return node.clauses.length;
  const isChain = node.kind === 'path' || node.kind === 'step' || node.kind === 'filter';
  return isChain ? Math.max(1, (operands * MAX_DEPTH) / MAX_STEPS) : 1;
}
