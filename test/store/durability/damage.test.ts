import fs from 'node:fs';
import path from 'node:path';
import { Level } from 'level';
import { expect, test } from 'vitest';
import { open, TwigError } from '../../../index.js';
import { type Catalog, encodeCatalog, readCatalog } from '../../../store/catalog/catalog.js';
import { readHead } from '../../../store/backends/leveldb/head.js';
import { type LevelDb, openLevel } from '../../../store/backends/leveldb/level-db.js';
import { RecordReader, sealRecord } from '../../../store/backends/leveldb/records.js';
import { guardedValues, TableGuard } from '../../../store/backends/leveldb/tables/table-guard.js';
import { FULL } from '../../support/full.js';
import { holdBy, HOLDS, packFrom } from './holds.js';
import {
  contentsOf,
  expectOneOf,
  filesOf,
  type Model,
  randomDocument,
  scratchFolder,
  seeded,
  sourcesOf,
  tablesOf,
  using,
} from './scenario.js';
import { recordKey } from '../../../store/backends/checksum.js';
import { NO_HOLD } from '../../../store/backends/leveldb/packs/pack-files.js';
import { encodeRecord } from '../../../store/codec/codec.js';

const random = seeded(4);
const MODEL: Model = new Map([40, 3, 300, 20].map((items, index) => [`d${index}.xml`, randomDocument(random, items)]));

/** One commit for each document, so that no two share a segment. */
async function sampleStore(): Promise<string> {
  const folder = path.join(scratchFolder(), 'store');
  await using(folder, async (db) => {
    for (const source of sourcesOf(MODEL)) await db.load(source, { chunkSize: 8192 });
  });
  return folder;
}

async function tamper(folder: string, edit: (db: LevelDb, catalog: Catalog) => Promise<void>): Promise<void> {
  const db = await openLevel(folder);
  await edit(
    db,
    readCatalog(
      new RecordReader(folder, guardedValues(db, new TableGuard(folder, folder, [])), NO_HOLD, 0),
      readHead(folder).commit,
    ),
  );
  await db.compactRange(recordKey(0, 0), recordKey(1000, 0));
  await db.close();
}

function fileLike(folder: string, pattern: RegExp): string {
  return path.join(
    folder,
    fs.readdirSync(folder).findLast((name) => pattern.test(name))!,
  );
}

function clearError(error: unknown): undefined {
  expect(error).toBeInstanceOf(TwigError);
  expect((error as TwigError).code).toMatch(/^STORE_(CORRUPT|VERSION)$/);
  return undefined;
}

test.each(HOLDS)(
  'with %s, a flipped byte gives the right answer or a clear error',
  { timeout: 900_000 },
  async (hold) => {
    holdBy(hold);
    packFrom(2000);
    const folder = await sampleStore();
    const files = [...filesOf(folder)].filter(([, bytes]) => bytes.length > 0);
    const all = [...MODEL.values()].join('\n');
    let noticed = 0;
    const flips = FULL ? 700 : 100;
    for (let flip = 0; flip < flips; flip++) {
      const [name, bytes] = files[random(files.length)];
      // The end of a table holds its index, where damage does the most harm.
      const at = random(3) === 0 ? bytes.length - 1 - random(Math.min(bytes.length, 300)) : random(bytes.length);
      const flipped = Buffer.from(bytes);
      flipped[at] ^= random(2) === 0 ? 0xff : 1 << random(8);
      fs.writeFileSync(path.join(folder, name), flipped);

      const db = await open(folder, { readOnly: true }).catch(clearError);
      const report = await db?.check();
      if (!report?.ok) noticed++;
      if (db && report) {
        for (const [document, content] of MODEL) {
          const exported = await db.export(document).text().catch(clearError);
          if (exported !== undefined || report.ok) expect(exported, `${name} at ${at}`).toBe(content);
        }
        expect([all, undefined]).toContain(await db.query('/*').text().catch(clearError));
        expect([[...MODEL.keys()], undefined]).toContainEqual(await db.documents().catch(clearError));
      }
      await db?.close();
      fs.writeFileSync(path.join(folder, name), bytes);
    }
    expect(noticed).toBeGreaterThan(flips / 6);
  },
);

