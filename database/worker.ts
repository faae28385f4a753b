/** The public way to run a worker. */
import { checkArgument } from './arguments.js';
import { toTwigError } from './failures.js';
import { QUEUE, readOptions } from './options.js';
import type { RunningWorker, WorkerOptions } from './types/database.js';

/** Runs parts of the loads and queries of all who name the same queue. It resolves once it takes work. */
export async function startWorker(given: WorkerOptions): Promise<RunningWorker> {
  const options = readOptions('startWorker()', given);
  checkArgument('The option queue', options.queue, QUEUE);
  const threads = options.threads ?? process.getBuiltinModule('node:os').availableParallelism();
  try {
    const cluster = await import('../cluster/worker/worker.js');
    const close = await cluster.startWorker({ ...options, threads });
    return { threads, close, [Symbol.asyncDispose]: close };
  } catch (error) {
    throw toTwigError(error);
  }
}
