import { expect, test } from 'vitest';
import { findFirsts, forEachPathCount } from '../../../store/segments/path-counts.js';
import { planMerges, rewriteSegments } from '../../../store/segments/rewrite.js';
import type { SegmentInfo } from '../../../store/segments/segment.js';
import { verifySegments } from '../../../store/segments/verify.js';
import { SummaryBuilder } from '../../../summary/builder.js';
import { memoryStoreOf, openMemoryStore } from '../../memory-store.js';
import { expectedCounts, expectedNodes, modelOf, randomDocuments, seeded, storedCounts, storedNodes } from './model.js';

test('merging and removing keep every pre, and the counts equal those of a fresh load', async () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = seeded(seed);
    const documents = randomDocuments(random, 8);
    const store = memoryStoreOf(documents, { segmentNodes: 150, blockNodes: 3 });
    const { records, segments } = store;
    const kept = Object.entries(documents).filter((_, i) => i === seed % 8 || random(2));
    const keptPres = kept.map(([name]) => store.documents.get(name)!);
    const removed = new Set([...store.documents.values()].filter((pre) => !keptPres.includes(pre)));
    const merged = rewriteSegments(records, store.summary, segments, 99, removed)!;
    await records.write(99, merged.records);

    const builder = SummaryBuilder.from(store.summary);
    for (const old of segments) forEachPathCount(records, old, (key, n, holders) => builder.add(key, -n, -holders, 0));
    forEachPathCount(records, merged.info, (key, n, holders, first) => builder.add(key, n, holders, first));
    const summary = builder.build();

    const model = modelOf(documents);
    const survivors = keptPres.flatMap((pre) => expectedNodes(model).slice(pre, pre + model[pre].size));
    expect(storedNodes(openMemoryStore({ ...store, segments: [merged.info], summary }))).toEqual(survivors);
    const fresh = Object.entries(expectedCounts(modelOf(Object.fromEntries(kept))));
    expect(storedCounts(summary)).toEqual(
      Object.fromEntries(
        fresh.map(([path, [count, holders, first]]) => [path, [count, holders, survivors[first].pre]]),
      ),
    );
    expect([...verifySegments(records, summary, [merged.info])][0].faults).toEqual([]);
    const firsts = findFirsts(records, segments, store.summary.key);
    expect([...store.summary.key].map((key) => firsts.get(key))).toEqual([...store.summary.first]);
  }
});

test('nothing is left of a segment without its documents', () => {
  const { records, summary, segments } = memoryStoreOf('<a/>');
  expect(rewriteSegments(records, summary, segments, 2, new Set([0]))).toBeNull();
});

test('only small neighbours with whole documents are merged', () => {
  const small = { end: 1, base: 0, records: 3, bytes: 900_000, documents: 1, openEnds: [] };
  const changes = [{}, {}, {}, { openEnds: [9] }, { documents: 0 }, {}, { bytes: 2e6 }, {}, {}, { end: 2 ** 32 }];
  const segments = changes.map((change, id): SegmentInfo => ({ ...small, id, ...change }));
  expect(planMerges(segments).map((run) => run.map(({ id }) => id))).toEqual([
    [0, 1],
    [7, 8],
  ]);
});
