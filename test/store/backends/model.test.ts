import { expect, test } from 'vitest';
import { open } from '../../../index.js';
import { FULL } from '../../support/full.js';
import { BACKENDS } from './kinds.js';
import { holdBy, packFrom } from '../durability/holds.js';
import { apply, contentsOf, type Model, modelAfter, randomChange, seeded, sourcesOf } from '../durability/scenario.js';

const SEEDS = Array.from({ length: FULL ? 4 : 2 }, (_, seed) => seed);
const STEPS = FULL ? 80 : 20;

test.each(BACKENDS.flatMap((backend) => SEEDS.map((seed) => ({ ...backend, seed }))))(
  'a store in $kind follows a map through random changes (seed $seed)',
  { timeout: 900_000 },
  async ({ newPlace, options, seed }) => {
    const random = seeded(seed);
    holdBy(seed % 2 === 0 ? 'open files' : 'links');
    if (seed % 4 < 2) packFrom(1500);
    const place = newPlace();
    let db = await open(place, options);
    let model: Model = new Map();
    for (let step = 0; step < STEPS; step++) {
      const change = randomChange(random, model);
      await apply(db, change);
      model = modelAfter(model, change);
      if (random(4) === 0 && place !== undefined) {
        await db.close();
        db = await open(place, options);
      }

      expect([...(await contentsOf(db))]).toEqual([...model]);
      const all = [...model.values()].join('\n');
      const values = [...all.matchAll(/ k1="(\w+)"/g)].map((match) => match[1]);
      expect(await db.query('/*').text()).toBe(all);
      expect(await db.query('count(//item)').values()).toEqual([all.split('<item>').length - 1]);
      expect(await db.query('//@k1').text({ format: 'text' })).toBe(values.join('\n'));
      const fresh = await open();
      if (model.size > 0) await fresh.load(sourcesOf(model));
      expect(JSON.stringify(await db.summary())).toBe(JSON.stringify(await fresh.summary()));
      await fresh.close();
      expect(await db.check()).toMatchObject({ ok: true, documents: model.size });
    }
    await db.close();
  },
);