// Without the table guard, many of these flips fail an assertion in LevelDB, which aborts the process.
test.each(HOLDS)('with %s, flipped bytes in the frame of a table are reported', { timeout: 900_000 }, async (hold) => {
  holdBy(hold);
  const folder = path.join(scratchFolder(), 'store');
  await using(folder, (db) => db.load(sourcesOf(MODEL), { chunkSize: 8192 }));
  const file = fileLike(folder, /\.ldb$/);
  const bytes = fs.readFileSync(file);
  const [start, footer] = [Array.from({ length: 12 }, (_, at) => at), bytes.length - 48];
  const index = Array.from({ length: FULL ? 200 : 40 }, (_, n) => footer - 1 - (FULL ? n : 5 * n));
  for (const at of [...start, ...index, footer, footer + 3, footer + 5]) {
    fs.writeFileSync(file, bytes.with(at, bytes[at] ^ 0x10));
    const report = await using(folder, (db) => db.check(), { readOnly: true }).catch(clearError);
    expect(report?.ok, `byte ${at}`).not.toBe(true);
  }
});

const RECORD_DAMAGE: [string, (db: LevelDb, segment: number) => Promise<void>][] = [
  ['a missing record', (db, id) => db.del(recordKey(id, 2))],
  ['a sound value under the wrong key', (db, id) => db.put(recordKey(id, 2), db.getSync(recordKey(id, 0))!)],
  ['a value cut to nothing', (db, id) => db.put(recordKey(id, 2), Buffer.alloc(0))],
];

test.each(RECORD_DAMAGE)('check names the document with %s, and the others export', async (_, damage) => {
  const folder = await sampleStore();
  await tamper(folder, (db, catalog) => damage(db, catalog.groups[1].blocks));
  await using(folder, async (db) => {
    expect(await db.check()).toMatchObject({ ok: false, damaged: ['d1.xml'] });
    await expect(db.export('d1.xml').text()).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
    for (const name of ['d0.xml', 'd2.xml', 'd3.xml']) expect(await db.export(name).text()).toBe(MODEL.get(name));
  });
});

test('a damaged document can be replaced from a backup, which repairs the store', async () => {
  const folder = await sampleStore();
  await tamper(folder, (db, catalog) => db.del(recordKey(catalog.groups.at(-1)!.blocks, 2)));
  await using(folder, (db) => db.load(sourcesOf(MODEL).at(-1)!, { replace: true }));
  await expectOneOf(folder, MODEL);
});

test('spare copies stand in for the catalog, the summary and the names', async () => {
  const folder = await sampleStore();
  await tamper(folder, async (db, { summary, names }) => {
    for (const id of [readHead(folder).commit, summary, names[0].id]) await db.del(recordKey(id, 0));
  });
  await using(folder, async (db) => {
    expect(await contentsOf(db)).toEqual(MODEL);
    expect(await db.check()).toMatchObject({ ok: false, damaged: [], faults: { length: 3 } });
    await db.compact();
  });
  await expectOneOf(folder, MODEL);
});

test('a lost name is damage, and not an absent document', async () => {
  const folder = await sampleStore();
  await tamper(folder, async (db, { names }) => {
    for (const { id } of names) await db.clear({ gte: recordKey(id, 0), lt: recordKey(id + 1, 0) });
  });
  await using(folder, async (db) => {
    await expect(db.export('d0.xml').text()).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
    await expect(db.load({ name: 'd0.xml', content: '<a/>' })).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
    expect((await db.check()).ok).toBe(false);
  });
});

test('check compares the catalog with the summary and the names, when all checksums hold', async () => {
  const folder = await sampleStore();
  await tamper(folder, (db, catalog) => {
    const key = recordKey(readHead(folder).commit, 0);
    return db.put(
      key,
      sealRecord(key, encodeRecord(encodeCatalog({ ...catalog, groups: catalog.groups.slice(0, -1) }), false)),
    );
  });
  const report = await using(folder, (db) => db.check());
  expect(report.damaged).toEqual(['d3.xml']);
  expect(report.faults.join('\n')).toMatch(/summary and the segments disagree/);
});

test.each<[string, (file: string) => void, string[]]>([
  ['is missing', (file) => fs.rmSync(file), ['d2.xml']],
  ['is cut in half', (file) => fs.truncateSync(file, fs.statSync(file).size >> 1), ['d2.xml']],
  ['has lost its first table', (file) => fs.writeFileSync(file, fs.readFileSync(file).fill(0xff, 0, 8)), []],
  ['has lost its last table', (file) => cut(file, 3), []],
])('check notices a pack that %s, and the other documents export', async (_, damage, damaged) => {
  packFrom(2000);
  const folder = await sampleStore();
  const [[largest]] = [...tablesOf(folder)].filter(([name]) => name.endsWith('.pack')).sort((a, b) => b[1] - a[1]);
  damage(path.join(folder, largest));
  await using(folder, async (db) => {
    expect(await db.check()).toMatchObject({ ok: false, damaged });
    for (const [name, content] of MODEL) {
      expect(await db.export(name).text().catch(clearError)).toBe(damaged.includes(name) ? undefined : content);
    }
  });
});

