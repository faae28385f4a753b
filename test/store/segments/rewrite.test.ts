import { expect, test } from 'vitest';
import { runsToCopy, runsToEncodeAgain } from '../../../store/change/merges.js';
import { findFirsts, forEachPathCount } from '../../../store/groups/path-counts.js';
import { verifyGroups } from '../../../store/groups/verify.js';
import { Grouper } from '../../../store/groups/writing/grouper.js';
import type { PlacedSegment } from '../../../store/groups/writing/placed-segment.js';
import { copySegment, encodeAgain, oldSegmentsOf } from '../../../store/groups/writing/rewrite.js';
import { BLOCK_SIZES } from '../../../store/segments/block-table.js';
import { SummaryBuilder } from '../../../summary/builder.js';
import { idsFrom, type MemoryStore, memoryStoreOf, openMemoryStore, TINY } from '../../memory-store.js';
import { expectedCounts, expectedNodes, modelOf, randomDocuments, seeded, storedCounts, storedNodes } from './model.js';

const segmentsOf = ({ records, groups }: MemoryStore) => groups.flatMap((group) => oldSegmentsOf(records, group));

function groupsOf({ records }: MemoryStore, segments: PlacedSegment[], groupBytes = Infinity) {
  const grouper = new Grouper({ ...BLOCK_SIZES, groupBytes }, true, idsFrom(9000));
  for (const segment of segments) records.add(grouper.add(segment));
  records.add(grouper.finish());
  return grouper.groups;
}

test('merging and removing keep every pre, and the counts equal those of a fresh load', () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = seeded(seed);
    const documents = randomDocuments(random, 8);
    const store = memoryStoreOf(documents, { segmentNodes: 150, blockNodes: 3, groupBytes: 5000 });
    const { records, groups } = store;
    const kept = Object.entries(documents).filter((_, i) => i === seed % 8 || random(2));
    const keptPres = kept.map(([name]) => store.documents.get(name)!);
    const removed = new Set([...store.documents.values()].filter((pre) => !keptPres.includes(pre)));

    const [merged] = groupsOf(store, [encodeAgain(segmentsOf(store), store.summary, true, removed)!]);
    const builder = SummaryBuilder.from(store.summary);
    for (const old of groups) forEachPathCount(records, old, (key, n, holders) => builder.add(key, -n, -holders, 0));
    forEachPathCount(records, merged, (key, n, holders, first) => builder.add(key, n, holders, first));
    const summary = builder.build();

    const model = modelOf(documents);
    const survivors = keptPres.flatMap((pre) => expectedNodes(model).slice(pre, pre + model[pre].size));
    expect(storedNodes(openMemoryStore({ ...store, groups: [merged], summary }))).toEqual(survivors);
    const fresh = Object.entries(expectedCounts(modelOf(Object.fromEntries(kept))));
    expect(storedCounts(summary)).toEqual(
      Object.fromEntries(
        fresh.map(([path, [count, holders, first]]) => [path, [count, holders, survivors[first].pre]]),
      ),
    );
    expect([...verifyGroups(records, summary, [merged])].flatMap(({ faults }) => faults)).toEqual([]);
    const firsts = findFirsts(records, groups, store.summary.key);
    expect([...store.summary.key].map((key) => firsts.get(key))).toEqual([...store.summary.first]);
  }
});

test.each([1, 2000, Infinity])('segments that are copied into groups of %d bytes give the same nodes', (groupBytes) => {
  for (let seed = 0; seed < 20; seed++) {
    const documents = randomDocuments(seeded(seed), 4);
    const store = memoryStoreOf(documents, TINY);
    const copies = segmentsOf(store).map((segment) => copySegment(segment, true));
    const groups = groupsOf(store, copies, groupBytes);
    expect(storedNodes(openMemoryStore({ ...store, groups }))).toEqual(expectedNodes(modelOf(documents)));
    expect([...verifyGroups(store.records, store.summary, groups)].flatMap(({ faults }) => faults)).toEqual([]);
    // A document that has several groups shares none.
    expect(groups.filter(({ documents, openEnds }) => documents > 1 && openEnds.length > 0)).toEqual([]);
  }
});

test('nothing is left of a segment without its documents', () => {
  const store = memoryStoreOf('<a/>');
  expect(encodeAgain(segmentsOf(store), store.summary, false, new Set([0]))).toBeNull();
});

test('only small neighbours with whole documents are merged, and all of format 1 is copied', () => {
  const small = { blocks: 99, end: 1, base: 0, records: 3, bytes: 900_000, documents: 1, segments: 1, openEnds: [] };
  const changes = [{}, {}, {}, { openEnds: [9] }, { documents: 0 }, {}, { bytes: 2e6 }, {}, {}, { end: 2 ** 32 }];
  const groups = changes.map((change, id) => ({ ...small, id, ...change }));
  const ids = (runs: { id: number }[][]) => runs.map((run) => run.map(({ id }) => id).join());
  expect(ids(runsToEncodeAgain(groups))).toEqual(['0,1', '7,8']);
  expect(ids(runsToCopy(groups))).toEqual(['0,1,2', '5,6,7,8,9']);
  expect(ids(runsToCopy([{ ...small, id: 99, bytes: 1e9 }]))).toEqual(['99']);
});
