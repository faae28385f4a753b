import { describe, expect, it } from 'vitest';
import { createWriter, itemToXml } from '../../reconstruct/output.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { xsString } from '../../xquery/model/item.js';
import { serializeNode } from '../../xquery/serialize/xml.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { drain, itemVector, nodeIds, nodeVector, print, run, select } from './printing.js';
import { pick, randomDocument, seeded } from './random-documents.js';

describe('stored nodes', () => {
  it.each([
    ['<r><a></a><a>x</a><a/></r>', 'a', '<a/>\n<a>x</a>\n<a/>'],
    ['<r><a>1<a>2</a></a></r>', 'a', '<a>1<a>2</a></a>\n<a>2</a>'],
    ['<r a="&quot;&#9;&#10;&#13;&lt;>&amp;\'"/>', '@a', 'a="&quot;&#x9;&#xA;&#xD;&lt;&gt;&amp;\'"'],
    ['<r>"\t\n&#13;<![CDATA[<&>]]></r>', 'text()', '"\t\n&#xD;&lt;&amp;&gt;'],
    ['<r><!--<&--><?p?><?p a<?></r>', 'r', '<r><!--<&--><?p?><?p a<?></r>'],
    ['<r xmlns="u" xmlns:p="v"><i p:k="1"/></r>', 'i', '<i xmlns="u" xmlns:p="v" p:k="1"/>'],
    ['<r xmlns:p="u"><i xmlns:p="v">x</i><i/></r>', 'i', '<i xmlns:p="v">x</i>\n<i xmlns:p="u"/>'],
    ['<r xmlns="u"><i xmlns=""><j/></i></r>', 'i', '<i><j/></i>'],
    ['<r xmlns="u"><i xmlns="u"/><i xmlns=""/></r>', '/', '<r xmlns="u"><i/><i xmlns=""/></r>'],
    ['<r xmlns:p="u" xmlns:q="u"><p:i/><q:i>x</q:i></r>', '/', '<r xmlns:p="u" xmlns:q="u"><p:i/><q:i>x</q:i></r>'],
    ['<r xml:lang="en"/>', '/', '<r xml:lang="en"/>'],
  ])('%s, selecting %s', (xml, step, expected) => {
    const snapshot = snapshotOf(xml);
    expect(print(snapshot, select(snapshot, step))).toBe(expected);
    expect(print(snapshot, select(snapshot, step), { method: 'sorted-outer-union' })).toBe(expected);
  });

  it('separates items across batches, and does not escape atomic values', () => {
    const snapshot = snapshotOf('<r><a>x</a></r>');
    const mixed = itemVector(xsString(''), snapshot.node(1, 0), xsString('<&'));
    const doubles = { kind: 'doubles', length: 2, values: Float64Array.of(1e21, -Infinity) } as const;
    expect(drain(createWriter(snapshot), mixed, itemVector(), doubles)).toBe('\n<r><a>x</a></r>\n<&\n1.0E21\n-INF');
  });

  it('reads only the paths under the result', () => {
    const snapshot = snapshotOf('<r><a><b>1</b></a><c><d>2</d></c></r>');
    print(snapshot, select(snapshot, 'a'));
    const read = [...snapshot.reads.paths].map((path) => snapshot.summary.label(path));
    expect(read.sort()).toEqual(['/r/a', '/r/a/b', '/r/a/b/text()']);
  });
});

describe('Reconstruct, SortedOuterUnion and a walk of the tree', () => {
  it.each(Array.from({ length: 40 }, (_, seed) => seed))('agree for seed %i', (seed) => {
    const random = seeded(seed);
    const documents = Array.from({ length: 1 + random(3) }, () => randomDocument(random));
    const snapshot = snapshotOf(Object.fromEntries(documents.entries()), seed % 3 === 0 ? {} : TINY);
    const windowSize = pick(random, [1, 2, 7, 40, undefined]);
    expect(print(snapshot, select(snapshot, '/'), { windowSize })).toBe(documents.join('\n'));

    const all = nodeIds(snapshot);
    const [onePath] = pick(
      random,
      all.filter(([path]) => snapshot.summary.kind[path] === ELEMENT),
    );
    const selections = [
      all,
      all.filter(() => random(5) === 0),
      all.filter(([path]) => path === onePath && random(4) > 0),
      Array.from({ length: 100 }, () => pick(random, all)),
    ];
    for (const ids of selections) {
      const nodes = ids.map(([path, ordinal]) => snapshot.node(path, ordinal));
      const expected = nodes.map((node) => serializeNode(node)).join('\n');
      expect(print(snapshot, nodeVector(ids), { windowSize })).toBe(expected);
      expect(print(snapshot, nodeVector(ids), { method: 'sorted-outer-union' })).toBe(expected);
      expect(print(snapshot, itemVector(...nodes), { windowSize })).toBe(expected);
      expect(nodes.map(itemToXml).join('\n')).toBe(expected);
      const texts = nodes.map((node) => node.stringValue()).join('\n');
      expect(print(snapshot, nodeVector(ids), { format: 'text', windowSize })).toBe(texts);
      const indented = nodes.map((node) => serializeNode(node, { indent: true })).join('\n');
      expect(print(snapshot, nodeVector(ids), { indent: true, windowSize })).toBe(indented);
    }
  });
});

