/** A file goes into a store in memory, and is printed from there with its edits. Nothing is committed. */
import { isAddress } from '../../basics/addresses.js';
import { QUESTION_BUDGET } from '../../basics/question-budget.js';
import { TwigError } from '../../errors.js';
import { EditedPrinter } from '../../reconstruct/edits/edited-printer.js';
import type { Source as StoreSource } from '../../store/load/options.js';
import { Store } from '../../store/store.js';
import { checkArgument, STRING, toSources } from '../arguments.js';
import { Connection } from '../connection.js';
import { findHints } from '../inspect/guidance.js';
import { publicReport } from '../load-report.js';
import { optionsOf, readOptions } from '../options.js';
import { oneByOne, toStream, toText } from '../reading/delivery.js';
import type { Reading } from '../reading/reading.js';
import type { Source } from '../types/load.js';
import type { EditedDocument, EditOptions } from '../types/update.js';
import { checkEncodable, converterTo, readFileForm, type FileForm } from './file-form.js';
import { evaluateUpdate } from './pending.js';

/** Printing reads everything once, so it gains nothing from keeping blocks. */
const CACHE_BYTES = 32 * 2 ** 20;

export async function editFile(given: Source, text: string, givenOptions: EditOptions): Promise<EditedDocument> {
  checkArgument('The query', text, STRING);
  const options = readOptions('edit()', givenOptions);
  const [source, ...others] = toSources(given);
  if (others.length > 0 || (typeof source === 'string' && isAddress(source))) throw notOneFile();

  const { start, whole } =
    typeof source === 'string' ? { start: { path: source }, whole: source } : readableTwice(source);
  const store = await Store.open(undefined, {
    memoryBudget: options.memoryBudget ?? QUESTION_BUDGET,
    cacheSize: CACHE_BYTES,
  });
  const connection = new Connection(store);
  try {
    const loading = optionsOf('load()', options);
    const form = await readFileForm(start, loading);
    const report = await store.load([whole], loading);
    if (report.documents !== 1) throw notOneFile();
    const queryOptions = optionsOf('update()', options);
    const { changed, hints } = await connection.read('update()', queryOptions, async (reading) => {
      const changed = await evaluateUpdate(reading, text, queryOptions);
      checkEncodable(changed, form);
      // The edits are of this snapshot's nodes, so it must outlive the reading.
      reading.keepSnapshot();
      return { changed, hints: changed.length > 0 ? [] : await findHints(reading, text, queryOptions) };
    });

    async function* print(reading: Reading, convert: (chunk: Buffer) => Buffer): AsyncGenerator<Buffer[]> {
      const { document, edits } = changed[0] ?? { document: reading.snapshot.node(0, 0), edits: [] };
      for (const chunks of new EditedPrinter(document.snapshot).chunks(document, edits, form)) {
        await reading.pause();
        yield chunks.map(convert);
      }
      yield [convert(Buffer.alloc(0))];
    }
    const chunksAs = (as: FileForm): AsyncIterable<Buffer[]> =>
      connection.stream('update()', queryOptions, (reading) => print(reading, converterTo(as)));
    return {
      changed: changed.length > 0,
      hints,
      warnings: report.warnings,
      repairs: publicReport(report).repairs,
      text: () => toText(chunksAs({ ...form, encoding: 'UTF-8', hasByteOrderMark: false })),
      stream: () => toStream(oneByOne(chunksAs(form))),
      close: () => connection.close(),
      [Symbol.asyncDispose]: () => connection.close(),
    };
  } catch (error) {
    await connection.close();
    throw error;
  }
}

function notOneFile(): TwigError {
  return new TwigError(
    'INVALID_ARGUMENT',
    'Only one local XML document can be edited at a time. Load several into a store, and update that.',
  );
}

type Named = Exclude<StoreSource, string>;

/** `start` may be read any number of times, each time in part. Then `whole` is read once. */
function readableTwice(source: Named): { start: Named; whole: Named } {
  const { name, content } = source;
  if (typeof content === 'string' || content instanceof Uint8Array) return { start: source, whole: source };
  const rest = (async function* () {
    yield* content;
  })();
  const seen: (string | Uint8Array)[] = [];
  async function* again(remembers: boolean): AsyncGenerator<string | Uint8Array> {
    yield* remembers ? seen.slice() : seen.splice(0);
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      // The source may use its buffer again.
      if (remembers) seen.push(next.value instanceof Uint8Array ? new Uint8Array(next.value) : next.value);
      yield next.value;
    }
  }
  return {
    start: { name, content: { [Symbol.asyncIterator]: () => again(true) } },
    whole: { name, content: again(false) },
  };
}
