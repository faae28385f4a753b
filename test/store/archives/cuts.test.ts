/** Compressed data that ends early or goes on too long, and members with nothing in them. */
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import type { Compression } from '../../../xml/input/formats.js';
import { unpackBlocks, unpackWhole } from '../../../xml/input/unpack.js';
import { compress, loaded, piped, rows, seeded, tar, zip } from './packing.js';

/** Unpacks whole and as a stream, which must agree. */
async function repaired(format: Compression, bytes: Buffer): Promise<{ text: string; cuts: number }> {
  let [cuts, streamCuts, streamed] = [0, 0, ''];
  const text = unpackWhole(format, bytes, { repair: true, onCut: () => cuts++ }).toString('latin1');
  for await (const block of unpackBlocks(format, piped(bytes), { repair: true, onCut: () => streamCuts++ }))
    streamed += block.toString('latin1');
  expect([streamed === text, streamCuts], `${bytes.length} bytes`).toEqual([true, cuts]);
  return { text, cuts };
}

test.for(['gzip', 'xz'] as const)(
  '%s that is cut at any byte gives a true start, and warns',
  async (format, context) => {
    const random = seeded(3);
    for (const input of [Buffer.from(rows(25)), Buffer.from(Array.from({ length: 200 }, () => random(256)))]) {
      const packed = compress(context, format, input);
      const all = input.toString('latin1');
      for (let length = 6, before = 0; length < packed.length; length++) {
        const { text, cuts } = await repaired(format, packed.subarray(0, length));
        expect([text, cuts, text.length >= before]).toEqual([all.slice(0, text.length), 1, true]);
        before = text.length;
      }
      expect((await repaired(format, packed.subarray(0, -6))).text).toBe(all);
      for (const padding of ['', '\n', '\r\n', '\0\0\0\0']) {
        const padded = Buffer.concat([packed, packed, Buffer.from(padding)]);
        expect(await repaired(format, padded)).toEqual({ text: all + all, cuts: 0 });
      }
    }
  },
);

test.for(['gzip', 'xz'] as const)('a long cut %s gives what its program does', async (format, context) => {
  const cut = compress(context, `${format} -1`, rows(70_000)).subarray(0, -60);
  const expected = spawnSync(format, ['-dc'], { input: cut, maxBuffer: 1 << 24 }).stdout.toString('latin1');
  const { text } = await repaired(format, cut);
  expect([text.length, text === expected]).toEqual([expected.length, true]);
});

test.for(['gzip', 'xz', 'bzip2', 'zstd'])(
  'repair warns of %s that lacks only its checksum',
  async (program, context) => {
    const cut = (content: string | Buffer): Buffer => compress(context, program, content).subarray(0, -3);
    for (const bytes of [cut('<a/>'), cut(tar({ 'a.xml': '<a/>' })), zip({ 'a.xml': cut('<a/>') })]) {
      for (const content of [bytes, piped(bytes)]) {
        const { contents, warnings } = await loaded({ name: 'x', content }, { repair: true });
        expect([Object.values(contents), warnings]).toEqual([['<a/>'], expect.stringMatching('is cut off')]);
      }
    }
  },
);

test.for(['gzip', 'xz', 'bzip2', 'zstd'])('short junk after %s is not called a cut', async (program, context) => {
  for (const junk of ['junk\n', 'j\n']) {
    const content = Buffer.concat([compress(context, program, '<a/>'), Buffer.from(junk)]);
    await expect(loaded({ name: 'x', content })).rejects.toThrow(`The ${program} data is damaged`);
  }
});

test('empty members are left out with a warning', async () => {
  const members = { 'settings/current.xml': '', 'content.xml': '<a/>' };
  for (const content of [zip(members), zip(members, { method: 0 }), tar(members), piped(tar(members))]) {
    const { contents, warnings } = await loaded({ name: 'x', content });
    expect(contents).toEqual({ 'x/content.xml': '<a/>' });
    expect(warnings).toBe('Left out 1 empty member of the archive, first settings/current.xml.');
  }
  await expect(loaded({ name: 'x', content: zip({ 'a.xml': '' }) })).rejects.toThrow('1 empty member');
});
