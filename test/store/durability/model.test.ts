import path from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../../../index.js';
import { FULL } from '../../support/full.js';
import {
  apply,
  contentsOf,
  type Model,
  modelAfter,
  randomChange,
  scratchFolder,
  seeded,
  sourcesOf,
  using,
} from './scenario.js';

const SEEDS = Array.from({ length: FULL ? 4 : 2 }, (_, seed) => seed);
const STEPS = FULL ? 80 : 20;

test.each(SEEDS)(
  'a store follows a map in memory through random changes (seed %i)',
  { timeout: 900_000 },
  async (seed) => {
    const random = seeded(seed);
    const scratch = scratchFolder();
    const folder = path.join(scratch, 'store');
    let db = await open(folder);
    let model: Model = new Map();
    for (let step = 0; step < STEPS; step++) {
      const change = randomChange(random, model);
      await apply(db, change);
      model = modelAfter(model, change);
      if (random(4) === 0) {
        await db.close();
        db = await open(folder);
      }

      expect([...(await contentsOf(db))]).toEqual([...model]);
      const all = [...model.values()].join('\n');
      const values = [...all.matchAll(/ k1="(\w+)"/g)].map((match) => match[1]);
      expect(await db.query('/*').text()).toBe(all);
      expect(await db.query('count(//item)').values()).toEqual([all.split('<item>').length - 1]);
      expect(await db.query('//@k1').text({ format: 'text' })).toBe(values.join('\n'));
      const fresh = await using(path.join(scratch, `fresh-${step}`), async (other) => {
        if (model.size > 0) await other.load(sourcesOf(model));
        return JSON.stringify(await other.summary());
      });
      expect(JSON.stringify(await db.summary())).toBe(fresh);
      expect(await db.check()).toMatchObject({ ok: true, documents: model.size });
    }
    await db.close();
  },
);