test('no commit depends on the write log', async () => {
  const folder = await sampleStore();
  expect(fs.statSync(fileLike(folder, /\.log$/)).size).toBe(0);
  fs.writeFileSync(fileLike(folder, /\.log$/), 'not a log at all');
  await using(folder, (db) => db.compact());
  fs.rmSync(fileLike(folder, /\.log$/));
  await expectOneOf(folder, MODEL);
});

const cut = (file: string, bytes: number): void => fs.truncateSync(file, fs.statSync(file).size - bytes);
const editHead = (folder: string, from: RegExp, to: string): void => {
  const file = path.join(folder, 'TWIGDB');
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(from, to));
};

const REFUSALS: [string, (folder: string) => void, string, RegExp][] = [
  ['a missing table', (f) => fs.rmSync(fileLike(f, /\.ldb$/)), 'STORE_CORRUPT', /\.ldb is missing/],
  ['a truncated table', (f) => cut(fileLike(f, /\.ldb$/), 1), 'STORE_CORRUPT', /\.ldb is truncated/],
  ['a missing manifest', (f) => fs.rmSync(fileLike(f, /^MANIFEST/)), 'STORE_CORRUPT', /MANIFEST-\d+ is missing/],
  ['a truncated manifest', (f) => cut(fileLike(f, /^MANIFEST/), 5), 'STORE_CORRUPT', /MANIFEST-\d+ is truncated/],
  ['a missing CURRENT', (f) => fs.rmSync(path.join(f, 'CURRENT')), 'STORE_CORRUPT', /CURRENT is missing/],
  ['a truncated CURRENT', (f) => cut(path.join(f, 'CURRENT'), 3), 'STORE_CORRUPT', /CURRENT is truncated/],
  ['a missing head', (f) => fs.rmSync(path.join(f, 'TWIGDB')), 'NOT_A_STORE', /TWIGDB is missing/],
  ['a head with another commit', (f) => editHead(f, /commit \d+/, 'commit 4'), 'STORE_CORRUPT', /checksum/],
  ['a head with CR LF', (f) => editHead(f, /\n/g, '\r\n'), 'STORE_CORRUPT', /core\.autocrlf/],
  ['a newer format', (f) => editHead(f, /format 2/, 'format 3'), 'STORE_VERSION', /version 3/],
];

test.each(REFUSALS)('a store with %s is refused and left untouched', async (_, damage, code, message) => {
  const folder = await sampleStore();
  const openedBefore = await open(folder);
  damage(folder);
  const before = filesOf(folder);
  const expected = { code, message: expect.stringMatching(message) };
  await expect(open(folder)).rejects.toMatchObject(expected);
  await expect(open(folder, { readOnly: true })).rejects.toMatchObject(expected);
  await expect(openedBefore.load({ name: 'x.xml', content: '<x/>' })).rejects.toMatchObject(expected);
  await openedBefore.close();
  expect(filesOf(folder)).toEqual(before);
});

test('a store is made only where nothing else is', async () => {
  const scratch = scratchFolder();
  await expect(open(scratch, { readOnly: true })).rejects.toMatchObject({ code: 'STORE_NOT_FOUND' });
  await expect(open(path.join(scratch, 'no'), { readOnly: true })).rejects.toMatchObject({ code: 'STORE_NOT_FOUND' });
  fs.writeFileSync(path.join(scratch, 'notes.txt'), 'mine');
  await expect(open(scratch)).rejects.toMatchObject({ code: 'NOT_A_STORE' });
  await expect(open(path.join(scratch, 'notes.txt'))).rejects.toMatchObject({ code: 'NOT_A_STORE' });
  expect(fs.readdirSync(scratch)).toEqual(['notes.txt']);

  const foreign = new Level(path.join(scratch, 'foreign'));
  await foreign.put('key', 'value');
  await foreign.close();
  const before = filesOf(foreign.location);
  await expect(open(foreign.location)).rejects.toMatchObject({ code: 'NOT_A_STORE' });
  expect(filesOf(foreign.location)).toEqual(before);
});
