/** A thread that runs one job at a time. The main thread stays free to keep the job's lock, and can end the job at once. */
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { type PlainError, revivedError } from '../../store/plain-error.js';
import type { JobData } from '../jobs.js';
import type { Parcel } from '../parcels.js';

export interface ThreadReply {
  readonly parcel?: Parcel;
  readonly error?: PlainError;
}

export class Slot {
  #thread: Worker | null = null;
  #settle: ((reply: ThreadReply) => void) | undefined;

  constructor(private readonly allowed: readonly string[] | undefined) {}

  /** Resolves once the thread can take a job. */
  async start(): Promise<void> {
    if (this.#thread) return;
    const file = createRequire(import.meta.url).resolve('#job-worker');
    // The parent's flags, such as --input-type, may not suit a worker.
    const thread = (this.#thread = new Worker(file, { workerData: this.allowed, execArgv: [] }));
    thread.on('message', (reply: ThreadReply) => this.#thread === thread && this.#settle?.(reply));
    thread.on('error', ({ message }) => this.#thread === thread && this.stop(`Its thread ended (${message}).`));
    await this.#nextReply();
  }

  async run(job: JobData): Promise<Parcel> {
    await this.start();
    this.#thread!.postMessage(job);
    return (await this.#nextReply())!;
  }

  /** Fails the job that is running. The next one gets a new thread. */
  stop(reason: string): void {
    void this.#thread?.terminate();
    this.#thread = null;
    this.#settle?.({ error: { code: 'WORKER_FAILED', message: reason } });
  }

  #nextReply(): Promise<Parcel | undefined> {
    return new Promise((resolve, reject) => {
      this.#settle = ({ parcel, error }) => (error ? reject(revivedError(error)) : resolve(parcel));
    });
  }
}
