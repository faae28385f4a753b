/** Stores as each format's release wrote them. That of format 1 is from commit 23294f9. */
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORMAT_VERSION } from '../../../store/backends/format.js';
import { FIXTURE_DOCUMENTS } from './fixture-documents.js';
import { holdBy, HOLDS, packFrom } from './holds.js';
import { apply, expectOneOf, filesOf, type Model, modelAfter, randomChange, scratchFolder } from './scenario.js';
import { seeded, using } from './scenario.js';

describe.each(Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1))('a store of format %i', (version) => {
  function copyOfFixture(): string {
    const folder = path.join(scratchFolder(), 'store');
    fs.cpSync(path.join(import.meta.dirname, `../fixtures/format-${version}.twig`), folder, { recursive: true });
    return folder;
  }

  test.each(HOLDS)('exports whole and answers, with %s, and no file changes', async (hold) => {
    holdBy(hold);
    const folder = copyOfFixture();
    const before = filesOf(folder);
    await expectOneOf(folder, FIXTURE_DOCUMENTS);
    expect(await using(folder, (db) => db.query('//row[@id = "r399"]/text()').text())).toBe('17.5');
    expect(filesOf(folder)).toEqual(before);
  });

  test.each([...FIXTURE_DOCUMENTS.keys()])('loses only %s when that is removed, and compacts', async (name) => {
    const folder = copyOfFixture();
    const rest = modelAfter(FIXTURE_DOCUMENTS, { kind: 'remove', names: [name] });
    await using(folder, (db) => db.remove(name));
    await expectOneOf(folder, rest);
    await using(folder, (db) => db.compact());
    await expectOneOf(folder, rest);
  });

  test('follows random changes', async () => {
    packFrom(1500);
    const folder = copyOfFixture();
    const random = seeded(3);
    let model: Model = FIXTURE_DOCUMENTS;
    for (let step = 0; step < 10; step++) {
      const change = randomChange(random, model);
      await using(folder, (db) => apply(db, change));
      await expectOneOf(folder, (model = modelAfter(model, change)));
    }
  });
});
