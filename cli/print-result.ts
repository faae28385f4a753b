/** Prints a query's result, and if it found nothing, why that may be. */
import type { Database, OutputOptions, QueryOptions } from '../index.js';
import { showHints } from './terminal/messages.js';
import { writeOutput } from './output.js';
import { withProgress } from './terminal/progress.js';

/** What `string()`, `count()` and `exists()` make of nothing. */
const NOTHING = /^(|0|false)$/;

/** Returns the number of items. */
export async function printResult(
  db: Database,
  text: string,
  options: QueryOptions,
  { file, ...output }: OutputOptions & { readonly file?: string },
): Promise<number> {
  let items = 0;
  let start = '';
  async function* lines(onQueryProgress: QueryOptions['onQueryProgress']): AsyncGenerator<Buffer | string> {
    const result = db.query(text, { ...options, onQueryProgress });
    for await (const chunk of result.chunks(output)) {
      if (start.length < 8) start += chunk.toString('latin1', 0, 8);
      yield chunk;
    }
    items = result.itemsRead;
    if (items > 0 || start !== '') yield '\n';
  }
  await writeOutput(withProgress(file, lines), file);
  const empty = items === 0 || (items === 1 && NOTHING.test(start));
  if (empty && options.limit !== 0) showHints(await db.hints(text, options));
  return items;
}
