/** bzip2, xz and zstd against what the system's programs write. */
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { formatOf, type Compression } from '../../../xml/input/formats.js';
import { unpackBlocks, unpackWhole } from '../../../xml/input/unpack.js';
import { testFolder } from '../../support/command.js';
import { FULL } from '../../support/full.js';
import { compress, loaded, piped, rows, run, seeded } from './packing.js';

const XML = rows(6000);
const random = seeded(7);
const NOISE = Buffer.from(Array.from({ length: 70_000 }, () => random(256)));
const RUNS = Buffer.concat(Array.from({ length: 600 }, (_, length) => Buffer.alloc(length, length % 3)));
const MIXED = Buffer.concat([NOISE, RUNS, Buffer.from(XML), NOISE.toReversed()]);

async function streamed(bytes: Buffer): Promise<Buffer> {
  const blocks = [];
  for await (const block of unpackBlocks(formatOf(bytes) as Compression, piped(bytes), {}))
    blocks.push(Buffer.from(block));
  return Buffer.concat(blocks);
}

test.for([
  'bzip2 -1',
  'bzip2 -9',
  'xz -0',
  'xz --check=crc32 --block-size=50000 -1',
  'xz --check=sha256 -T2 --block-size=100000 -1',
  'xz --check=none --lzma2=lc=0,lp=4,pb=4,dict=4096',
  'xz --lzma2=lc=4,pb=0,dict=1MiB',
  'zstd -1',
  'zstd -9 --no-check',
])('%s gives back any bytes', async (program, context) => {
  for (const input of [MIXED, Buffer.from('a'), Buffer.from('abc'.repeat(5000)), Buffer.alloc(0)]) {
    const packed = compress(context, program, input);
    expect(unpackWhole(formatOf(packed) as Compression, packed, {}).equals(input)).toBe(true);
    expect((await streamed(packed)).equals(input)).toBe(true);
  }
});

test.for(['bzip2 -1', 'xz -0', 'zstd -1'])('%s gives more than its buffers hold', async (program, context) => {
  const input = Buffer.concat(
    Array(FULL ? 200 : 3).fill(Buffer.concat([NOISE.subarray(0, 9001), Buffer.alloc(3_000_001), Buffer.from(XML)])),
  );
  expect((await streamed(compress(context, program, input))).equals(input)).toBe(true);
});

describe.for(['bzip2', 'xz', 'zstd'])('%s', (program) => {
  test('is known by content in a file, in bytes and in a stream, with several streams and padding', async (context) => {
    const halves = [XML.slice(0, 1000), '', XML.slice(1000)].map((part) => compress(context, program, part));
    const content = Buffer.concat([...halves, Buffer.from('\0\0\0\0\r\n')]);
    const file = path.join(testFolder({ 'a.dat': content }), 'a.dat');
    const { contents, report } = await loaded([file, { name: 'b', content }, { name: 'c', content: piped(content) }]);
    expect(contents).toEqual({ 'a.dat': XML, b: XML, c: XML });
    expect(report).toMatchObject({ bytes: 3 * content.length, unpackedBytes: 3 * Buffer.byteLength(XML) });
  });

  test('is refused when it is cut off or followed by something else', async (context) => {
    const packed = compress(context, `${program} -1`, XML);
    const cut = { name: 'a', content: packed.subarray(0, -1) };
    await expect(loaded(cut)).rejects.toThrow(`The ${program} data is cut off`);
    expect((await loaded(cut, { repair: true })).contents).toEqual({ a: XML });
    const content = Buffer.concat([packed, Buffer.from('<!-- and more than that -->')]);
    await expect(loaded({ name: 'a', content })).rejects.toThrow(`The ${program} data is damaged`);
  });
});

test('a folder gives its XML in every compression', async (context) => {
  const extensions = { gzip: 'gz', bzip2: 'bz2', xz: 'xz', zstd: 'zst' };
  const files = Object.entries(extensions).map(([program, end]) => [
    `a.xml.${end}`,
    compress(context, program, `<${end}/>`),
  ]);
  const { contents, warnings } = await loaded(testFolder(Object.fromEntries(files)));
  expect([Object.values(contents), warnings]).toEqual([['<bz2/>', '<gz/>', '<xz/>', '<zst/>'], '']);
});

test('zstd passes over skippable frames', async (context) => {
  const skippable = Buffer.from('502a4d1803000000616263', 'hex');
  const content = Buffer.concat([skippable, run(context, 'zstd -c', '<a/>'), skippable]);
  expect((await loaded({ name: 'a', content })).contents).toEqual({ a: '<a/>' });
});

test.for([
  ['xz --delta --lzma2=preset=0', 'xz -dc a | twigdb load'],
  ['xz --format=lzma -0', 'xz -dc a | twigdb load'],
  ['zstd --long=28', 'zstd -dc --long=31 a | twigdb load'],
])('%s is answered with a pipe', async ([program, advice], context) => {
  await expect(loaded({ name: 'a', content: compress(context, program, '<a/>') })).rejects.toThrow(advice);
});

test.for([
  ['377abcaf271c0004', '7z x -so "my file" | twigdb load STORE -'],
  ['526172211a070100', 'unrar p -inul "my file" |'],
  [gzipSync(gzipSync('<a/>')).toString('hex'), 'compressed twice'],
])('%s is named', async ([hex, advice]) => {
  await expect(loaded({ name: 'my file', content: Buffer.from(hex, 'hex') })).rejects.toThrow(advice);
});
