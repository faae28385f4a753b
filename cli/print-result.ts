/** Prints a query's result, and if it found nothing, why that may be. */
import { counted } from '../basics/counted.js';
import type { Database, MixedContent, OutputOptions, QueryOptions, Serialization } from '../index.js';
import { finalNewline } from './declared-output.js';
import { writeOutput } from './output.js';
import { showHints, warn } from './terminal/messages.js';
import { withProgress } from './terminal/progress.js';

/** What `string()`, `count()` and `exists()` make of nothing. */
const NOTHING = /^(|0|false)$/;
/** No other query can get a hint when it has found something. */
const SORTS = /\border\s+by\b/;

function tellOfMixedContent({ split, withoutAttributes }: MixedContent): void {
  if (split > 0) {
    const message = `JSON has taken apart the mixed content of ${counted(split, 'element')}. --mixed text or --mixed xml keeps it in one string.`;
    showHints([{ message }]);
  }
  if (withoutAttributes > 0)
    warn(`--mixed has left out the attributes of ${counted(withoutAttributes, 'element')}. "twigdb table" keeps both.`);
}

/** Returns the number of items. */
export async function printResult(
  db: Database,
  text: string,
  options: QueryOptions,
  { file, declared, ...output }: OutputOptions & { readonly file?: string; readonly declared: Serialization | null },
): Promise<number> {
  let items = 0;
  let start = '';
  let mixed!: MixedContent;
  async function* lines(onQueryProgress: QueryOptions['onQueryProgress']): AsyncGenerator<Buffer | string> {
    const result = db.query(text, { ...options, onQueryProgress });
    let last: Buffer = Buffer.alloc(0);
    for await (const chunk of result.chunks(output)) {
      last = chunk;
      if (start.length < 8) start += chunk.toString('latin1', 0, 8);
      yield chunk;
    }
    items = result.itemsRead;
    mixed = result.mixedContent;
    if (declared && !output.format) yield finalNewline(declared, last);
    else if (items > 0 || start !== '') yield '\n';
  }
  await writeOutput(withProgress(file, lines), file);
  tellOfMixedContent(mixed);
  const empty = items === 0 || (items === 1 && NOTHING.test(start));
  if ((empty && options.limit !== 0) || SORTS.test(text)) {
    showHints((await db.hints(text, options)).filter(({ evenIfFound }) => empty || evenIfFound));
  }
  return items;
}
