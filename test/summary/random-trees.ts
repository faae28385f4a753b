/** Seeded recursive documents and patterns over a tiny alphabet, so that names nest in themselves and edges vary. */
import fc from 'fast-check';
import type { PatternNode } from '../../summary/patterns/pattern.js';
import { node } from './pattern-notation.js';

export interface Tree {
  /** An element's name, `@id` or `text()`. */
  step: string;
  children: Tree[];
}

function trees(depth: number): fc.Arbitrary<Tree> {
  const elements = depth === 0 ? fc.constant([]) : fc.array(trees(depth - 1), { maxLength: 3 });
  return fc
    .tuple(fc.constantFrom('a', 'a', 'b', 'c'), fc.boolean(), fc.boolean(), elements)
    .map(([step, id, text, children]) => ({
      step,
      children: [
        ...(id ? [{ step: '@id', children: [] }] : []),
        ...(text ? [{ step: 'text()', children: [] }] : []),
        ...children,
      ],
    }));
}

export const randomDocuments = fc.array(trees(4), { minLength: 1, maxLength: 2 });

export function toXml({ step, children }: Tree): string {
  if (step === 'text()') return 't';
  const content = children.filter((child) => child.step !== '@id');
  return `<${step}${content.length < children.length ? ' id="1"' : ''}>${content.map(toXml).join('')}</${step}>`;
}

function patterns(depth: number): fc.Arbitrary<PatternNode> {
  return fc
    .tuple(
      fc.constantFrom('/', '//', '//'),
      fc.constantFrom('a', 'a', 'b', '*', '*', 'node()', ...(depth < 2 ? ['c', '@id', 'text()'] : [])),
      fc.constantFrom('', 'e', 'e', 'r'),
      fc.constantFrom('', '', '', '', '?', '='),
      depth === 0 ? fc.constant([]) : fc.array(patterns(depth - 1), { maxLength: 2 }),
    )
    .map(([axis, name, role, flag, children]) => node(`${axis}${name} ${role}${flag}`, ...children));
}

export const randomPattern = patterns(2);
