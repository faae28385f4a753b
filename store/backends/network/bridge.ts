/**
 * All requests go through a thread of their own. The engine is synchronous, so it blocks until a record has come, and
 * only another thread can fetch that meanwhile. The same thread fetches ahead while the engine computes.
 */
import { createRequire } from 'node:module';
import type { MessagePort, Worker } from 'node:worker_threads';
import { TwigError } from '../../../errors.js';
import { plainError, type PlainError, revivedError } from '../../plain-error.js';
import type { Service } from './service.js';

type Method = keyof Service;
type ResultOf<Name extends Method> = Awaited<ReturnType<Service[Name]>>;

export interface Call {
  readonly id: number;
  readonly method: Method;
  readonly args: readonly unknown[];
  /** If so, the reply goes to the port of `NetworkSetup`. */
  readonly blocks: boolean;
}

export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  readonly error?: PlainError;
}

export interface NetworkSetup {
  readonly port: MessagePort;
  /**
   * The first number rises after each reply on that port, and each second as a sign of life. The second is an id up to which
   * all such calls have had their reply.
   */
  readonly signal: Int32Array;
}

const DEAD_AFTER_MS = 60_000;

let current: { readonly settings: string; readonly bridge: Bridge } | undefined;

/** One for this thread. It keeps no process alive while nothing is asked of it. */
export function network(): Bridge {
  // A thread sees the variables as they were when it started.
  const settings = JSON.stringify(Object.entries(process.env).filter(([name]) => name.startsWith('AWS_')));
  if (current?.settings !== settings || current.bridge.failure) current = { settings, bridge: new Bridge() };
  return current.bridge;
}

export class Bridge {
  failure: TwigError | null = null;
  readonly #threads = process.getBuiltinModule('node:worker_threads');
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #signal = new Int32Array(new SharedArrayBuffer(8));
  readonly #waiting = new Map<number, (reply: Reply) => void>();
  readonly #started = new Map<number, (reply: Reply) => void>();
  #calls = 0;

  constructor() {
    const { port1, port2 } = new this.#threads.MessageChannel();
    const workerData: NetworkSetup = { port: port2, signal: this.#signal };
    this.#port = port1;
    // The parent's flags, such as --input-type, may not suit a worker.
    const worker = new this.#threads.Worker(workerFile(), { workerData, transferList: [port2], execArgv: [] });
    this.#worker = worker;
    worker.on('message', (reply: Reply) => this.#waiting.get(reply.id)?.(reply));
    worker.on('error', ({ message }) => {
      this.failure = new TwigError('STORE_IO', `The thread that does the requests failed (${message}).`);
      for (const [id, settle] of this.#waiting) settle({ id, error: plainError(this.failure) });
    });
    worker.unref();
  }

  /** Bytes among the arguments are given away, and must have a buffer of their own. */
  call<Name extends Method>(method: Name, ...args: Parameters<Service[Name]>): Promise<ResultOf<Name>> {
    if (this.failure) return Promise.reject(this.failure);
    const id = this.#post(method, args, false);
    this.#worker.ref();
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, ({ result, error }) => {
        this.#waiting.delete(id);
        if (this.#waiting.size === 0) this.#worker.unref();
        if (error) reject(revivedError(error));
        else resolve(result as ResultOf<Name>);
      });
    });
  }

  /** Starts a call that may be repeated. The function that it gives blocks until the result has come. */
  start<Name extends Method>(method: Name, ...args: Parameters<Service[Name]>): () => ResultOf<Name> {
    let reply: Reply | undefined;
    let id = 0;
    const post = (): void => void this.#started.set((id = this.#post(method, args, true)), (given) => (reply = given));
    post();
    return () => {
      while (reply === undefined) {
        const [seen, answered] = [Atomics.load(this.#signal, 0), Atomics.load(this.#signal, 1)];
        if (this.#receive()) continue;
        // Ctrl-C or a timeout has struck just as the reply was taken.
        if (id <= answered) post();
        else if (this.failure || Atomics.wait(this.#signal, 0, seen, DEAD_AFTER_MS) === 'timed-out') {
          throw (this.failure ??= new TwigError('STORE_IO', 'The thread that does the requests has stopped.'));
        }
      }
      if (reply.error) throw revivedError(reply.error);
      return reply.result as ResultOf<Name>;
    };
  }

  #receive(): boolean {
    const reply = this.#threads.receiveMessageOnPort(this.#port)?.message as Reply | undefined;
    if (reply === undefined) return false;
    this.#started.get(reply.id)?.(reply);
    this.#started.delete(reply.id);
    return true;
  }

  #post(method: Method, args: readonly unknown[], blocks: boolean): number {
    const call: Call = { id: ++this.#calls, method, args, blocks };
    const buffers = args.filter((arg) => arg instanceof Uint8Array).map(({ buffer }) => buffer as ArrayBuffer);
    this.#worker.postMessage(call, buffers);
    return call.id;
  }
}

function workerFile(): string {
  try {
    return createRequire(import.meta.url).resolve('#network-worker');
  } catch (cause) {
    const message =
      'A store in S3 or on the web needs the files of the twigdb package. Leave twigdb out of the bundle.';
    throw new TwigError('UNSUPPORTED', message, { cause });
  }
}
