/** A load whose shares are parsed and written by workers. The coordinator deals them out, and merges what comes back. */
import path from 'node:path';
import { isS3 } from '../../basics/addresses.js';
import { TwigError } from '../../errors.js';
import { type InputFile, randomInputOf } from '../../store/load/inputs/input-file.js';
import type { SourceDocument } from '../../store/load/inputs/sources.js';
import { isFaultOfDocument } from '../../store/load/ledger.js';
import { documentsToLoad, type LoadOutcome, type LoadTarget } from '../../store/load/load.js';
import type { LoadOptions, Source } from '../../store/load/options.js';
import { DOCUMENT_WEIGHT } from '../../store/load/tasks.js';
import { readHead } from '../../xml/cutting/ranges.js';
import { DEFAULT_CHUNK_SIZE } from '../../xml/options.js';
import type { Dispatcher } from '../dispatcher.js';
import type { ShareOptions } from '../jobs.js';
import { Merger } from './merger.js';
import { planRanges, type Scanner } from './range-plan.js';
import { loadShare, type Share } from '../share.js';
import { revivedError, plainError } from '../../store/plain-error.js';

/** A share is so many segments of XML, which fill about one group. */
const CHUNKS_PER_SHARE = 20;
/** Each worker has so many shares waiting. */
const SHARES_AHEAD = 3;

interface Dealt {
  readonly documents: readonly SourceDocument[];
  /** For what only this machine can read, it does the work. */
  result(): Promise<Share>;
}

export async function loadOnWorkers(
  sources: Source | readonly Source[],
  options: LoadOptions,
  target: LoadTarget,
  dispatcher: Dispatcher,
): Promise<LoadOutcome> {
  const { documents, warnings } = await documentsToLoad(sources, options, target);
  const merger = new Merger(target, target.shared!, warnings);
  const dealer = new Dealer(dispatcher, options, target);
  const total = documents.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
  const waiting: Dealt[] = [];
  let bytes = 0;

  const mergeNext = async (): Promise<void> => {
    const dealt = waiting.shift()!;
    const [first] = dealt.documents;
    if (first.range && dealer.givenUp.has(first.name)) return;
    try {
      const share = await dealt.result();
      await (first.range ? merger.addRange(share, first) : merger.addDocuments(share));
    } catch (error) {
      const isSkipped =
        options.skipBad && first.range && error instanceof TwigError && error.file && isFaultOfDocument(error);
      if (!isSkipped) throw error;
      merger.skip({ name: first.name, error });
      dealer.givenUp.add(first.name);
    }
    for (const { range, bytes: size } of dealt.documents) bytes += range ? range.end - range.start : (size ?? 0);
    options.onProgress?.({
      bytes,
      totalBytes: Number.isNaN(total) ? undefined : total,
      documents: merger.documents.length + merger.skipped.length,
      totalDocuments: documents.length,
    });
  };
  for await (const dealt of dealer.deal(documents)) {
    waiting.push(dealt);
    while (waiting.length > dispatcher.workers * SHARES_AHEAD) await mergeNext();
  }
  while (waiting.length > 0) await mergeNext();
  return merger.outcome(dispatcher.workers);
}

class Dealer {
  /** The names of large documents that have failed. */
  readonly givenUp = new Set<string>();
  readonly #shareBytes: number;
  readonly #shareOptions: ShareOptions;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly options: LoadOptions,
    private readonly target: LoadTarget,
  ) {
    const { repair, encoding, xinclude, stripWhitespace, chunkSize, skipBad, parser } = options;
    const [dtd, entityRoot] = [options.dtd, options.entityRoot].map((file) => file && path.resolve(file));
    this.#shareOptions = { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace, chunkSize, skipBad, parser };
    this.#shareBytes = CHUNKS_PER_SHARE * (chunkSize ?? DEFAULT_CHUNK_SIZE);
  }

  async *deal(documents: readonly SourceDocument[]): AsyncGenerator<Dealt> {
    const weightOf = ({ weight }: SourceDocument): number => weight + DOCUMENT_WEIGHT;
    // A small load is spread over all workers, in shares of at least one segment.
    const even = documents.reduce((sum, each) => sum + (each.file ? weightOf(each) : 0), 0) / this.dispatcher.workers;
    const most = Math.min(this.#shareBytes, Math.max(even, this.#shareBytes / CHUNKS_PER_SHARE));
    let batch: SourceDocument[] = [];
    let weight = 0;
    for (const document of documents) {
      const isLarge = document.file !== undefined && document.file.bytes > 1.5 * most;
      if (batch.length > 0 && (isLarge || weight >= most || !document.file !== !batch[0].file)) {
        yield this.#share(batch);
        [batch, weight] = [[], 0];
      }
      if (isLarge) yield* this.#ranges(document, most);
      else weight += (batch.push(document), weightOf(document));
    }
    if (batch.length > 0) yield this.#share(batch);
  }

  async *#ranges(document: SourceDocument, rangeBytes: number): AsyncGenerator<Dealt> {
    const { dispatcher } = this;
    const file = absolute(document.file!);
    // Whatever is wrong with the start of the file, its worker meets too, and reports in its turn.
    const head = await readHead(randomInputOf(file), this.options).catch(() => null);
    if (head === null) return yield this.#share([document]);
    const scan: Scanner = (order) => dispatcher.submit({ kind: 'scan', file, order });
    for await (const range of planRanges(head, file.bytes, rangeBytes, scan, dispatcher.workers * 2)) {
      if (this.givenUp.has(document.name)) return;
      yield this.#share([{ ...document, range }]);
    }
  }

  #share(documents: SourceDocument[]): Dealt {
    const { address, prefix } = this.target.shared!;
    const [{ file, range }] = documents;
    if (!file)
      return {
        documents,
        result: () => loadShare(documents, { ...this.options, onProgress: undefined }, { address, prefix }),
      };

    const files = documents.map((document) => ({ name: document.name, file: absolute(document.file!) }));
    const options = range ? { ...this.#shareOptions, skipBad: false } : this.#shareOptions;
    const given = new Map(documents.map((document, index) => [files[index].file.location, document.file!.location]));
    const asGiven = <Placed extends { file?: string }>(placed: Placed): Placed => ({
      ...placed,
      file: given.get(placed.file!) ?? placed.file,
    });
    const result = this.dispatcher.submit({ kind: 'load', files, range, options, prefix }).then(
      ({ report, skipped, ...share }): Share => ({
        ...share,
        report: { ...report, warnings: report.warnings.map(asGiven), repairs: report.repairs.map(asGiven) },
        skipped: skipped.map(({ name, error }) => ({ name, error: asGiven(error) })),
      }),
      (error: unknown) => Promise.reject(error instanceof TwigError ? revivedError(asGiven(plainError(error))) : error),
    );
    // A failure is thrown in its turn.
    result.catch(() => {});
    return { documents, result: () => result };
  }
}

function absolute(file: InputFile): InputFile {
  return isS3(file.location) ? file : { ...file, location: path.resolve(file.location) };
}
