/**
 * The load pipeline. The main thread cuts the input into jobs and offers each to the workers; when their queues are
 * full, or there are none, it runs the job itself. Results are taken strictly in order, so the store, and which error
 * is met first, do not depend on the threads. Every queue is bounded, so memory does not depend on the input.
 */
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TwigError } from '../../errors.js';
import type { SummaryBuilder } from '../../summary/builder.js';
import type { SegmentInfo, SegmentSink } from '../segments/segment.js';
import { failedResult, JobRunner, type JobResult, type JobSettings } from './job.js';
import { Ledger, type LoadedDocument } from './ledger.js';
import { Linker } from './linker.js';
import type { LoadOptions, LoadReport, Source } from './options.js';
import { listSources, type SourceDocument } from './sources.js';
import { tasksOf, type LoadTask } from './tasks.js';
import { JOBS_PER_WORKER, WorkerPool } from './worker-pool.js';

/** Below this much XML, starting and warming up a worker takes longer than it saves. */
const PARALLEL_WEIGHT = 8 * 2 ** 20;
const MAX_DEFAULT_THREADS = 8;
const MAX_THREADS = 256;

export interface LoadTarget {
  readonly sink: SegmentSink;
  /** Gains the new nodes. It is of no use after a load that fails. */
  readonly summary: SummaryBuilder;
  readonly nextSegment: number;
  readonly nextPre: number;
  /** Throws if the store cannot take a document of this name. All names are checked before any input is read. */
  checkName(name: string): void;
}

export interface LoadOutcome {
  readonly segments: readonly SegmentInfo[];
  readonly documents: readonly LoadedDocument[];
  readonly nextSegment: number;
  readonly nextPre: number;
  /** Segments that were written for a document that was then skipped. */
  readonly abandoned: readonly number[];
  readonly report: LoadReport;
}

/** Writes the sources as new segments. When it settles, no write is pending and no worker is left. */
export async function loadSegments(
  sources: Source | readonly Source[],
  options: LoadOptions,
  target: LoadTarget,
): Promise<LoadOutcome> {
  checkCount('threads', options.threads, MAX_THREADS);
  checkCount('chunkSize', options.chunkSize, 2 ** 28);
  const list = listSources(sources, options);
  for (const { name } of list.documents) target.checkName(name);
  const linker = new Linker(target.summary, target.nextSegment, target.nextPre);
  const ledger = new Ledger(linker, list, options);
  const threads = await new Pipeline(ledger, target.sink, options).run(list.documents);
  const { segments, nextSegment, nextPre, abandoned } = linker;
  return { segments, documents: ledger.documents, nextSegment, nextPre, abandoned, report: ledger.report(threads) };
}

function checkCount(option: string, value: number | undefined, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= max)) return;
  throw new TwigError('INVALID_ARGUMENT', `The ${option} option must be a whole number from 1 to ${max}.`);
}

interface Pending {
  readonly task: LoadTask;
  readonly result: Promise<JobResult>;
  settled: boolean;
}

class Pipeline {
  readonly #ledger: Ledger;
  readonly #sink: SegmentSink;
  readonly #options: LoadOptions;
  readonly #settings: JobSettings;
  readonly #runner: JobRunner;
  readonly #pool = new WorkerPool();
  readonly #pending: Pending[] = [];
  #writing: Promise<void> = Promise.resolve();
  /** The XML that is known to come, and that which streams have delivered. */
  #weight = 0;
  #poolStarted = false;

  constructor(ledger: Ledger, sink: SegmentSink, options: LoadOptions) {
    const { repair, encoding, dtd, entityRoot, stripWhitespace, chunkSize } = options;
    this.#ledger = ledger;
    this.#sink = sink;
    this.#options = options;
    this.#settings = {
      input: { repair, encoding, dtd, entityRoot, stripWhitespace, chunkSize },
      skipBad: options.skipBad ?? false,
    };
    this.#runner = new JobRunner(this.#settings);
  }

  /** Resolves to the number of threads that took part. */
  async run(documents: readonly SourceDocument[]): Promise<number> {
    const tasks = tasksOf(documents, this.#settings.input, this.#ledger.givenUp);
    try {
      for (const { weight } of documents) if (weight < Infinity) this.#weight += weight;
      if (this.#weight >= PARALLEL_WEIGHT) this.#startPool();
      const finalDocument = documents.at(-1);
      for (let count = 1; ; count++) {
        const { value: task } = await this.#unlessAborted(() => tasks.next());
        if (task === undefined) break;
        const final = task.last && task.documents.at(-1) === finalDocument;
        if (!final && (this.#options.threads !== undefined || this.#weight >= PARALLEL_WEIGHT)) this.#startPool();
        this.#dispatch(task, final);
        // Lets results, finished writes and the signal in.
        if (count > 1 || !final) await nextTurn();
        await this.#takeResults(this.#pool.size * JOBS_PER_WORKER * 3);
      }
      await this.#takeResults(0);
      await this.#writing;
      this.#throwIfAborted();
      return 1 + this.#pool.size;
    } finally {
      // Not awaited, since it queues behind a read that may never end.
      tasks.return().catch(() => {});
      await Promise.allSettled([this.#writing, this.#pool.close()]);
    }
  }

  #startPool(): void {
    if (this.#poolStarted) return;
    this.#poolStarted = true;
    const threads = this.#options.threads ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS);
    if (threads > 1) this.#pool.start(threads - 1, this.#settings);
  }

  #dispatch(task: LoadTask, final: boolean): void {
    const { work } = task;
    if (!('kind' in work)) return this.#enqueue(task, failedResult(work));
    if (work.kind === 'tree' && task.documents[0].bytes === null) this.#weight += work.tree.bytes.length;
    // The main thread has nothing left to do after the final job, so that one waits behind no other.
    this.#enqueue(task, this.#pool.offer(work, final ? 0 : JOBS_PER_WORKER) ?? this.#runner.run(work));
  }

  #enqueue(task: LoadTask, result: JobResult | Promise<JobResult>): void {
    const pending: Pending = { task, result: Promise.resolve(result), settled: !(result instanceof Promise) };
    const settle = (): boolean => (pending.settled = true);
    pending.result.then(settle, settle);
    this.#pending.push(pending);
  }

  /** Takes the results that are ready, and waits for more until at most `limit` are outstanding. */
  async #takeResults(limit: number): Promise<void> {
    while (this.#pending.length > limit || this.#pending[0]?.settled) {
      const { task, result } = this.#pending.shift()!;
      const segment = this.#ledger.record(task, await this.#unlessAborted(() => result));
      if (segment === null) continue;
      await this.#writing;
      this.#writing = this.#sink.write(segment.info.id, segment.records);
      // Its failure is thrown where it is awaited.
      this.#writing.catch(() => {});
    }
  }

  #throwIfAborted(): void {
    if (this.#options.signal?.aborted) throw this.#aborted();
  }

  #aborted(): TwigError {
    const cause: unknown = this.#options.signal!.reason;
    return new TwigError('ABORTED', 'The load was cancelled, and the store is as it was.', { cause });
  }

  #unlessAborted<Value>(work: () => Promise<Value>): Promise<Value> {
    const { signal } = this.#options;
    if (signal === undefined) return work();
    this.#throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(this.#aborted());
      signal.addEventListener('abort', abort, { once: true });
      work()
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', abort));
    });
  }
}
