/** The size of a result that was cut, found without printing the rest. */
import { counted } from '../../basics/counted.js';
import { TwigError, type Database, type QueryOptions } from '../../index.js';

/** The prompt is worth more than a total that takes longer. */
const PATIENCE_MILLISECONDS = 3000;
const MOST_PROLOGS_TRIED = 20;

/** Null if that takes too long, or fails. */
export async function countItems(db: Database, text: string, options: QueryOptions): Promise<number | null> {
  // The prolog ends at the last semicolon that is not in a string, a comment or markup.
  const ends = Array.from(text.matchAll(/;/g), ({ index }) => index + 1).reverse();
  for (const end of [0, ...ends.slice(0, MOST_PROLOGS_TRIED)]) {
    try {
      const counting = `${text.slice(0, end)}count((${text.slice(end)}\n))`;
      const [count] = await db
        .query(counting, { ...options, limit: undefined, timeout: PATIENCE_MILLISECONDS })
        .values();
      return typeof count === 'number' ? count : null;
    } catch (error) {
      if (!(error instanceof TwigError) || options.signal?.aborted) throw error;
      if (error.code !== 'XPST0003') break;
    }
  }
  return null;
}

export function describeTotal(total: number | null, seen: number, noun: string): string {
  return total === null ? `at least ${counted(seen, noun)}` : counted(total, noun);
}
