import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { listSources } from '../../../store/load/inputs/sources.js';
import { SummaryBuilder } from '../../../summary/builder.js';
import { ELEMENT } from '../../../xml/node-kind.js';
import { testFolder } from '../../support/command.js';

const MOST_NODES = 2 ** 31 - 1;
const exceeded = expect.objectContaining({ code: 'LIMIT_EXCEEDED' });

test('gzip is weighed by what it holds, under any name, so that a dense file is not read whole', async () => {
  const xml = `<a>${'<b>same</b>'.repeat(1_500_000)}</a>`;
  const content = gzipSync(xml);
  const folder = testFolder({ 'a.xml.gz': content, 'b.svgz': content, 'c.xml': xml.slice(0, 20_000) });
  const files = ['a.xml.gz', 'b.svgz', 'c.xml'].map((name) => path.join(folder, name));
  const { documents } = await listSources([{ name: 'bytes', content }, ...files], {});
  expect(documents.map(({ weight }) => weight)).toEqual([xml.length, xml.length, xml.length, 20_000]);
});

test('a path holds as many nodes as an ordinal can number, and no more', () => {
  const builder = new SummaryBuilder();
  const key = builder.child(0, ELEMENT, '', 'a', '');
  builder.add(0, 1, 1, 0);
  builder.add(key, MOST_NODES, 1, 1);
  expect(builder.build().count[1]).toBe(MOST_NODES);
  builder.add(key, 1, 0, 2);
  expect(() => builder.build()).toThrow(exceeded);
});
