import { expect, it } from 'vitest';
import { itemToJson, itemToValue } from '../../reconstruct/output.js';
import { XArray } from '../../xquery/model/array.js';
import { TRUE, xsDouble, xsInteger, xsString } from '../../xquery/model/item.js';
import { XMap } from '../../xquery/model/map.js';
import { constructDocument } from '../../xquery/trees/construct.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { itemVector, print, select } from './printing.js';
import { randomDocument, seeded } from './random-documents.js';

it.each([
  ['<r><i>007</i><i/><i>a<!--c-->"\\\n</i></r>', 'i', ['"007"', '""', '"a\\"\\\\\\n"']],
  ['<r><i>x</i><i k="1"/><i/></r>', 'i', ['{"#text":"x"}', '{"@k":"1"}', '{}']],
  ['<r><i><t>1</t></i><i k="2"><t>2</t><u/><t/></i></r>', 'i', ['{"t":["1"]}', '{"@k":"2","t":["2",""],"u":""}']],
  ['<p>a <b>big</b> cat</p>', 'p', ['{"#text":"a  cat","b":"big"}']],
  ['<r>\n <a k=""> </a>\n</r>', '/', ['{"r":{"a":{"@k":"","#text":" "}}}']],
  ['<r><__proto__><constructor/></__proto__></r>', 'r', ['{"__proto__":{"constructor":""}}']],
  ['<r><a>1</a><a xmlns="u">2</a><p:a xmlns:p="v">3</p:a></r>', 'r', ['{"a":"1","Q{u}a":"2","p:a":"3"}']],
  ['<r k="1"/>', '@k', ['"1"']],
])('%s, selecting %s', (xml, step, lines) => {
  const snapshot = snapshotOf(xml);
  const nodes = select(snapshot, step);
  const values: unknown[] = lines.map((line) => JSON.parse(line));
  expect(print(snapshot, nodes, { format: 'jsonl', indent: true })).toBe(lines.join('\n'));
  expect(print(snapshot, nodes, { format: 'json' })).toBe(`[${lines.join(',')}]`);
  expect(print(snapshot, nodes, { format: 'json', indent: true })).toBe(JSON.stringify(values, null, 2));
  expect(JSON.stringify(itemToJson(snapshot.node(nodes.paths[0], 0)))).toBe(lines[0]);
});

it.each(Array.from({ length: 30 }, (_, seed) => seed))('gives a copied document the same shape, seed %i', (seed) => {
  const snapshot = snapshotOf(randomDocument(seeded(seed), false), TINY);
  const stored = snapshot.node(0, 0);
  const copy = constructDocument([stored], { copyMode: { preserve: true, inherit: true }, baseUri: null });
  expect(itemToJson(copy)).toEqual(itemToJson(stored));
});

it('prints atomic values, maps and arrays', () => {
  const snapshot = snapshotOf('<r k="1"/>');
  const array = new XArray([[], [xsInteger(2n ** 70n)], [xsDouble(NaN), TRUE], [snapshot.node(1, 0)]]);
  const map = XMap.from([{ key: xsString('__proto__'), value: [array] }]);
  const text = '{"__proto__":[null,1180591620717411303424,["NaN",true],{"@k":"1"}]}';
  for (const format of ['xml', 'text', 'jsonl'] as const)
    expect(print(snapshot, itemVector(map), { format })).toBe(text);
  expect(Object.entries(itemToValue(map)!)).toEqual([['__proto__', [null, 2n ** 70n, [NaN, true], { '@k': '1' }]]]);
  expect(itemToJson(array)).toEqual([null, '1180591620717411303424', ['NaN', true], { '@k': '1' }]);
  expect(print(snapshot, itemVector(xsDouble(1e7), xsString('\u0001')), { format: 'json' })).toBe(
    '[10000000,"\\u0001"]',
  );
  expect(print(snapshot, itemVector(), { format: 'json' })).toBe('[]');
});

it('refuses a map whose keys print alike', () => {
  const map = XMap.from([xsString('1'), xsInteger(1)].map((key) => ({ key, value: [] })));
  expect(() => itemToJson(map)).toThrow(expect.objectContaining({ code: 'SERE0022' }));
});
