/** Numbers, samples and explanations as every view words them. */
import type { Cardinality } from './summary.js';

export type PathKindName = 'element' | 'attribute' | 'text' | 'comment' | 'processing-instruction';

export const CARDINALITY_MEANINGS: readonly (readonly [Cardinality, string])[] = [
  ['1', 'exactly one'],
  ['?', 'at most one'],
  ['+', 'one or more'],
  ['*', 'any number'],
];

/** At most `length` characters on one line, without those that would steer a terminal or reorder its text. */
export function abridge(text: string, length: number): string {
  const line = text
    .trim()
    .slice(0, 16 * length)
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, '\ufffd');
  if (line.length <= length) return line;
  const characters = Array.from(line);
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : line;
}
