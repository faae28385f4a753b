/** The benchmark's queries on real stores, against the lengths and hashes of Saxon's answers. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Store } from '../../../store/store.js';
import { makeFolder, SHARED } from '../../support/command.js';
import { print } from '../running.js';

function readRows(file: string): string[][] {
  const lines = readFileSync(path.join(SHARED, 'workloads', file), 'utf8')
    .trimEnd()
    .split('\n');
  return lines.map((line) => line.split('\t'));
}

describe.for([
  { name: 'xmark-0.1', queries: 'xmark.tsv', file: path.join(SHARED, 'data/xmark-0.1.xml.gz') },
  { name: 'kanjidic', queries: 'kanjidic.tsv', file: '/usr/share/edict/kanjidic2.xml.gz' },
])('$name', ({ name, queries, file }) => {
  if (!existsSync(SHARED) || !existsSync(file))
    return test('all queries', ({ skip }) => skip(`needs ../shared and ${path.basename(file)}`));
  const answers = new Map(readRows(`answers/${name}.tsv`).map(([id, ...answer]) => [id, answer]));
  let folder: string;
  let store: Store;
  beforeAll(async () => {
    store = await Store.open((folder = makeFolder()));
    await store.load([file]);
  });
  afterAll(async () => {
    await store.close();
    rmSync(folder, { recursive: true });
  });

  async function answer(query: string): Promise<{ text: string; paths: string[] }> {
    const snapshot = await store.snapshot();
    try {
      const text = print(snapshot, query);
      return { text, paths: [...snapshot.reads.paths].map((each) => snapshot.summary.label(each)) };
    } finally {
      snapshot.release();
    }
  }

  test.for(readRows(queries))('%s', async ([id, query]) => {
    const { text } = await answer(query);
    expect([String(Buffer.byteLength(text)), createHash('sha256').update(text).digest('hex')]).toEqual(answers.get(id));
  });

  if (name !== 'xmark-0.1') return;
  test('a pattern under asia reads nothing outside it, and no description', async () => {
    const { paths } = await answer('//asia//item[description]/name');
    expect(paths).toContain('/site/regions/asia/item/name/text()');
    expect(paths.filter((each) => !each.startsWith('/site/regions/asia') || each.includes('description'))).toEqual([]);
  });
});
