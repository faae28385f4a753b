import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SummaryBuilder } from '../../summary/builder.js';
import { decodeSummary, encodeSummary } from '../../summary/encodings/binary.js';
import { decodeSummaryXml, encodeSummaryXml } from '../../summary/encodings/xml.js';
import type { Summary } from '../../summary/summary.js';
import { ATTRIBUTE, ELEMENT, NAMESPACE } from '../../xml/node-kind.js';
import { randomDocuments, toXml } from './random-trees.js';
import { labels, summarize } from './summarize.js';

const rows = (summary: Summary) =>
  Array.from(summary.count, (count, path) => `${summary.label(path)} ${summary.cardinality(path)} ${count}`);

describe('a summary', () => {
  const { summary } = summarize('<r><s><one/><some/><some/><opt/><any/><any/></s><s id="1"><one/><some/></s></r>');

  test('annotates each edge', () => {
    expect(rows(summary)).toEqual([
      '/ 1 1',
      '/r 1 1',
      '/r/s + 2',
      '/r/s/one 1 2',
      '/r/s/some + 3',
      '/r/s/opt ? 1',
      '/r/s/any * 2',
      '/r/s/@id ? 1',
    ]);
  });

  test('labels the clusters of 1 edges, and of 1 and + edges', () => {
    expect([...summary.n1]).toEqual([0, 0, 2, 2, 4, 5, 6, 7]);
    expect([...summary.nPlus]).toEqual([0, 0, 0, 0, 0, 5, 6, 7]);
  });

  test.each([
    [{ kind: ELEMENT, uri: '', local: 'a' }, ['/a']],
    [{ kind: ELEMENT, uri: null, local: 'a' }, ['/a', '/a/p:a']],
    [{ kind: ELEMENT, uri: 'u', local: null }, ['/a/p:a']],
    [{ kind: ATTRIBUTE, uri: null, local: null }, ['/a/@a']],
    [{ kind: null, uri: null, local: null }, ['/', '/a', '/a/@a', '/a/p:a', '/a/text()']],
    [{ kind: NAMESPACE, uri: null, local: null }, []],
    [{ kind: ELEMENT, uri: '', local: 'p' }, []],
    [{ kind: ELEMENT, uri: '', local: 'a', never: true }, []],
  ] as const)('finds the paths that match %j', (nodeTest, expected) => {
    const named = summarize('<a xmlns:p="u" a="1"><p:a/>t</a>').summary;
    expect(labels(named, named.pathsMatching(nodeTest))).toEqual(expected);
    expect(labels(named, named.pathsMatching({ ...nodeTest }))).toEqual(expected);
  });
});

describe('the builder', () => {
  test('subtracts a document, keeps the keys, and orders siblings as a fresh load would', () => {
    const before = summarize('<r><gone/><a/><b/></r>', '<r><b/><a/></r>').summary;
    const builder = SummaryBuilder.from(before);
    for (const key of before.key) builder.add(key, -1, -1, 0);
    const [, , gone, a, b] = before.key;
    builder.setFirst(a, 8);
    builder.setFirst(b, 7);
    const after = builder.build();
    expect(rows(after)).toEqual(rows(summarize('<r><b/><a/></r>').summary));
    expect([gone, a, b, 99].map((key) => after.pathOfKey(key))).toEqual([-1, 3, 2, -1]);
    expect(after.names.map(({ local }) => local)).toEqual(['', 'r', 'b', 'a']);

    const next = SummaryBuilder.from(after);
    expect(next.child(after.key[1], ELEMENT, '', 'a', '')).toBe(a);
    expect(next.child(after.key[1], ELEMENT, '', 'new', '')).toBe(before.keyLimit);
  });

  test('refuses more nodes on a path than an ordinal can count', () => {
    const builder = new SummaryBuilder();
    builder.add(0, 2 ** 31, 1, 0);
    expect(() => builder.build()).toThrow(expect.objectContaining({ code: 'LIMIT_EXCEEDED' }));
  });
});

describe.each([
  ['binary, direct', (summary: Summary) => decodeSummary(encodeSummary(summary, { precomputed: false }))],
  [
    'binary, pre-computed',
    (summary: Summary) => decodeSummary(Buffer.concat([Buffer.of(0), encodeSummary(summary)]).subarray(1)),
  ],
  ['XML, direct', (summary: Summary) => decodeSummaryXml(encodeSummaryXml(summary, { precomputed: false }))],
  ['XML, pre-computed', (summary: Summary) => decodeSummaryXml(encodeSummaryXml(summary))],
])('the serialisation %s', (_, roundTrip) => {
  test('reads back random summaries', () => {
    const property = fc.property(randomDocuments, (documents) => {
      const { summary } = summarize(...documents.map(toXml));
      expect(roundTrip(summary)).toEqual(summary);
    });
    fc.assert(property, { seed: 7, numRuns: 50 });
  });

  test.each([
    ['an empty store', []],
    ['every kind of node', ['<?pi x?><é:a xmlns:é="u?&amp;&lt;&quot;&#10;" xmlns="d" é:b="1"><!--c-->t<字/></é:a>']],
    ['depth 10,000', ['<a>'.repeat(10_000) + 't' + '</a>'.repeat(10_000)]],
  ])('reads back %s', (_, documents) => {
    const { summary } = summarize(...documents);
    expect(roundTrip(summary)).toEqual(summary);
  });

  test('reads back large numbers', () => {
    const builder = new SummaryBuilder();
    builder.add(0, 2 ** 31 - 1, 2 ** 31 - 1, 2 ** 53 - 1);
    expect(roundTrip(builder.build())).toEqual(builder.build());
  });
});

test('a binary summary that is cut short, extended or of a later version is refused', () => {
  const bytes = encodeSummary(summarize('<a b="1">t</a>').summary);
  const corrupt = expect.objectContaining({ code: 'STORE_CORRUPT' });
  for (let length = 0; length < bytes.length; length++)
    expect(() => decodeSummary(bytes.subarray(0, length))).toThrow(corrupt);
  expect(() => decodeSummary(Buffer.concat([bytes, Buffer.of(0)]))).toThrow(corrupt);
  bytes[4]++;
  expect(() => decodeSummary(bytes)).toThrow(expect.objectContaining({ code: 'STORE_VERSION' }));
});

test.each(['', '<a/>', '<summary', '<summary count="x"/>'])('the XML %j is no summary', (text) => {
  expect(() => decodeSummaryXml(text)).toThrow(expect.objectContaining({ code: 'XML_MALFORMED' }));
});
