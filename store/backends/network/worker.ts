/** The entry of the network thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { plainError } from '../../plain-error.js';
import type { Call, NetworkSetup, Reply } from './bridge.js';
import { Service } from './service.js';

const { port, signal } = workerData as NetworkSetup;
const service = new Service();

function wake(): void {
  Atomics.add(signal, 0, 1);
  Atomics.notify(signal, 0);
}

async function answer({ id, method, args }: Call): Promise<Reply> {
  try {
    // eslint-disable-next-line no-restricted-syntax -- These are the few arguments of one method.
    return { id, result: await Reflect.apply(service[method], service, args) };
  } catch (error) {
    return { id, error: plainError(error) };
  }
}

function buffersOf(result: unknown): ArrayBuffer[] {
  const bytes = result instanceof Uint8Array ? result : (result as { bytes?: unknown } | null)?.bytes;
  return bytes instanceof Uint8Array ? [bytes.buffer as ArrayBuffer] : [];
}

/** The ids of the calls that block and have no reply yet, ascending. */
const unanswered = new Set<number>();
let latest = 0;

parentPort!.on('message', async (call: Call) => {
  if (call.blocks) unanswered.add((latest = call.id));
  const reply = await answer(call);
  (call.blocks ? port : parentPort!).postMessage(reply, buffersOf(reply.result));
  if (!unanswered.delete(call.id)) return;
  const [oldest = latest + 1] = unanswered;
  Atomics.store(signal, 1, oldest - 1);
  wake();
});
setInterval(wake, 1000);
