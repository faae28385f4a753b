/** Prints a query's result, and if it found nothing, why that may be. */
import { counted } from '../../basics/counted.js';
import type { OptionNamer } from '../../basics/hints.js';
import type { Database, MixedContent, OutputOptions, QueryOptions, Result, Serialization } from '../../index.js';
import { finalNewline } from './declared-output.js';
import { writeOutput, type Target } from '../output.js';
import { isTerminal, syntaxOf } from '../terminal/display.js';
import { showHints, warn } from '../terminal/messages.js';
import { withProgress } from '../terminal/progress.js';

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

interface Printing extends OutputOptions, Target {
  readonly declared: Serialization | null;
  readonly nameOption?: OptionNamer;
}

/** Returns how many items there are, in words. */
export async function printResult(
  db: Database,
  text: string,
  options: QueryOptions,
  { file, append, declared, nameOption, ...output }: Printing,
): Promise<string> {
  const ownMethod = output.format ? undefined : declared?.method;
  const indentsByDefault = !ownMethod && output.format !== 'jsonl' && isTerminal(file);
  const indent = output.indent ?? (indentsByDefault || undefined);

  let result!: Result;
  let start = '';
  let isWhole = false;
  async function* lines(onQueryProgress: QueryOptions['onQueryProgress']): AsyncGenerator<Buffer | string> {
    result = db.query(text, { ...options, onQueryProgress });
    let last: Buffer = Buffer.alloc(0);
    for await (const chunk of result.chunks({ ...output, indent })) {
      last = chunk;
      if (start.length < 8) start += chunk.toString('latin1', 0, 8);
      yield chunk;
    }
    isWhole = true;
    if (declared && ownMethod) yield finalNewline(declared, last);
    else if (result.itemsRead > 0 || start !== '') yield '\n';
  }

  let all: string | undefined;
  async function total(isRead: boolean): Promise<string> {
    const { countItems, describeTotal } = await import('../screen/totals.js');
    const count = isRead ? result.itemsRead : await countItems(db, text, options);
    return (all = describeTotal(count, result.itemsRead, 'item'));
  }
  const syntax = syntaxOf(ownMethod ?? output.format ?? 'xml');
  await writeOutput(withProgress(file, lines), file, { syntax, cut: options.limit === undefined, total, append });
  tellOfMixedContent(result.mixedContent);

  const items = result.itemsRead;
  const empty = items === 0 || (items === 1 && NOTHING.test(start));
  if ((empty && options.limit !== 0) || SORTS.test(text)) {
    showHints(
      (await db.hints(text, options)).filter(({ evenIfFound }) => empty || evenIfFound),
      nameOption,
    );
  }
  // A pager may have been left before the end.
  return all ?? `${isWhole ? '' : 'at least '}${counted(items, 'item')}`;
}
