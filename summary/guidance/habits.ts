/**
 * Mends the syntax that people bring from SQL and JavaScript. Only the place where the parser gave up is looked at, so
 * strings, comments and markup are never touched, and a correction counts only if the whole query then compiles.
 */
import { TwigError } from '../../errors.js';

interface Habit {
  /** Matches from the place of the error, and may look behind it. */
  readonly at: RegExp;
  /** What must stand right before that place, and is replaced too. */
  readonly after?: RegExp;
  readonly mend: (written: string) => string;
  readonly reason: string;
}

const MOST_CORRECTIONS = 20;
const KEYWORDS = 'and|or|div|mod|where|return|order\\s+by|group\\s+by|by|in|ascending|descending';

const HABITS: readonly Habit[] = [
  { after: /[^!=<>]?(?<![!<>])(=)$/, at: /^==?/, mend: () => '=', reason: 'Equality is written with one =.' },
  { after: /(!=)$/, at: /^=/, mend: () => '!=', reason: 'Inequality is written !=.' },
  { after: /(<)$/, at: /^>/, mend: () => '!=', reason: 'Inequality is written !=.' },
  { after: /(\s*)$/, at: /^&&\s*/, mend: () => ' and ', reason: '&& is written and.' },
  { at: /^desc\b/i, mend: () => 'descending', reason: 'The directions of order by are ascending and descending.' },
  { at: /^asc\b/i, mend: () => 'ascending', reason: 'The directions of order by are ascending and descending.' },
  {
    at: new RegExp(`^(?:${KEYWORDS})\\b`, 'i'),
    mend: (written) => written.toLowerCase(),
    reason: 'Keywords are in lower case.',
  },
  { after: /(\s*)$/, at: /^;[\s;]*$/, mend: () => '', reason: 'A query does not end in a semicolon.' },
  {
    after: /=\s*(\p{L}[\p{L}\p{N}._-]*\s+)$/u,
    at: /^[\p{L}\p{N}][\p{L}\p{N} ._-]*?(?=\s*\]|\s+(?:and|or|return|order)\s)/u,
    mend: (written) => `"${written}"`,
    reason: 'Text needs quotes.',
  },
];

export interface Correction {
  readonly query: string;
  readonly reasons: readonly string[];
}

/** Null if the query compiles as it is, or has a fault that is no known habit. */
export function correctHabits(text: string, compile: (text: string) => unknown): Correction | null {
  const reasons = new Set<string>();
  let query = text.replace(/\r\n?/g, '\n');
  for (let round = 0; round <= MOST_CORRECTIONS; round++) {
    try {
      compile(query);
      return round === 0 ? null : { query, reasons: [...reasons] };
    } catch (error) {
      if (!(error instanceof TwigError) || error.code !== 'XPST0003' || error.file !== undefined) return null;
      const step = mendAt(query, offsetOf(query, error));
      if (!step) return null;
      query = step.query;
      reasons.add(step.reason);
    }
  }
  return null;
}

function offsetOf(text: string, { line = 1, column = 1 }: TwigError): number {
  const lines = text.split('\n', line);
  const last = Array.from(lines.pop()!).slice(0, column - 1);
  return [...lines, last.join('')].join('\n').length;
}

function mendAt(text: string, offset: number): { query: string; reason: string } | null {
  const [before, rest] = [text.slice(Math.max(0, offset - 200), offset), text.slice(offset)];
  for (const { at, after, mend, reason } of HABITS) {
    const left = after ? after.exec(before)?.[1] : '';
    const right = at.exec(rest)?.[0];
    if (left === undefined || right === undefined || mend(left + right) === left + right) continue;
    return { query: text.slice(0, offset - left.length) + mend(left + right) + rest.slice(right.length), reason };
  }
  return null;
}
