import { onTestFinished } from 'vitest';
import { open, type Database } from '../../index.js';

/** The documents are named `0.xml`, `1.xml` and so on. */
export async function inMemory(...documents: string[]): Promise<Database> {
  const db = await open();
  onTestFinished(() => db.close());
  await db.load(documents.map((content, at) => ({ name: `${at}.xml`, content })));
  return db;
}

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
