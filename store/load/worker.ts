/** The entry of a worker thread. It answers each job with its result, in order. */
import { parentPort, workerData } from 'node:worker_threads';
import { JobRunner, type Job, type JobSettings } from './job.js';

const port = parentPort!;
const runner = new JobRunner(workerData as JobSettings);

port.on('message', (job: Job) => {
  const result = runner.run(job);
  port.postMessage(result, result.segment ? [result.segment.blocks.parts.buffer] : []);
});
