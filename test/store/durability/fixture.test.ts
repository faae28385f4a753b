import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../../store/backends/leveldb/head.js';
import { FIXTURE_DOCUMENTS } from './fixture-documents.js';
import { expectOneOf, scratchFolder, using } from './scenario.js';

test('a store that was written when the format was fixed still exports whole, answers and changes', async () => {
  const folder = path.join(scratchFolder(), 'store');
  fs.cpSync(path.join(import.meta.dirname, `../fixtures/format-${FORMAT_VERSION}.twig`), folder, { recursive: true });
  await expectOneOf(folder, FIXTURE_DOCUMENTS);
  await using(folder, async (db) => {
    expect(await db.query('//row[@id = "r399"]/text()').text()).toBe('17.5');
    await db.remove('empty.xml');
  });
  await expectOneOf(folder, new Map([...FIXTURE_DOCUMENTS].slice(1)));
});
