import { describe, expect, test } from 'vitest';
import { CacheSlot, Budget } from '../../../store/read/cache.js';
import type { StoredNode } from '../../../store/read/stored-node.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, NAMESPACE, TEXT } from '../../../xml/node-kind.js';
import { snapshotOf, TINY, type MemoryOptions } from '../../memory-store.js';
import { modelOf, pathNames, randomDocuments, seeded } from './model.js';

describe('cursors', () => {
  test.each([true, false])('seek finds the first node at or after any position (skipping: %s)', (skipping) => {
    for (let seed = 0; seed < 20; seed++) {
      const random = seeded(seed);
      const documents = randomDocuments(random, 12);
      const model = modelOf(documents);
      const snapshot = snapshotOf(documents, seed % 2 ? TINY : { blockNodes: 20 });
      snapshot.blockSkipping = skipping;
      pathNames(snapshot.summary).forEach((name, path) => {
        const pres = model.flatMap((node, pre) => (node.path === name ? [pre] : []));
        const targets = Array.from({ length: 30 }, () => random(model.length + 4) - 2);
        const found = targets.map((pre) => snapshot.cursor(path).seek(pre));
        expect(found).toEqual(targets.map((target) => pres.filter((pre) => pre < target).length));
      });
    }
  });

  test('reads count distinct blocks, and a seek passes over those between', () => {
    const reads = (skipping: boolean) => {
      const snapshot = snapshotOf(`<r>${'<a/>'.repeat(100)}<b/></r>`, { blockNodes: 10 });
      snapshot.blockSkipping = skipping;
      for (const pre of [5, 95, 6, 96]) snapshot.cursor(2).seek(pre);
      const { paths, blocks, blocksSkipped } = snapshot.reads;
      return [[...paths], blocks, blocksSkipped];
    };
    expect(reads(true)).toEqual([[2], 2, 8]);
    expect(reads(false)).toEqual([[2], 10, 0]);
  });

  test('an empty store has no documents', () => {
    const cursor = snapshotOf({}).cursor(0);
    expect([cursor.count, cursor.blockCount, cursor.seek(0)]).toEqual([0, 0, 0]);
  });
});

test('the cache stays within its size, and serves most of a repeated scan that does not quite fit', () => {
  const budget = new Budget(1000);
  const slots = Array.from({ length: 110 }, () => new CacheSlot<string>());
  let misses = 0;
  for (let scan = 0; scan < 10; scan++) {
    for (const slot of slots) {
      slot.recentlyUsed = true;
      if (slot.value !== null) continue;
      misses++;
      slot.value = 'data';
      budget.charge(slot, 10);
    }
    expect(slots.filter(({ value }) => value !== null)).toHaveLength(100);
  }
  expect(misses).toBeLessThan(400);
  budget.clear();
  expect(slots.filter(({ value }) => value !== null)).toEqual([]);
});

describe('stored nodes', () => {
  function expectNavigation(documents: Record<string, string>, options: MemoryOptions) {
    const model = modelOf(documents);
    const snapshot = snapshotOf(documents, options);
    const pathOf = new Map(pathNames(snapshot.summary).map((name, path) => [name, path]));
    const inTag = (pre: number) => model[pre].kind === ATTRIBUTE || model[pre].kind === NAMESPACE;
    const below = model.map((): number[] => []);
    model.forEach(({ parent }, pre) => below[parent]?.push(pre));
    const children = below.map((nodes) => nodes.filter((pre) => !inTag(pre)));
    const order = (node: StoredNode | null) => node?.order;

    const actual = model.map(({ path: name }, pre) => {
      const path = pathOf.get(name)!;
      const node = snapshot.node(path, snapshot.cursor(path).seek(pre));
      return [
        [node.parent(), node.firstChild(), node.lastChild(), node.previousSibling(), node.nextSibling()].map(order),
        node.attributes().map(order),
        node.stringValue(),
        node.name()?.prefix ?? '',
      ];
    });
    const expected = model.map(({ kind, parent, size, value, prefix }, pre) => {
      const siblings = parent < 0 || inTag(pre) ? [] : children[parent];
      const index = siblings.indexOf(pre);
      const texts = model.slice(pre, pre + size).filter((node) => node.kind === TEXT);
      return [
        [
          parent < 0 ? undefined : parent,
          children[pre][0],
          children[pre].at(-1),
          siblings[index - 1],
          siblings[index + 1],
        ],
        below[pre].filter((node) => model[node].kind === ATTRIBUTE),
        kind === ELEMENT || kind === DOCUMENT ? texts.map((node) => node.value).join('') : value,
        prefix,
      ];
    });
    expect(actual).toEqual(expected);
  }

  test('navigate as the parsed tree does', () => {
    for (let seed = 0; seed < 60; seed++) expectNavigation(randomDocuments(seeded(seed), 3), seed % 2 ? TINY : {});
  });

  test('navigate among hundreds of sibling paths', () => {
    const random = seeded(7);
    const many = (length: number, part: (i: number) => string) => Array.from({ length }, (_, i) => part(i)).join('');
    const child = () => ((name) => `<${name}>${random(9)}</${name}>${random(2) ? 't' : ''}`)(`c${random(150)}`);
    const parent = () => `<p${many(random(90), (i) => ` a${i}="${i}"`)}>${many(random(300), child)}</p>`;
    expectNavigation({ wide: `<r>${many(8, parent)}</r>` }, { segmentNodes: 500 });
  });

  test('namespaces in scope follow redeclaration and undeclaration', () => {
    const snapshot = snapshotOf('<a xmlns="u" xmlns:p="v"><b xmlns:p="w"><c xmlns=""/></b><b/></a>');
    const a = snapshot.node(0, 0).firstChild()!;
    const scopes = [a.firstChild()!, a.firstChild()!.firstChild()!, a.lastChild()!].map((node) => node.namespaces());
    expect(scopes.map((scope) => Object.fromEntries(scope))).toEqual([
      { '': 'u', p: 'w' },
      { p: 'w' },
      { '': 'u', p: 'v' },
    ]);
  });

  test('depth 10,000', () => {
    const snapshot = snapshotOf(`${'<a>'.repeat(10_000)}x${'</a>'.repeat(10_000)}`, { segmentNodes: 3000 });
    expect(snapshot.node(0, 0).stringValue()).toBe('x');
    expect(snapshot.node(10_001, 0).root().documentUri()).toBe('doc.xml');
    expect(snapshot.cursor(1).end(0)).toBe(10_002);
  });
});
