import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseDocumentSync } from '../../xml/parse.js';
import { CanonicalWriter } from './canonical.js';
import { inTrees, whole } from './recorder.js';

const suite = path.resolve(import.meta.dirname, '../../../shared/suites/xmlconf');
const options = { entityRoot: suite };

/** Loaded on purpose, with a warning: space before the declaration, and UTF-16 that declares UTF-8. */
const FORGIVEN = ['sgml02', 'o-p01fail1', 'o-p22fail1', 'hst-lhs-008'];

function cases(wanted: string) {
  const rows = readFileSync(path.join(suite, 'index.tsv'), 'utf8').split('\n');
  return rows
    .map((row) => row.split('\t'))
    .filter(([, verdict]) => verdict === wanted)
    .map(([id, , , file, canonical]) => ({ id, input: { path: path.join(suite, file) }, canonical }));
}

describe.skipIf(!existsSync(suite))('the W3C conformance suite (needs ../shared/suites/xmlconf)', () => {
  it('loads every well-formed document, with its canonical content', () => {
    const failures = cases('accept').flatMap(({ id, input, canonical }) => {
      const writer = new CanonicalWriter('suite');
      try {
        parseDocumentSync(input, writer, options);
      } catch (error) {
        return [`${id}: ${error}`];
      }
      if (!canonical) return [];
      // The suite's form starts with the DTD's instructions and notations, which are no nodes of a document.
      const expected = readFileSync(path.join(suite, canonical), 'utf8').replace(/^[^]*?<!DOCTYPE[^]*?\]>\n/, '');
      return writer.output === expected ? [] : [`${id}: ${writer.output} instead of ${expected}`];
    });
    expect(failures).toEqual([]);
  });

  it('refuses every malformed document but those forgiven', () => {
    const loaded = cases('reject').filter(({ input }) => !whole(input, options).error);
    expect(loaded.map(({ id }) => id)).toEqual(FORGIVEN);
  });

  it('gives the same events or the same error from partial trees', async () => {
    for (const { id, input } of [...cases('accept'), ...cases('reject')]) {
      const chunkSize = id.startsWith('pr-xml') ? 5000 : 1;
      expect(await inTrees(input, { ...options, chunkSize }), id).toEqual(whole(input, options));
    }
  }, 120_000);
});