describe('indentation', () => {
  it.each([
    ['<r><a k="1"><b>x</b></a><!--c--><e/></r>', '<r>\n  <a k="1">\n    <b>x</b>\n  </a>\n  <!--c-->\n  <e/>\n</r>'],
    ['<?p?><r>\n\t\t<a> </a>\n</r>', '<?p?>\n<r>\n  <a> </a>\n</r>'],
    ['<r><p><b><i/></b>text</p></r>', '<r>\n  <p><b><i/></b>text</p>\n</r>'],
    ['<r><p><b>a</b> <i>b</i></p></r>', '<r>\n  <p><b>a</b> <i>b</i></p>\n</r>'],
    ['<r xml:space="preserve"><a><b/></a></r>', '<r xml:space="preserve"><a><b/></a></r>'],
  ])('%s', (xml, expected) => {
    const snapshot = snapshotOf(xml);
    expect(print(snapshot, select(snapshot, '/'), { indent: true })).toBe(expected);
  });
});

describe('extreme shapes', () => {
  it('streams a large node in bounded chunks', () => {
    const xml = `<r>${'<a k="é"/><b>日本語 &amp; text</b>'.repeat(40_000)}</r>`;
    const snapshot = snapshotOf(xml);
    const writer = createWriter(snapshot);
    const chunks: Buffer[] = [];
    run(writer.write(select(snapshot, '/')), () => {
      const taken = writer.take();
      expect(Buffer.concat(taken).length).toBeLessThanOrEqual(256 * 1024);
      chunks.push(...taken);
    });
    expect(chunks.length).toBeGreaterThan(5);
    expect(chunks.join('') + drain(writer)).toBe(xml);
  });

  it('prints values larger than a chunk', () => {
    const xml = `<r a="${'é&quot;'.repeat(50_000)}"><a>${'日'.repeat(200_000)}</a><a/></r>`;
    const snapshot = snapshotOf(xml);
    expect(print(snapshot, select(snapshot, '/'))).toBe(xml);
  });

  it.each([10, 70_000])('keeps the order of a scrambled batch with values of %i bytes', (size) => {
    const records = Array.from({ length: 300 }, (_, at) => `<i xmlns:p="u" n="${at}">${'x'.repeat(size)}</i>`);
    const snapshot = snapshotOf(`<r>${records.join('')}</r>`);
    const [path] = select(snapshot, 'i').paths;
    const order = Array.from({ length: 400 }, (_, at) => (at * 131) % 300);
    const printed = print(snapshot, nodeVector(order.map((ordinal) => [path, ordinal])));
    expect(printed === order.map((ordinal) => records[ordinal]).join('\n')).toBe(true);
  });

  it('does not recurse on depth', () => {
    const snapshot = snapshotOf(`${'<a>'.repeat(9999)}x${'</a>'.repeat(9999)}`);
    const document = select(snapshot, '/');
    expect(print(snapshot, document)).toBe(`${'<a>'.repeat(9999)}x${'</a>'.repeat(9999)}`);
    expect(print(snapshot, document, { format: 'jsonl' })).toBe(`${'{"a":'.repeat(9999)}"x"${'}'.repeat(9999)}`);
  });

  it('prints records with thousands of different children, in any order', () => {
    const keys = Array.from({ length: 6000 }, (_, at) => `k${at % 4000}`);
    const records = keys.map((key, at) => `<i><id>${at}</id><${key}>v</${key}></i>`);
    const snapshot = snapshotOf(`<r>${records.join('')}</r>`);
    const backwards = nodeVector(nodeIds(snapshot, (path) => snapshot.summary.step(path) === 'i').reverse());
    expect(print(snapshot, select(snapshot, 'r'), { windowSize: 100 })).toBe(`<r>${records.join('')}</r>`);
    expect(print(snapshot, backwards)).toBe(records.toReversed().join('\n'));
    const objects = keys.map((key, at) => ({ id: String(at), [key]: 'v' }));
    expect(JSON.parse(print(snapshot, backwards, { format: 'json' }))).toEqual(objects.reverse());
  });
});
