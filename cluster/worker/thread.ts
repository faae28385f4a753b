/** The entry of a worker's thread. It says when it is ready, and then answers each job, one at a time. */
import { parentPort, workerData } from 'node:worker_threads';
import { network } from '../../store/backends/network/bridge.js';
import { plainError } from '../../store/plain-error.js';
import type { JobData } from '../jobs.js';
import { JobRunner } from './job-runner.js';
import { Permissions } from './permissions.js';
import type { ThreadReply } from './slot.js';

const port = parentPort!;
const runner = new JobRunner(new Permissions(workerData as string[] | undefined));

async function reply(work: Promise<ThreadReply['parcel']>): Promise<void> {
  const answer = await work.then(
    (parcel): ThreadReply => ({ parcel }),
    (error: unknown): ThreadReply => ({ error: plainError(error) }),
  );
  port.postMessage(answer);
}

port.on('message', (job: JobData) => void reply(runner.run(job)));
void reply(
  network()
    .call('prepare', true)
    .then(() => undefined),
);
