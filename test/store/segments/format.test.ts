import { describe, expect, test } from 'vitest';
import { Probe } from '../../../store/read/blocks.js';
import { plainNumber } from '../../../store/segments/plain-number.js';
import { verifyGroups } from '../../../store/groups/verify.js';
import { memoryStoreOf, openMemoryStore, snapshotOf, TINY, type MemoryOptions } from '../../memory-store.js';
import { expectedCounts, expectedNodes, modelOf, randomDocuments, seeded, storedCounts, storedNodes } from './model.js';

/** The cursor of `/r/v/text()`. */
function column(values: readonly (string | number)[], options?: MemoryOptions) {
  const snapshot = snapshotOf(`<r>${values.map((value) => `<v>${value}</v>`).join('')}</r>`, options);
  return { snapshot, cursor: snapshot.cursor(3) };
}

const range = (length: number) => Array.from({ length }, (_, i) => i);

test.each<MemoryOptions>([{}, TINY, { segmentNodes: 1 }, { segmentNodes: 50, blockNodes: 5, cacheSize: 0 }])(
  'random documents come back node for node, with exact counts, at sizes %j',
  (options) => {
    for (let seed = 0; seed < 40; seed++) {
      const documents = randomDocuments(seeded(seed), 1 + (seed % 4));
      const model = modelOf(documents);
      const store = memoryStoreOf(documents, options);
      expect(storedNodes(openMemoryStore(store, options.cacheSize))).toEqual(expectedNodes(model));
      expect(storedCounts(store.summary)).toEqual(expectedCounts(model));
      const verdicts = [...verifyGroups(store.records, store.summary, store.groups)];
      expect(verdicts.flatMap(({ faults }) => faults)).toEqual([]);
      expect(verdicts.flatMap((verdict) => verdict.documents.map(({ name }) => name))).toEqual(Object.keys(documents));
    }
  },
);

describe('value blocks', () => {
  test.each([1, 2, 256, 257, 3000])('a dictionary of %i entries', (distinct) => {
    const values = range(8000).map((i) => `é😀${i % distinct}`);
    const { cursor } = column(values, { blockBytes: 1 << 20 });
    expect(cursor.values(0).entries).toBe(distinct);
    expect(values.map((_, i) => cursor.string(i))).toEqual(values);
  });

  test('rare repeats get no dictionary', () => {
    const values = [...range(1000), 5].map(String);
    const { cursor } = column(values);
    expect(cursor.values(0).codes).toBeNull();
    expect(values.map((_, i) => cursor.string(i))).toEqual(values);
  });

  test('blocks end at 8192 nodes or 64 KB, and a larger value stands alone', () => {
    const starts = ({ cursor }: ReturnType<typeof column>) => range(cursor.blockCount).map((b) => cursor.blockStart(b));
    expect(starts(column(range(20_000)))).toEqual([0, 8192, 16_384]);
    const large = column(['a', 'ü'.repeat(1 << 20), 'b', 'c'.repeat(40_000), 'd'.repeat(40_000)]);
    expect(starts(large)).toEqual([0, 1, 2, 4]);
    expect(large.cursor.string(1)).toBe('ü'.repeat(1 << 20));
  });

  test('plain follows the escaping of text and of attributes', () => {
    const snapshot = snapshotOf('<r a="x" b="&quot;" c="&#10;"><t>"\n\t</t><u>&gt;</u><v>&#13;</v></r>');
    const plain = [2, 3, 4, 6, 8, 10].map((path) => snapshot.cursor(path).values(0).plain);
    expect(plain).toEqual([true, false, false, true, false, false]);
  });
});

describe('synopses', () => {
  test('a filter never misses, seldom errs, and reads no block', () => {
    const { snapshot, cursor } = column(
      range(20_000).map((i) => `person${i}`),
      { blockNodes: 200 },
    );
    let falseHits = 0;
    for (let i = 0; i < 20_000; i += 37) {
      const probe = new Probe(`person${i}`);
      const hits = range(cursor.blockCount).filter((block) => cursor.mayEqual(block, probe));
      expect(hits).toContain(cursor.blockOf(i));
      falseHits += hits.length - 1;
    }
    expect(falseHits / (540 * cursor.blockCount)).toBeLessThan(0.015);
    expect(snapshot.reads.blocks).toBe(0);
  });

  test('ranges', () => {
    const { cursor } = column(['10', ' -2.5 ', '9', '.5', 'b', '😀', '\uFFFD', 'a'], { blockNodes: 4 });
    expect([cursor.numericRange(0), cursor.numericRange(1)]).toEqual([{ min: -2.5, max: 10 }, null]);
    expect(cursor.textRange(1)).toEqual({ min: 'a', max: '😀' });
    expect([...cursor.values(0).numbers()]).toEqual([10, -2.5, 9, 0.5]);
  });

  test('plain numbers equal those of the language', () => {
    const parse = (text: string) => plainNumber(Buffer.from(text), 0, text.length);
    const random = seeded(1);
    const digits = () => range(1 + random(12)).reduce((text) => text + random(10), '');
    for (let i = 0; i < 2000; i++) {
      const text = `${random(2) ? '-' : ''}${digits()}.${digits()}`;
      expect(parse(text)).toBe(Number(text));
    }
    expect(['-0', '5.', '\n1\t'].map(parse)).toEqual([-0, 5, 1]);
    for (const text of ['', ' ', '-', '.', '1e3', '+1', '1.2.3', '1 2', 'INF', '0x1']) expect(parse(text)).toBeNaN();
  });
});

test('each document keeps its own ID declarations', () => {
  const snapshot = snapshotOf({
    typed: '<!DOCTYPE r [<!ATTLIST r i ID #IMPLIED j IDREFS #IMPLIED>]><r i="a" j="a" k="a"/>',
    untyped: '<r i="a" j="a" k="a"/>',
  });
  const types = (name: string) =>
    snapshot
      .node(1, snapshot.findDocument(name))
      .attributes()
      .map((attribute) => attribute.declaredType());
  expect([types('typed'), types('untyped')]).toEqual([
    ['ID', 'IDREF', null],
    [null, null, null],
  ]);
  expect(snapshot.findDocument('other')).toBe(-1);
});
