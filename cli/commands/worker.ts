/** `twigdb worker`. */
import type { Command } from 'commander';
import { startWorker, type WorkerOptions } from '../../index.js';
import { addExamples } from '../examples.js';
import { collectTexts, wholeNumber } from '../flag-values.js';
import { interruptSignal } from '../terminal/interrupt.js';
import { describeError } from '../terminal/messages.js';

export function defineWorker(program: Command): void {
  const command = program
    .command('worker')
    .description('run parts of the loads and queries that name the same --queue')
    .requiredOption('--queue <url>', 'the queue, as redis://host:port')
    .option('--threads <n>', 'the jobs that run at once, by default one a core', wholeNumber(1))
    .option(
      '--allow <place>',
      'use only this folder or s3://bucket/prefix, and what is below it (repeatable)',
      collectTexts,
    )
    .action(work);
  addExamples(command, ['worker --queue redis://127.0.0.1:6379 --allow s3://dumps']);
}

async function work(flags: WorkerOptions): Promise<void> {
  const signal = interruptSignal();
  const onFailure = (error: unknown): void => void process.stderr.write(describeError(error, 'a job failed:'));
  const worker = await startWorker({ ...flags, onFailure });
  process.stderr.write('ready\n');
  if (!signal.aborted) await new Promise((resolve) => signal.addEventListener('abort', resolve));
  await worker.close();
}
