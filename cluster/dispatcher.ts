/**
 * The coordinator's side of the queue, for one load or query. BullMQ hands the jobs to workers, notices a worker that has
 * died or hangs, and gives its job to another. A job may so run twice, but only one result is ever taken.
 */
import type { Queue, QueueEvents } from 'bullmq';
import { setTimeout as sleep } from 'node:timers/promises';
import { TwigError } from '../errors.js';
import { randomTag } from '../store/backends/format.js';
import { type PlainError, revivedError } from '../store/plain-error.js';
import { briefly, connect, type Connection, queueFailure } from './connection.js';
import { DROPPED, type JobData, type Outcome, QUEUE_NAME, type Results, runKey, VERSION, type Work } from './jobs.js';
import { type Parcel, Parcels } from './parcels.js';

/** How long the first worker is waited for, and how long a run goes on with no worker or no queue. */
const FIRST_WORKER_MS = 3000;
const OUTAGE_MS = 15_000;
const LOOK_MS = 2000;
/** The jobs of a coordinator that was killed are dropped after this time. */
const RUN_KEY_MS = 15_000;
const JOB_OPTIONS = { attempts: 3, backoff: 200, removeOnComplete: true, removeOnFail: true };

interface Pending {
  readonly data: JobData;
  /** At how many looks in a row the queue did not know it. */
  unknown: number;
  resolve(outcome: Parcel): void;
  reject(error: unknown): void;
}

export class Dispatcher {
  /** How many jobs can run at once, as last seen. It is at least 1. */
  workers = 1;
  onClosed: (() => void) | undefined;
  readonly parcels: Parcels;
  readonly #run = randomTag();
  readonly #queue: Queue<JobData>;
  /** BullMQ keeps the process alive while it listens, so it listens only while jobs are awaited. */
  #events: QueueEvents | undefined;
  readonly #pending = new Map<string, Pending>();
  /** It keeps the process alive only while jobs are awaited, since a result may be abandoned half read. */
  readonly #timer = setInterval(() => void this.#look().catch(() => {}), LOOK_MS);
  #jobs = 0;
  #awaited = 0;
  #lastAnswer = Date.now();
  #lastWorker = Date.now();
  #failure: unknown;
  #closed: Promise<void> | undefined;

