/** Runs the same jobs with the fast path and with `sax` alone, and compares all that comes out, down to the bytes. */
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { failedResult, failureOf, JobRunner, type Job, type JobResult } from '../../../store/load/job.js';
import { cutDocument } from '../../../xml/cut-document.js';
import type { InputOptions, WholeInput } from '../../../xml/options.js';

export class BothParsers {
  /** How many documents the fast path took whole, took in part, and left to `sax`, and how many were refused. */
  readonly tally = { fast: 0, mixed: 0, sax: 0, refused: 0 };
  /** They are kept from one document to the next, as in a load, so that stale state would show. */
  readonly #runners = new Map<string, JobRunner[]>();

  /** With `chunkSize` the input is cut into partial trees, and without it is read whole. Gives the last result. */
  async compare(input: WholeInput, options: InputOptions = {}): Promise<JobResult> {
    const results: JobResult[] = [];
    if (options.chunkSize === undefined) {
      results.push(this.run({ kind: 'batch', names: ['doc'], inputs: [input] }, options));
    } else {
      for await (const job of treeJobs(input, options)) {
        results.push('kind' in job ? this.run(job, options) : job);
        if (results.at(-1)!.failures.length > 0) break;
      }
    }
    const took = (parser: 'fast' | 'sax') => results.some(({ parsed }) => parsed[parser] > 0);
    if (results.at(-1)!.failures.length > 0) this.tally.refused++;
    else if (took('fast') && took('sax')) this.tally.mixed++;
    else this.tally[took('fast') ? 'fast' : 'sax']++;
    return results.at(-1)!;
  }

  run(job: Job, options: InputOptions): JobResult {
    // A tree's buffer is overwritten by its records, so each parser gets a copy.
    const copy = (): Job =>
      job.kind === 'tree' ? { ...job, tree: { ...job.tree, bytes: new Uint8Array(job.tree.bytes) } } : job;
    const [auto, sax] = this.#runnersFor(options).map((runner) => runner.run(copy()));
    const expected = { ...sax, parsed: auto.parsed };
    if (sax.parsed.fast > 0) throw new Error('The fast path ran although sax was forced.');
    if (!isDeepStrictEqual(auto, expected)) expect(auto, describe(job, options)).toStrictEqual(expected);
    return auto;
  }

  #runnersFor({ chunkSize: _, ...input }: InputOptions): JobRunner[] {
    const key = JSON.stringify(input);
    if (!this.#runners.has(key)) {
      const runners = (['auto', 'sax'] as const).map(
        (parser) => new JobRunner({ input, skipBad: true, parser, compress: false }),
      );
      this.#runners.set(key, runners);
    }
    return this.#runners.get(key)!;
  }
}

async function* treeJobs(input: WholeInput, options: InputOptions): AsyncGenerator<Job | JobResult> {
  try {
    for await (const tree of cutDocument(input, options)) yield { kind: 'tree', name: 'doc', tree };
  } catch (error) {
    yield failedResult(failureOf(error, 0));
  }
}

function describe(job: Job, options: InputOptions): string {
  const inputs = job.kind === 'tree' ? [{ content: job.tree.bytes }] : job.inputs;
  const texts = inputs.map((input) =>
    'path' in input ? input.path : String(Buffer.from(input.content)).slice(0, 2000),
  );
  return JSON.stringify([texts, options]);
}
