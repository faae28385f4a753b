import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Postgres, POSTGRES_PASSWORD, WHY_NO_POSTGRES } from '../../bench/engines/postgres.js';
import { sql } from '../../index.js';
import { RESERVED_WORDS } from '../../relational/linked/reserved-words.js';
import { RUN, seedsFor } from '../planner/random/dice.js';
import { PLANETS, testFolder, twigdb } from '../support/command.js';
import { FULL } from '../support/full.js';
import { inMemory } from './in-memory.js';
import { compareSql, QUERIES_PER_SEED } from './random-xpath.js';

if (WHY_NO_POSTGRES) it('PostgreSQL', ({ skip }) => skip(WHY_NO_POSTGRES!));

describe.skipIf(WHY_NO_POSTGRES)('PostgreSQL', () => {
  const postgres = new Postgres();
  let shared;
  beforeAll(async () => {
    await postgres.start();
    shared = await newDatabase();
  });
  afterAll(() => postgres.stop());

  it('fits a wide record into rows', async () => {
    const fields = Array.from({ length: 600 }, (_, at) => `<f${at}>${`${at} `.padEnd(23, 'x')}</f${at}>`);
    const { to, rows } = await newDatabase();
    await (await inMemory(`<r>${fields.join('')}</r>`)).tables({ to });
    expect(await rows('SELECT left(f599, 5) FROM r_3')).toEqual([['599 x']]);
  });

  async function newDatabase() {
    const { address, client } = await postgres.newDatabase();
    const rows = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows;
    return { to: address, rows };
  }

  it.for(seedsFor(FULL ? 500 : 150, QUERIES_PER_SEED))('gives the native nodes (%i)', RUN, async (seed) => {
    const answered = await compareSql(seed, QUERIES_PER_SEED, async (db, options) => {
      await db.tables({ to: shared.to, ...options });
      return async (select: string) => (await shared.rows(select)).map(([pre]) => pre);
    });
    expect(answered).toBeGreaterThan(3);
  });

  it('takes literals as they are, whatever a backslash means to the server', async () => {
    const text = "\\'); DROP TABLE node; --\n$$";
    await (await inMemory(`<r><a>${text}</a><a/></r>`)).tables({ to: shared.to, layout: 'nodes', replace: true });
    for (const setting of ['off', 'on']) {
      await shared.rows(`SET standard_conforming_strings = ${setting}`);
      expect((await shared.rows(await sql(`//a[. = "${text}"]`))).map((row) => row[6])).toEqual([text]);
    }
  });

  it('has no reserved word that we do not know', async () => {
    const words = await shared.rows("SELECT word FROM pg_get_keywords() WHERE catcode IN ('R', 'T')");
    expect(words.flat().filter((word) => !RESERVED_WORDS.has(word))).toEqual([]);
  });

  it('gets typed tables with their keys', async () => {
    const { to, rows } = await newDatabase();
    const db = await inMemory(
      '<Shop><Order on="2020-01-02" xmin="1.50"><n>\\N</n><n>a&#9;b&#13;\n\\.\n</n></Order><Order/>' +
        '<user at="2020-01-02T03:04:05Z" ok="true" k=""><n/></user><user k="7"/></Shop>',
    );
    await db.tables({ to });
    expect(await rows('SELECT on_::text, xmin_, n FROM order_ o JOIN n ON n._parent = o._id ORDER BY n._id')).toEqual([
      ['2020-01-02', '1.50', '\\N'],
      ['2020-01-02', '1.50', 'a\tb\r\n\\.\n'],
    ]);
    expect((await rows('SELECT at_, ok, k, n FROM user_ ORDER BY _id'))[0]).toEqual([
      new Date('2020-01-02T03:04:05Z'),
      true,
      null,
      '',
    ]);
    const keys = await rows(
      "SELECT conrelid::regclass || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype IN ('p', 'f')",
    );
    expect(keys.flat().sort()).toEqual([
      'n FOREIGN KEY (_in_order_) REFERENCES order_(_id)',
      'n FOREIGN KEY (_in_user_) REFERENCES user_(_id)',
      'n PRIMARY KEY (_id)',
      'order_ FOREIGN KEY (_parent) REFERENCES shop(_id)',
      'order_ PRIMARY KEY (_id)',
      'shop PRIMARY KEY (_id)',
      'user_ FOREIGN KEY (_parent) REFERENCES shop(_id)',
      'user_ PRIMARY KEY (_id)',
    ]);
  });

  it('stays as it was after a failed export', async () => {
    const { to, rows } = await newDatabase();
    await (await inMemory('<r><i>old</i><i/></r>')).tables({ to });
    const state = async () => [
      await rows("SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace ORDER BY 1"),
      await rows('SELECT * FROM i'),
    ];
    // The type takes the name of the last table, so the export fails when the others are filled.
    await rows("CREATE TYPE z AS ENUM ('a')");
    const before = await state();
    const db = await inMemory(`<r>${'<i>new</i>'.repeat(30_000)}<z/><z/></r>`);
    await expect(db.tables({ to })).rejects.toMatchObject({
      code: 'TABLE_EXISTS',
      message: expect.stringContaining('i, r'),
    });
    await expect(db.tables({ to, replace: true })).rejects.toThrow(/type "z" already exists/);
    const stop = new AbortController();
    setTimeout(() => stop.abort(), 40);
    await expect(db.tables({ to, replace: true, signal: stop.signal })).rejects.toMatchObject({ name: 'TwigError' });
    expect(await state()).toEqual(before);

    await rows('DROP TYPE z; CREATE VIEW mine AS SELECT * FROM i');
    await expect(db.tables({ to, replace: true })).rejects.toThrow(/view mine depends/);
    await rows('DROP VIEW mine');
    await db.tables({ to, replace: true });
    expect(await rows('SELECT count(*)::int FROM i')).toEqual([[30_000]]);
  });

  it('shows no password, on success or failure', async () => {
    const { to } = await newDatabase();
    const written = await twigdb(testFolder(), ['tables', PLANETS, '--to', to]);
    const refused = await twigdb(testFolder(), ['tables', PLANETS, '--to', to.replace('twig:', 'nobody:')]);
    expect([written.status, refused.status]).toEqual([0, 1]);
    expect(written.stdout).toMatch(/^moon {2}\(16 rows\)$/m);
    expect(refused.stderr).toContain('password authentication failed');
    expect(written.stderr + refused.stderr).not.toContain(POSTGRES_PASSWORD);
  });
});
