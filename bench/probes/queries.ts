/** Times queries as the peers' timers do: from the text of the query to the last byte of its output. */
import { createHash } from 'node:crypto';
import type { Database, Explanation, QueryOptions } from '../../index.js';
import type { Query } from '../inputs/workload.js';
import { needsAnotherRun, warmTime } from '../statistics.js';
import { serve, type Job } from './library.js';

export interface QueryJob extends Job {
  readonly queries: readonly Query[];
  readonly limit: number;
  readonly options?: QueryOptions;
  /** Drops the output as it arrives, so that memory is the engine's. Only a short output then has a digest. */
  readonly streamed?: boolean;
  /** Also counts the blocks read, in a run that is not timed. */
  readonly analyze?: boolean;
}

/** A query that failed has a `failure` alone. The peers give `ms`, `bytes` and `digest`. */
export interface Timing {
  readonly failure?: string;
  readonly ms?: number;
  readonly bytes?: number;
  readonly digest?: string;
  readonly firstMs?: number;
  readonly items?: number;
  /** The output, if it is short. */
  readonly text?: string;
  readonly read?: Pick<NonNullable<Explanation['read']>, 'blocks' | 'blocksSkipped'>;
}

const SHORT_BYTES = 200;

async function time(db: Database, query: Query, job: QueryJob): Promise<Timing> {
  const { text, limit = job.limit } = query;
  const times: number[] = [];
  let chunks: Buffer[] = [];
  let bytes = 0;
  let items = 0;
  while (needsAnotherRun(times, job.seconds)) {
    const options =
      times.length === 0 ? { ...job.options, signal: AbortSignal.timeout(Math.ceil(limit * 1000)) } : job.options;
    chunks = [];
    bytes = 0;
    const started = performance.now();
    const result = db.query(text, options);
    for await (const chunk of result.stream() as AsyncIterable<Buffer>) {
      bytes += chunk.length;
      if (!job.streamed || bytes <= SHORT_BYTES) chunks.push(chunk);
    }
    times.push(performance.now() - started);
    items = result.itemsRead;
  }
  const isShort = bytes <= SHORT_BYTES;
  const read = job.analyze ? (await db.explain(text, { ...job.options, analyze: true })).read : undefined;
  return {
    ms: warmTime(times),
    firstMs: times[0],
    bytes,
    items,
    digest: job.streamed && !isShort ? undefined : digestOf(chunks),
    text: isShort ? Buffer.concat(chunks).toString() : undefined,
    read: read && { blocks: read.blocks, blocksSkipped: read.blocksSkipped },
  };
}

function digestOf(chunks: readonly Buffer[]): string {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

await serve<QueryJob>(async (db, job) => {
  const timings: Record<string, Timing> = {};
  for (const query of job.queries) {
    timings[query.id] = await time(db, query, job).catch((error: NodeJS.ErrnoException) => ({
      failure: error.code === 'ABORTED' ? 'timeout' : `error ${error.message}`,
    }));
  }
  return timings;
});
