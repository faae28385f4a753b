/** A worker: takes jobs from the queue, and keeps nothing that another could not make again. */
import type { Job, Worker } from 'bullmq';
import { plainError } from '../../store/plain-error.js';
import { briefly, connect, type Connection } from '../connection.js';
import { DROPPED, type JobData, QUEUE_NAME, runKey, VERSION } from '../jobs.js';
import type { Parcel } from '../parcels.js';
import { Slot } from './slot.js';
import { TwigError } from '../../errors.js';

/** The job of a worker that dies or hangs goes to another once its lock has lapsed, within about 7 seconds. */
const QUEUE_OPTIONS = { lockDuration: 5000, stalledInterval: 1000, maxStalledCount: 20, drainDelay: 1 };
/** How often a running job checks that it is still wanted. */
const LOOK_MS = 500;

export interface WorkerSetup {
  readonly queue: string;
  readonly threads: number;
  readonly allow?: readonly string[];
  /** Is told of each job that this worker could not do. */
  readonly onFailure?: (error: TwigError) => void;
}

/** Resolves once it takes work, to the way to stop it. The jobs that it then has go to other workers. */
export async function startWorker({ queue, threads, allow, onFailure }: WorkerSetup): Promise<() => Promise<void>> {
  const connection = await connect(queue);
  const { bullmq, redis } = connection;
  const slots = Array.from({ length: threads }, () => new Slot(allow));
  const workers: Worker[] = [];
  const stop = async (): Promise<void> => {
    // A job that is let go of without a word is stalled, which does not count against its attempts.
    await briefly(Promise.allSettled(workers.map((worker) => worker.close(true))));
    redis.disconnect();
    for (const slot of slots) slot.stop('It was stopped.');
  };

  try {
    await Promise.all(slots.map((slot) => slot.start()));
    for (const slot of slots) {
      const take = (job: Job<JobData>): Promise<Parcel | typeof DROPPED> =>
        runJob(connection, slot, job.data, onFailure);
      // One for each thread, so that a coordinator who counts the workers learns how many jobs can run at once.
      workers.push(new bullmq.Worker(QUEUE_NAME, take, { ...QUEUE_OPTIONS, connection: redis }).on('error', () => {}));
    }
    await Promise.all(workers.map((worker) => worker.waitUntilReady()));
    return stop;
  } catch (error) {
    await stop();
    throw error;
  }
}

async function runJob(
  { bullmq, redis }: Connection,
  slot: Slot,
  job: JobData,
  onFailure: WorkerSetup['onFailure'],
): Promise<Parcel | typeof DROPPED> {
  if (job.version !== VERSION) {
    const message = `It runs twigdb ${VERSION}, and the job is from ${String(job.version).slice(0, 40)}. Run one version on all machines.`;
    onFailure?.(new TwigError('WORKER_FAILED', message));
    throw new bullmq.UnrecoverableError(JSON.stringify({ message }));
  }
  const isWanted = async (): Promise<boolean> => (await redis.exists(runKey(job.run))) === 1;
  if (!(await isWanted())) return DROPPED;

  let state: 'running' | 'dropped' | 'ended' = 'running';
  const look = async (): Promise<void> => {
    if ((await isWanted()) || state !== 'running') return;
    state = 'dropped';
    slot.stop('The job was cancelled.');
  };
  const timer = setInterval(() => void look().catch(() => {}), LOOK_MS);
  try {
    return await slot.run(job);
  } catch (error) {
    if ((state as string) === 'dropped') return DROPPED;
    onFailure?.(error as TwigError);
    throw new Error(JSON.stringify(plainError(error)), { cause: error });
  } finally {
    state = 'ended';
    clearInterval(timer);
  }
}
