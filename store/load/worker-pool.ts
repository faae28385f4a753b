/** Worker threads, each with a short queue of jobs. */
import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import { TwigError } from '../../errors.js';
import type { Job, JobResult, JobSettings } from './job.js';

/** Enough to keep a worker busy while the main thread parses a job of its own. */
export const JOBS_PER_WORKER = 3;

interface Waiting {
  resolve(result: JobResult): void;
  reject(error: unknown): void;
}

interface Member {
  readonly worker: Worker;
  readonly queue: Waiting[];
}

export class WorkerPool {
  #members: Member[] = [];
  #started = 0;
  #wanted = 0;
  #closed: Promise<unknown> | undefined;

  /** How many workers it has started. */
  get size(): number {
    return this.#started;
  }

  /** Starts none where the worker's file is missing, as in a bundled application. The load then runs on one thread. */
  growTo(workers: number, settings: JobSettings): void {
    if (workers <= this.#wanted) return;
    this.#wanted = workers;
    const require = createRequire(import.meta.url);
    let file: string;
    try {
      file = require.resolve('#load-worker');
    } catch {
      return;
    }
    const threads = require('node:worker_threads') as typeof import('node:worker_threads');
    for (; this.#started < workers; this.#started++) {
      // The parent's flags, such as --input-type, may not suit a worker.
      const member: Member = { worker: new threads.Worker(file, { workerData: settings, execArgv: [] }), queue: [] };
      member.worker.on('message', (result: JobResult) => member.queue.shift()?.resolve(result));
      member.worker.on('error', (error) => this.#lose(member, error));
      member.worker.on('exit', (code) => this.#lose(member, new Error(`A load worker ended with code ${code}.`)));
      this.#members.push(member);
    }
  }

  /** Gives the job to the worker with the shortest queue. Null if all queues hold `limit` jobs. */
  offer(job: Job, limit: number): Promise<JobResult> | null {
    let idlest: Member | null = null;
    for (const member of this.#members) if (member.queue.length < (idlest?.queue.length ?? limit)) idlest = member;
    if (idlest === null) return null;
    const { worker, queue } = idlest;
    worker.postMessage(job, job.kind === 'tree' ? [job.tree.bytes.buffer] : []);
    return new Promise((resolve, reject) => queue.push({ resolve, reject }));
  }

  #lose(member: Member, cause: NodeJS.ErrnoException): void {
    this.#members = this.#members.filter((other) => other !== member);
    const message = 'A thread ran out of memory. Load with fewer --threads, or give Node a larger heap.';
    const error =
      cause.code === 'ERR_WORKER_OUT_OF_MEMORY' ? new TwigError('LIMIT_EXCEEDED', message, { cause }) : cause;
    for (const waiting of member.queue.splice(0)) waiting.reject(error);
  }

  /** Jobs that have not finished are dropped. */
  async close(): Promise<void> {
    const members = this.#members.splice(0);
    for (const { queue } of members) queue.length = 0;
    await (this.#closed ??= Promise.all(members.map(({ worker }) => worker.terminate())));
  }
}
