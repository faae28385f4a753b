/** The built library, which is what a probe measures. A probe is bundled, and runs in a Node process of its own. */
import { readFileSync } from 'node:fs';
import type { Database, open } from '../../index.js';

export interface Job {
  /** The URL of dist/index.js. */
  readonly library: string;
  readonly store: string;
  readonly seconds: number;
}

/** A job arrives as JSON on standard input, and its answer leaves as JSON on standard output. */
export async function serve<Given extends Job>(work: (db: Database, job: Given) => Promise<unknown>): Promise<void> {
  const job = JSON.parse(readFileSync(0, 'utf8')) as Given;
  const library = (await import(job.library)) as { open: typeof open };
  const db = await library.open(job.store, { readOnly: true });
  console.log(JSON.stringify(await work(db, job)));
  await db.close();
}
