/** The number of a result's items. It is asked of `count()`, which for a plain path the summary answers with no read. */
import { TwigError, type Database, type QueryOptions } from '../index.js';

export async function totalOf(db: Database, query: string, options: QueryOptions): Promise<number> {
  // This shows a fault in the query's own text, and settles what the count() of XPath 1.0 does not take.
  const start = await db.query(query, { ...options, limit: 2 }).items();
  if (start.length < 2) return start.length;

  // The body starts after the prolog's last semicolon. At any other place, count( is a syntax error.
  const places = Array.from(query.matchAll(/;/g), ({ index }) => index + 1);
  for (const body of [0, ...places.reverse()]) {
    const inner = options.xpath1 ? query.slice(body) : `(${query.slice(body)})`;
    try {
      return Number((await db.query(`${query.slice(0, body)}count(${inner})`, options).values())[0]);
    } catch (error) {
      if (!(error instanceof TwigError && error.code === 'XPST0003')) throw error;
    }
  }
  throw new TwigError('INTERNAL', 'The body of the query was not found.');
}
