/** One document in ranges, with no servers: it must read as it does whole. */
import { expect, test } from 'vitest';
import { planRanges } from '../../cluster/load/range-plan.js';
import { cutRange, readHead, scanRange } from '../../xml/cutting/ranges.js';
import { parsePartialTree } from '../../xml/parse.js';
import { mergeRepairs, type Repair } from '../../xml/report.js';
import { Recorder, whole } from '../xml/recorder.js';

async function inRanges(bytes: Buffer) {
  const options = { repair: true, chunkSize: 200 };
  const read = async (offset: number, length: number) => bytes.subarray(offset, offset + length);
  const input = { origin: { file: 'doc.xml', onDisk: false }, size: bytes.length, read };
  const head = (await readHead(input, options))!;
  const recorder = new Recorder();
  const repairs: Repair[] = [];
  for await (const range of planRanges(head, bytes.length, 700, (order) => scanRange(input, order), 2)) {
    for await (const tree of cutRange(input, range, options, [])) {
      for (const repair of parsePartialTree(tree, recorder, options).repairs) repairs.push(repair);
    }
  }
  return { events: recorder.events.join(' '), repairs: mergeRepairs(repairs) };
}

const rows = '<p:row>caf\xe9 <!-- -- --></p:row>\n'.repeat(100);

test('repairs are those of the whole', async () => {
  const bytes = Buffer.from(`note\n<r>\n<gr\xf6\xdfe k="\x93">${rows}</gr\xf6\xdfe></r>end`, 'latin1');
  const { events, repairs } = whole(bytes, { repair: true });
  expect(repairs).toHaveLength(4);
  expect(await inRanges(bytes)).toEqual({ events, repairs });
});

test('a mismatched end tag names the line of a start tag in an earlier range', async () => {
  const bytes = Buffer.from(`\n<r>\n${rows}<open>${rows}</r>`, 'latin1');
  await expect(inRanges(bytes)).rejects.toMatchObject({ line: 203, message: expect.stringContaining('on line 103') });
});