  private constructor(
    private readonly url: string,
    private readonly store: string,
    private readonly connection: Connection,
    private readonly lastEventId: string,
  ) {
    const { bullmq, redis } = connection;
    this.parcels = new Parcels(store, this.#run);
    redis.on('connect', () => redis.stream.unref()).stream.unref();
    // The connection mends itself, and `#look` notices if it does not.
    this.#queue = new bullmq.Queue<JobData>(QUEUE_NAME, { connection: redis }).on('error', () => {});
  }

  /** Fails within seconds if there is no queue, or no worker. */
  static async open(url: string, store: string): Promise<Dispatcher> {
    const connection = await connect(url);
    // Events are numbered by the server's clock.
    const [seconds] = await connection.redis.time();
    const dispatcher = new Dispatcher(url, store, connection, `${Number(seconds) * 1000 - 1}-0`);
    try {
      for (const deadline = Date.now() + FIRST_WORKER_MS; !(await dispatcher.#look()); await sleep(100)) {
        if (Date.now() > deadline) throw dispatcher.#noWorker();
      }
      dispatcher.#timer.unref();
      return dispatcher;
    } catch (error) {
      await dispatcher.close();
      throw error;
    }
  }

  async submit<Kind extends Work['kind']>(work: Work & { kind: Kind }): Promise<Results[Kind]> {
    const data = { version: VERSION, run: this.#run, store: this.store, work: await this.parcels.wrap(work, false) };
    if (this.#awaited++ === 0) this.#timer.ref();
    if (!this.#closed) this.#events ??= this.#listen();
    const parcel = await new Promise<Parcel>((resolve, reject) =>
      this.#add({ data, unknown: 0, resolve, reject }),
    ).finally(() => --this.#awaited === 0 && this.#timer.unref());
    const outcome = await this.parcels.unwrap<Outcome>(parcel);
    void this.parcels.discard(parcel);
    if ('error' in outcome) throw revivedError(outcome.error);
    return outcome.result as Results[Kind];
  }

  /** Fails all that is outstanding, and all that is submitted later. */
  fail(error: unknown): void {
    this.#failure ??= error;
    for (const pending of this.#pending.values()) pending.reject(this.#failure);
  }

  /** Cancels the jobs that are left. */
  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    const { redis } = this.connection;
    clearInterval(this.#timer);
    this.fail(new TwigError('ABORTED', 'The jobs were cancelled.'));
    const removals = Array.from(this.#pending.keys(), (id) => this.#queue.remove(id));
    await briefly(Promise.allSettled([redis.del(runKey(this.#run)), ...removals]));
    const discarded = this.#jobs > 0 ? this.parcels.discardAll() : undefined;
    await briefly(Promise.allSettled([this.#events?.close(), this.#queue.close()]));
    redis.disconnect();
    await discarded;
    this.onClosed?.();
  }

  #listen(): QueueEvents {
    const { bullmq, redis } = this.connection;
    return new bullmq.QueueEvents(QUEUE_NAME, { connection: redis, lastEventId: this.lastEventId })
      .on('error', () => {})
      .on('completed', ({ jobId, returnvalue }) => this.#completed(jobId, returnvalue as unknown))
      .on('failed', ({ jobId, failedReason }) => this.#take(jobId)?.reject(this.#workerFailure(failedReason)));
  }

  #add(pending: Pending): void {
    if (this.#failure) return pending.reject(this.#failure);
    const jobId = `${this.#run}-${this.#jobs++}`;
    this.#pending.set(jobId, pending);
    this.#queue.add('work', pending.data, { ...JOB_OPTIONS, jobId }).catch(({ message }: Error) => {
      this.#take(jobId)?.reject(queueFailure(this.url, `The queue refuses a job (${message.slice(0, 80)}).`));
    });
  }

  #take(jobId: string): Pending | undefined {
    const pending = this.#pending.get(jobId);
    this.#pending.delete(jobId);
    return pending;
  }

  #completed(jobId: string, returned: unknown): void {
    const pending = this.#take(jobId);
    if (returned !== DROPPED) return pending?.resolve(returned as Parcel);
    // This process has stood still for so long that it was taken for dead.
    if (pending) void this.#keepAlive().then(() => this.#add(pending), pending.reject);
  }

  #keepAlive(): Promise<unknown> {
    return this.#closed ? Promise.resolve() : this.connection.redis.set(runKey(this.#run), '', 'PX', RUN_KEY_MS);
  }

  /** Keeps the run alive, and tells whether there are workers. */
  async #look(): Promise<boolean> {
    if (this.#awaited === 0) {
      this.#events?.close().catch(() => {});
      this.#events = undefined;
    }
    const isConnected = this.connection.redis.status === 'ready';
    if (!isConnected && Date.now() - this.#lastAnswer > OUTAGE_MS) {
      this.fail(queueFailure(this.url, 'The connection to the queue was lost, and did not come back.'));
    }
    await this.#keepAlive();
    const workers = await this.#queue.getWorkersCount();
    this.#lastAnswer = Date.now();
    if (workers > 0) [this.workers, this.#lastWorker] = [workers, Date.now()];
    else if (Date.now() - this.#lastWorker > OUTAGE_MS) this.fail(this.#noWorker());

    // A server that has restarted, or has trimmed its events, has lost the job or the news of it.
    for (const [jobId, pending] of [...this.#pending].slice(0, 2 * this.workers)) {
      pending.unknown = (await this.#queue.getJobState(jobId)) === 'unknown' ? pending.unknown + 1 : 0;
      if (pending.unknown > 1 && this.#take(jobId)) this.#add({ ...pending, unknown: 0 });
    }
    return workers > 0;
  }

  #noWorker(): TwigError {
    return queueFailure(this.url, 'No worker takes jobs from this queue. Start one with "twigdb worker --queue URL".');
  }

  #workerFailure(reason: string): TwigError {
    const { message, file } = reason.startsWith('{')
      ? (JSON.parse(reason) as PlainError)
      : { message: `${reason}.`, file: undefined };
    return new TwigError('WORKER_FAILED', `A worker failed: ${message}`, { file });
  }
}
