import path from 'node:path';
import { onTestFinished } from 'vitest';
import { open, type Database } from '../../index.js';
import { testFolder } from '../support/command.js';

/** A new store with these documents, closed after the test. */
export async function opened(documents: Record<string, string> = {}, folder = testFolder()): Promise<Database> {
  const db = await open(path.join(folder, 'store'));
  onTestFinished(() => db.close());
  const sources = Object.entries(documents).map(([name, content]) => ({ name, content }));
  if (sources.length > 0) await db.load(sources);
  return db;
}

export const failure = (code: string) => ({ name: 'TwigError', code });
