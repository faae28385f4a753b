/** Divides a load's documents into jobs: batches of small ones, and the partial trees of large ones. */
import { cutDocument } from '../../xml/cut-document.js';
import { cutRange } from '../../xml/cutting/ranges.js';
import { DEFAULT_CHUNK_SIZE, type GrowthMeter, type InputOptions, type WholeInput } from '../../xml/options.js';
import { randomInputOf } from './inputs/input-file.js';
import type { SourceDocument } from './inputs/sources.js';
import { failureOf, type Failure, type Job } from './job.js';

/** What opening a document costs, in bytes of XML that take as long. It also bounds the documents of a batch. */
export const DOCUMENT_WEIGHT = 256;
/** Enough for the segments of a group, which are all freed at once. */
const MAX_SPARES = 48;

/** A job, and what the main thread must remember about it. */
export interface LoadTask {
  /** A failure if the document could not be cut. */
  readonly work: Job | Failure;
  readonly documents: readonly SourceDocument[];
  /** For a partial tree: the input of its document that has been read. */
  readonly consumed: number | null;
  /** Its documents end with it. */
  readonly last: boolean;
  /** For partial trees: what decompression has added to their document. */
  readonly growth?: GrowthMeter;
}

/** The division depends on the input alone, never on threads or timing. */
export class TaskSource {
  readonly #options: InputOptions;
  readonly #givenUp: ReadonlySet<SourceDocument>;
  readonly #spares: ArrayBuffer[] = [];

  /** A large document is cut no further once it is in `givenUp`. */
  constructor(options: InputOptions, givenUp: ReadonlySet<SourceDocument>) {
    this.#options = options;
    this.#givenUp = givenUp;
  }

  async *tasks(documents: readonly SourceDocument[]): AsyncGenerator<LoadTask, void> {
    const chunkSize = this.#options.chunkSize ?? DEFAULT_CHUNK_SIZE;
    let batch: SourceDocument[] = [];
    let weight = 0;
    const isAlone = (document: SourceDocument): boolean =>
      document.weight > chunkSize || document.range !== undefined || document.failure !== undefined;
    const flush = (): Promise<LoadTask> => {
      const task = batchTask(batch);
      [batch, weight] = [[], 0];
      return task;
    };
    for (const source of documents) {
      // A stream may keep us waiting.
      if (source.members && batch.length > 0 && source.bytes === null) yield await flush();
      for await (const document of (source.members && (await source.members())) ?? [source]) {
        if (batch.length > 0 && (isAlone(document) || weight >= chunkSize)) yield await flush();
        if (isAlone(document)) {
          yield* this.#treeTasks(document);
        } else {
          batch.push(document);
          weight += document.weight + DOCUMENT_WEIGHT;
        }
      }
    }
    if (batch.length > 0) yield await flush();
  }

  /** Takes a buffer that nobody needs any more, to hold a later partial tree. */
  recycle(buffer: ArrayBuffer): void {
    const suits = buffer.byteLength >= (this.#options.chunkSize ?? DEFAULT_CHUNK_SIZE);
    if (suits && this.#spares.length < MAX_SPARES && buffer.byteLength <= 2 * DEFAULT_CHUNK_SIZE)
      this.#spares.push(buffer);
  }

  async *#treeTasks(document: SourceDocument): AsyncGenerator<LoadTask, void> {
    const { name, input, file, range } = document;
    const documents = [document];
    const growth = { bytes: 0 };
    try {
      if (document.failure) throw document.failure;
      const trees = range
        ? cutRange(randomInputOf(file!), range, this.#options, this.#spares)
        : cutDocument({ ...input, growth }, this.#options, this.#spares);
      for await (const tree of trees) {
        yield {
          work: { kind: 'tree', name, tree },
          documents,
          consumed: tree.consumed,
          last: tree.last || tree.endsRange,
          growth,
        };
        if (this.#givenUp.has(document)) return;
      }
    } catch (error) {
      yield { work: { ...failureOf(error, 0), cause: (error as Error).cause }, documents, consumed: 0, last: true };
    }
  }
}

async function batchTask(documents: readonly SourceDocument[]): Promise<LoadTask> {
  const names = documents.map(({ name }) => name);
  const inputs = inOneBuffer(await Promise.all(documents.map(wholeInputOf)));
  return { work: { kind: 'batch', names, inputs }, documents, consumed: null, last: true };
}

/** A job reads a file itself, but not an object in S3. */
function wholeInputOf({ input, file }: SourceDocument): WholeInput | Promise<WholeInput> {
  if (file === undefined || 'path' in input) return input as WholeInput;
  return randomInputOf(file)
    .read(0, file.bytes)
    .then((content) => ({ name: input.name, content }));
}

/** Sending a view to a worker copies all of the buffer behind it, and many small buffers are slow to send. */
function inOneBuffer(inputs: WholeInput[]): WholeInput[] {
  const bytesOf = (input: WholeInput): Uint8Array | undefined =>
    'content' in input && typeof input.content !== 'string' ? input.content : undefined;
  const all = Buffer.allocUnsafeSlow(inputs.reduce((sum, input) => sum + (bytesOf(input)?.length ?? 0), 0));
  let at = 0;
  return inputs.map((input) => {
    const bytes = bytesOf(input);
    if (bytes === undefined) return input;
    all.set(bytes, at);
    return { ...input, content: all.subarray(at, (at += bytes.length)) };
  });
}
