import type { PatternNode } from '../../summary/patterns/pattern.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';

/**
 * A pattern node from a step such as `//item`, `/@id` or `/*`, and flags after a space:
 * `r` returned, `e` existential (`for` otherwise), `?` optional, `=` has a predicate.
 */
export function node(notation: string, ...children: PatternNode[]): PatternNode {
  const [step, flags = ''] = notation.split(' ');
  const name = step.replace(/^\/+@?/, '');
  const kind = name === 'node()' ? null : name === 'text()' ? TEXT : step.includes('@') ? ATTRIBUTE : ELEMENT;
  return {
    test: { kind, uri: null, local: /^\w+$/.test(name) ? name : null },
    axis: step.startsWith('//') ? 'descendant' : 'child',
    optional: flags.includes('?'),
    role: flags.includes('r') ? 'returned' : flags.includes('e') ? 'existential' : 'for',
    hasPredicate: flags.includes('='),
    children,
  };
}
