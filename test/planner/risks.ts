/**
 * Marks for the parts of a random query that may raise an error.
 *
 * XQuery lets a plan skip an error only where the result does not depend on the failing expression (3.1, section
 * 2.3.4). So a result that skips errors must also be the result of the query in which those expressions give some
 * value in place of their error, whatever the value. The marks say where to put such values.
 */

const FALLBACKS = {
  integer: ['0', '77'],
  number: ['0e0', '77e0'],
  text: ["''", "'77'"],
  boolean: ['false()', 'true()'],
} as const;

/** Marks an expression that gives one value of this type unless it fails. */
export function mayFail(type: keyof typeof FALLBACKS, expression: string): string {
  return `«${type}¦${expression}»`;
}

/** Marks a general comparison. It may fail on one pair of values, and still be true because of another. */
export function mayFailToCompare(left: string, operator: string, right: string): string {
  return `«pairs¦${left}¦${operator}¦${right}»`;
}

function resolve(marked: string, write: (type: string, parts: string[]) => string): string {
  let query = marked;
  while (query.includes('«')) {
    const resolved = query.replace(/«([^«»]*)»/g, (_, inside: string) => {
      const [type, ...parts] = inside.split('¦');
      return write(type, parts);
    });
    if (resolved === query) break;
    query = resolved;
  }
  return query;
}

/** The query as it is run. */
export function unmarked(marked: string): string {
  return resolve(marked, (_, parts) => parts.join(' '));
}

/** Two versions of the query, whose marked expressions give different values in place of their errors. */
export function repairs(marked: string): string[] {
  return [0, 1].map((version) =>
    resolve(marked, (type, [first, operator, right]) => {
      if (type !== 'pairs') {
        return `(try { ${first} } catch * { ${FALLBACKS[type as keyof typeof FALLBACKS][version]} })`;
      }
      const pair = `try { $left ${operator} $right } catch * { ${FALLBACKS.boolean[version]} }`;
      return `(some $left in data(${first}), $right in data(${right}) satisfies ${pair})`;
    }),
  );
}
