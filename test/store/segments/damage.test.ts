import { expect, test } from 'vitest';
import { isDamage } from '../../../store/damage.js';
import { Probe } from '../../../store/read/blocks.js';
import { verifySegments } from '../../../store/segments/verify.js';
import { memoryStoreOf, openMemoryStore, type MemoryStore } from '../../memory-store.js';
import { expectedNodes, modelOf, randomDocuments, seeded, storedNodes } from './model.js';

const verdictsOf = ({ records, summary, segments }: MemoryStore) => [...verifySegments(records, summary, segments)];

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
    const store = memoryStoreOf(randomDocuments(random, 3), { segmentNodes: 60, blockNodes: 6, recordBytes: 200 });
    for (let round = 0; round < 60; round++) {
      const records = store.records.segments.get(store.segments[random(store.segments.length)].id)!;
      const record = random(records.length - 1);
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

test('a lost record, or a whole lost segment, damages only the documents of that segment', () => {
  const documents = randomDocuments(seeded(3), 8);
  const model = modelOf(documents);
  const expected = expectedNodes(model);
  const store = memoryStoreOf(documents, { segmentNodes: 40, recordBytes: 400 });
  for (const segment of store.segments) {
    const records = store.records.segments.get(segment.id)!;
    for (const lost of [...records.keys(), 'all']) {
      store.records.segments.set(
        segment.id,
        records.map((bytes, record) => (lost === 'all' || lost === record ? undefined : bytes)),
      );
      const verdicts = verdictsOf(store).filter(({ faults }) => faults.length > 0);
      expect(verdicts.map((verdict) => verdict.segment)).toEqual([segment]);
      if (lost === 0 || lost === records.length - 1) expect(verdicts[0].unreadable).toBe(false);
      for (const pre of store.documents.values()) {
        const end = pre + model[pre].size;
        const nodes = readOrRefuse(store, pre, end);
        const mayBeLost = verdicts[0].unreadable && pre < segment.end && end > segment.base;
        if (nodes !== null || !mayBeLost) expect(nodes).toEqual(expected.slice(pre, end));
      }
    }
    store.records.segments.set(segment.id, records);
  }
});

test('a damaged filter is found by verification, and a lost one rules nothing out', () => {
  const store = memoryStoreOf('<a>needle<!---->thread</a>');
  const records = store.records.segments.get(1)!;
  const synopses = records.length - 2;
  records[synopses]!.fill(0);
  expect(verdictsOf(store)).toMatchObject([{ unreadable: false, faults: ['a synopsis disagrees with its block'] }]);
  records[synopses] = undefined;
  expect(openMemoryStore(store).cursor(2).mayEqual(0, new Probe('needle'))).toBe(true);
});
