import { expect, test } from 'vitest';
import { isDamage } from '../../../store/damage.js';
import { Probe } from '../../../store/read/blocks.js';
import { verifyGroups } from '../../../store/groups/verify.js';
import { memoryStoreOf, openMemoryStore, type MemoryStore } from '../../memory-store.js';
import { expectedNodes, modelOf, randomDocuments, seeded, storedNodes } from './model.js';

const verdictsOf = ({ records, summary, groups }: MemoryStore) => [...verifyGroups(records, summary, groups)];

/** Null if reading is refused as damage. */
function readOrRefuse(store: MemoryStore, from?: number, to?: number) {
  try {
    return storedNodes(openMemoryStore(store), from, to);
  } catch (error) {
    if (isDamage(error)) return null;
    throw error;
  }
}

test('altered bytes give nodes or STORE_CORRUPT, and verification notices whatever a read refuses', () => {
  let refused = 0;
  for (let seed = 0; seed < 20; seed++) {
    const random = seeded(seed);
    const store = memoryStoreOf(randomDocuments(random, 3), {
      segmentNodes: 60,
      blockNodes: 6,
      recordBytes: 200,
      groupBytes: 4000,
    });
    for (let round = 0; round < 60; round++) {
      const group = store.groups[random(store.groups.length)];
      const inDirectory = random(8) === 0;
      const records = store.records.objects.get(inDirectory ? group.id : group.blocks)!;
      const record = inDirectory ? 0 : random(records.length - 1);
      const original = records[record]!;
      const altered = (records[record] = original.slice(0, random(8) ? undefined : random(original.length)));
      for (let flips = 1 + random(3); flips > 0; flips--) altered[random(altered.length)] ^= 1 + random(255);
      const faults = verdictsOf(store).flatMap((verdict) => verdict.faults);
      if (readOrRefuse(store) === null) {
        refused++;
        expect(faults).not.toEqual([]);
      }
      records[record] = original;
    }
  }
  expect(refused).toBeGreaterThan(300);
});

test('a lost record, or a whole lost object, damages only documents of its group, and verification names them', () => {
  const documents = randomDocuments(seeded(3), 8);
  const model = modelOf(documents);
  const expected = expectedNodes(model);
  const store = memoryStoreOf(documents, { segmentNodes: 40, recordBytes: 400, groupBytes: 3000 });
  expect(store.groups.filter(({ segments }) => segments > 1).length).toBeGreaterThan(1);
  for (const group of store.groups) {
    for (const object of [group.id, group.blocks]) {
      const records = store.records.objects.get(object)!;
      // Between the copies of a directory is a spacer, which nothing reads.
      for (const lost of [...records.keys(), 'all'].filter((record) => object !== group.id || record !== 1)) {
        store.records.objects.set(
          object,
          records.map((bytes, record) => (lost === 'all' || lost === record ? undefined : bytes)),
        );
        const verdicts = verdictsOf(store).filter(({ faults }) => faults.length > 0);
        expect([...new Set(verdicts.map((verdict) => verdict.group))]).toEqual([group]);
        const unreadable = verdicts.filter((verdict) => verdict.unreadable);
        if (lost === 0 || lost === records.length - 1) expect(unreadable).toEqual([]);

        for (const pre of store.documents.values()) {
          const end = pre + model[pre].size;
          const nodes = readOrRefuse(store, pre, end);
          const mayBeLost = unreadable.some((span) => pre < span.end && end > span.base);
          if (nodes !== null || !mayBeLost) expect(nodes).toEqual(expected.slice(pre, end));
        }
      }
      store.records.objects.set(object, records);
    }
  }
});

test('a damaged filter is found by verification, and a lost one rules nothing out', () => {
  const store = memoryStoreOf('<a>needle<!---->thread</a>');
  const records = store.records.objects.get(1)!;
  const synopses = 1;
  records[synopses]!.fill(0);
  expect(verdictsOf(store)).toMatchObject([
    { faults: [] },
    { unreadable: false, faults: ['a synopsis disagrees with its block'] },
  ]);
  records[synopses] = undefined;
  expect(openMemoryStore(store).cursor(2).mayEqual(0, new Probe('needle'))).toBe(true);
});
