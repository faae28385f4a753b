/**
 * The load pipeline. The main thread cuts the input into jobs and offers each to the workers; when their queues are
 * full, or there are none, it runs the job itself. Results are taken strictly in order, so the store, and which error
 * is met first, do not depend on the threads. Every queue is bounded, so memory does not depend on the input.
 */
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TwigError } from '../../errors.js';
import type { NewGroup } from '../groups/writing/grouper.js';
import { findDamage } from './inputs/damage.js';
import type { SourceDocument } from './inputs/sources.js';
import { failedResult, failureOf, JobRunner, type Failure, type JobResult, type JobSettings } from './job.js';
import type { Ledger } from './ledger.js';
import type { LoadOptions } from './options.js';
import { DOCUMENT_WEIGHT, TaskSource, type LoadTask } from './tasks.js';
import { JOBS_PER_WORKER, WorkerPool } from './worker-pool.js';

/**
 * Each further thread costs as much to start, and saves less than the one before. So n threads are worth it from n²
 * times this much XML: two from 12 MB, and eight from 192 MB.
 */
const WEIGHT_UNIT = 3_000_000;
const MAX_DEFAULT_THREADS = 8;

interface Pending {
  readonly task: LoadTask;
  readonly result: Promise<JobResult>;
  settled: boolean;
}

export interface GroupSink {
  readonly compresses: boolean;
  /** The group's memory is used again once this has settled. */
  take(group: NewGroup): Promise<void>;
}

export class Pipeline {
  readonly #ledger: Ledger;
  readonly #sink: GroupSink;
  readonly #options: LoadOptions;
  readonly #settings: JobSettings;
  readonly #runner: JobRunner;
  readonly #source: TaskSource;
  readonly #pool = new WorkerPool();
  readonly #pending: Pending[] = [];

  /** The XML that is expected, and that which has come. Streams and archives may bring more than is expected. */
  #expected = 0;
  #dispatched = 0;

  constructor(ledger: Ledger, sink: GroupSink, options: LoadOptions) {
    const { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace, chunkSize } = options;
    this.#ledger = ledger;
    this.#sink = sink;
    this.#options = options;
    this.#settings = {
      input: { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace, chunkSize },
      skipBad: options.skipBad ?? false,
      parser: options.parser ?? 'auto',
      compress: sink.compresses,
      projection: options.projection,
    };
    this.#runner = new JobRunner(this.#settings);
    this.#source = new TaskSource(this.#settings.input, ledger.givenUp);
  }

  /** Resolves to the number of threads that took part. */
  async run(documents: readonly SourceDocument[]): Promise<number> {
    const tasks = this.#source.tasks(documents);
    try {
      for (const { weight } of documents) this.#expected += DOCUMENT_WEIGHT + (weight < Infinity ? weight : 0);
      if (this.#worthwhileThreads() > 1) this.#startWorkers();
      for (;;) {
        const { value: task } = await this.#unlessAborted(() => tasks.next());
        if (task === undefined) break;
        const final = task.last && task.documents.at(-1) === documents.at(-1);
        if (!final) this.#startWorkers();
        this.#dispatch(task, final);
        // Lets results, finished writes and the signal in.
        await nextTurn();
        await this.#takeResults(this.#pool.size * JOBS_PER_WORKER * 3);
      }
      await this.#takeResults(0);
      // The workers end while the last group is written.
      void this.#pool.close();
      await this.#write(this.#ledger.finish());
      this.#throwIfAborted();
      return 1 + this.#pool.size;
    } finally {
      // Not awaited, since it queues behind a read that may never end.
      tasks.return().catch(() => {});
      await this.#pool.close();
    }
  }

  #worthwhileThreads(): number {
    return Math.min(
      Math.floor(Math.sqrt(Math.max(this.#expected, this.#dispatched) / WEIGHT_UNIT)),
      MAX_DEFAULT_THREADS,
    );
  }

  #startWorkers(): void {
    const threads = this.#options.threads ?? Math.min(this.#worthwhileThreads(), availableParallelism());
    this.#pool.growTo(threads - 1, this.#settings);
  }

  #dispatch(task: LoadTask, final: boolean): void {
    const { work } = task;
    if (!('kind' in work)) return this.#enqueue(task, failedResult(work));
    if (work.kind === 'tree') this.#dispatched += work.tree.bytes.length;
    else for (const { weight } of task.documents) this.#dispatched += weight + DOCUMENT_WEIGHT;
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
      const pending = this.#pending.shift()!;
      let result = await this.#unlessAborted(() => pending.result);
      if (result.failures.length > 0)
        result = await this.#unlessAborted(() => this.#withTrueCauses(pending.task, result));
      await this.#write(this.#ledger.record(pending.task, this.#withFittingBuffer(result)));
    }
  }

  async #withTrueCauses({ documents }: LoadTask, result: JobResult): Promise<JobResult> {
    const failures: Failure[] = [];
    for (const failure of result.failures) {
      const document = documents[failure.document];
      const isSuspect = failure.code.startsWith('XML_') && !this.#ledger.givenUp.has(document);
      const damage = isSuspect ? await findDamage(document, this.#options) : undefined;
      failures.push(damage ? failureOf(damage, failure.document) : failure);
    }
    return { ...result, failures };
  }

  /** A segment keeps its buffer until its group is written, so a small one moves out of a large buffer. */
  #withFittingBuffer(result: JobResult): JobResult {
    if (result.segment === null) return result;
    const { rows, parts } = result.segment.blocks;
    if (parts.length * 2 >= parts.buffer.byteLength) return result;
    const blocks = { rows, parts: parts.slice() };
    this.#source.recycle(parts.buffer);
    return { ...result, segment: { ...result.segment, blocks } };
  }

  async #write(group: NewGroup | null): Promise<void> {
    if (group === null) return;
    await this.#sink.take(group);
    for (const { blocks } of group.segments) this.#source.recycle(blocks.parts.buffer);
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
