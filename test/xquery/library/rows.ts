/** Runs a table of queries through the public API, optimised and not. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, type QueryOptions } from '../../../index.js';

/** The result is the items joined by a space. A failure is its code, with words that its message must match. */
export type Row = readonly [query: string, expected: string | { code: string; message?: RegExp }];

export const fails = (code: string, message?: RegExp) => ({ code, message });

const SHELF = `<!DOCTYPE shelf [<!ATTLIST book id ID #IMPLIED cites IDREFS #IMPLIED>]>
<shelf xml:lang="en-GB" xmlns:n="urn:notes"><book id="b1" cites="b2 b3"><author>Ash</author><author>Birch</author><price>12.50</price></book><book id="b2"><author>Cedar</author><price>n/a</price></book><n:note xml:id="b3">1e3</n:note></shelf>`;

export function testRows(rows: readonly Row[], options: QueryOptions = {}): void {
  let folder: string;
  let db: Awaited<ReturnType<typeof open>>;
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'twigdb-library-'));
    db = await open(join(folder, 'store'));
    await db.load({ name: 'shelf.xml', content: SHELF });
  });
  afterAll(async () => {
    await db?.close();
    rmSync(folder, { recursive: true, force: true });
  });

  test.each(rows)('%s', async (query, expected) => {
    for (const optimize of [true, false]) {
      const items = db.query(query, { ...options, optimize }).items();
      if (typeof expected === 'string') {
        expect((await items).map((item) => item.toXml()).join(' ')).toBe(expected);
      } else {
        const message = expect.stringMatching(expected.message ?? /./);
        await expect(items).rejects.toMatchObject({ name: 'TwigError', code: expected.code, message });
      }
    }
  });
}
