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

parentPort!.on('message', async (call: Call) => {
  const reply = await answer(call);
  const buffers = reply.result instanceof Uint8Array ? [reply.result.buffer as ArrayBuffer] : [];
  (call.blocks ? port : parentPort!).postMessage(reply, buffers);
  if (call.blocks) wake();
});
setInterval(wake, 1000);
