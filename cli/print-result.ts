/** Prints a query's result, and if it found nothing, why that may be. */
import type { Database, OutputOptions, QueryOptions } from '../index.js';
import { showHints } from './terminal/messages.js';
import { writeOutput } from './output.js';

/** What `string()`, `count()` and `exists()` make of nothing. */
const NOTHING = /^(|0|false)$/;

/** Returns the number of items. */
export async function printResult(
  db: Database,
  text: string,
  options: QueryOptions,
  { file, ...output }: OutputOptions & { readonly file?: string },
): Promise<number> {
  const result = db.query(text, options);
  let start = '';
  async function* lines(): AsyncGenerator<Buffer | string> {
    for await (const chunk of result.chunks(output)) {
      if (start.length < 8) start += chunk.toString('latin1', 0, 8);
      yield chunk;
    }
    if (result.itemsRead > 0 || start !== '') yield '\n';
  }
  await writeOutput(lines(), file);
  const empty = result.itemsRead === 0 || (result.itemsRead === 1 && NOTHING.test(start));
  if (empty && options.limit !== 0) showHints(await db.hints(text, options));
  return result.itemsRead;
}
