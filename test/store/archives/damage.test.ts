/** Archives that are cut off, damaged or bombs. `TWIGDB_CASES` and `TWIGDB_SEED` steer the fuzzer. */
import { deflateRawSync, gzipSync } from 'node:zlib';
import { expect, test, type TestContext } from 'vitest';
import { TwigError } from '../../../index.js';
import { bombGuard } from '../../../xml/input/compression/bomb-guard.js';
import { unpackBlocks } from '../../../xml/input/unpack.js';
import { drain } from '../../../store/load/inputs/archives/archive.js';
import { FULL } from '../../support/full.js';
import { compress, contentsOf, inMemory, loaded, piped, rows, seeded, tar, zip } from './packing.js';

const CASES = Number(process.env.TWIGDB_CASES ?? (FULL ? 5000 : 60));
const SEED = Number(process.env.TWIGDB_SEED ?? 1);
const MEMBERS = { 'a.xml': rows(30, 1), 'b.xml': rows(60, 2), 'c.xml': rows(5, 3) };

const PACKERS: Record<string, (context: TestContext) => Buffer> = {
  zip: () => zip(MEMBERS),
  'stored Zip64': () => zip(MEMBERS, { method: 0, zip64: true }),
  'tar.gz': () => gzipSync(tar(MEMBERS)),
  'tar.xz': (context) => compress(context, 'xz -0', tar(MEMBERS)),
  bz2: (context) => compress(context, 'bzip2', MEMBERS['b.xml']),
  xz: (context) => compress(context, 'xz -0', MEMBERS['b.xml']),
  zst: (context) => compress(context, 'zstd', MEMBERS['b.xml']),
};

function mutated(good: Buffer, random: (below: number) => number): Buffer {
  // Without its mark, the input is only malformed XML.
  const at = 6 + random(good.length - 6);
  const bytes = Buffer.from(good);
  const kind = random(5);
  if (kind === 0) return bytes.subarray(0, at);
  if (kind === 1) return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + random(20))]);
  if (kind === 2) return bytes.fill(random(2) * 255, at, Math.min(bytes.length, at + 1 + random(8)));
  bytes[at] ^= 1 << random(8);
  return bytes;
}

test.for(Object.keys(PACKERS))(
  'a mutated %s is refused with the store unchanged, or read right',
  { timeout: 600_000 },
  async (kind, context) => {
    const good = PACKERS[kind](context);
    const expected = Object.values((await loaded({ name: 'x', content: good })).contents);
    const db = await inMemory();
    await db.load({ name: 'kept', content: '<kept/>' });
    let refused = 0;
    for (let seed = SEED; seed < SEED + CASES; seed++) {
      const bytes = mutated(good, seeded(Math.imul(seed, 0x9e3779b1)));
      const outcome = await db
        .load({ name: 'x', content: seed % 3 ? bytes : piped(bytes) })
        .catch((error: Error) => error);
      const { kept, ...added } = await contentsOf(db);
      expect(kept).toBe('<kept/>');
      if (outcome instanceof Error) {
        refused++;
        expect(outcome, `seed ${seed}`).toBeInstanceOf(TwigError);
        // In a pipe, malformed XML may come before the checksum that explains it.
        const clear = seed % 3 ? /cut off|damaged|Pipe the XML in|bomb/ : /^(?!The input could not be read)/;
        expect([seed, outcome.message, added]).toEqual([seed, expect.stringMatching(clear), {}]);
      } else {
        expect([seed, Object.values(added)]).toEqual([seed, expected]);
        await db.remove(Object.keys(added));
      }
    }
    expect(refused).toBeGreaterThan(CASES / 2);
  },
);

test('a member whose name is damaged in the directory is not left out', async () => {
  const content = zip({ 'a.xml': '<a/>', 'b.xml': '<b/>' });
  content.write('b.xm/', content.lastIndexOf('b.xml'));
  await expect(loaded({ name: 'x', content })).rejects.toThrow('differs from the directory');
});

test('a tar is refused wherever it is cut before its end', async () => {
  const content = tar({ 'a.xml': '<a/>', 'b.png': 'png' });
  for (const length of [300, 512, 514, 1000, 1024, 1100, 1536, 2048]) {
    await expect(loaded({ name: 'x', content: content.subarray(0, length) })).rejects.toThrow(
      'The tar data is cut off',
    );
  }
});

test('of a tar that is cut off, skipBad loads the whole members, and repair all there is', async () => {
  const source = { name: 'x', content: tar({ 'a.xml': '<a/>', 'b.xml': '<b><c/>text</b>' }).subarray(0, 1536 + 9) };
  expect(await loaded(source, { skipBad: true })).toMatchObject({ contents: { 'x/a.xml': '<a/>' }, skipped: ['x'] });
  const { contents, warnings } = await loaded(source, { repair: true });
  expect([contents['x/b.xml'], warnings]).toEqual(['<b><c/>te</b>', expect.stringMatching('cut off')]);
});

test('skipBad leaves out a damaged member of a zip, but all of a compressed tar', async () => {
  const spoilt = (bytes: Buffer): Buffer => bytes.fill('X', bytes.indexOf('good'), bytes.indexOf('good') + 1);
  const members = { 'a.xml': '<a>good</a>', 'b.xml': '<b/>', 'c.png': Buffer.alloc(5 << 20) };
  const tgz = spoilt(gzipSync(tar(members), { level: 0 }));
  const sources = [
    { name: 'x', content: spoilt(zip(members, { pack: (content) => deflateRawSync(content, { level: 0 }) })) },
    { name: 'y', content: tgz },
  ];
  const { contents, skipped } = await loaded(sources, { skipBad: true });
  expect([contents, skipped]).toEqual([{ 'x/b.xml': '<b/>' }, ['x/a.xml', 'y']]);
  await expect(loaded({ name: 'y', content: piped(tgz, 1 << 16) }, { skipBad: true })).rejects.toThrow(
    'cannot pass over it',
  );
});

test('damage is named as the cause of the malformed XML that it leads to', async () => {
  const xml = `<r>${rows(800).repeat(400)}</r>`;
  for (const content of [zip({ 'a.xml': xml }, { method: 0 }), gzipSync(tar({ 'a.xml': xml }), { level: 0 })]) {
    await expect(loaded({ name: 'x', content: content.fill('<', 2000, 2010) })).rejects.toThrow('data is damaged');
  }
});

const BOMB = { code: 'LIMIT_EXCEEDED', message: expect.stringMatching('500 times its size') };

test('a zip is refused for the sizes that it states, and held to them', async () => {
  await expect(
    loaded({ name: 'x', content: zip({ 'a.xml': '<a/>' }, { size: 2 ** 40, zip64: true }) }),
  ).rejects.toMatchObject(BOMB);
  const content = zip({ 'a.xml': `<a/>${' '.repeat(3 << 20)}` }, { size: 4 });
  await expect(loaded({ name: 'x', content })).rejects.toThrow('stated size');
});

test('a stream is refused as a bomb once it passes the ratio, also within an archive', async (context) => {
  const frame = compress(context, 'zstd', Buffer.alloc(1 << 20, ' '));
  const bomb = Buffer.concat(Array(10_000).fill(frame));
  await expect(drain(unpackBlocks('zstd', piped(bomb), {}))).rejects.toThrow('500 times its size');
  const zeros = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(1 << 20))));
  await expect(drain(unpackBlocks('gzip', piped(zeros, 1 << 20), {}, bombGuard()))).rejects.toThrow('500 times');
  // Each member alone is within the allowance.
  const member = Buffer.concat([compress(context, 'zstd', '<a/>'), ...Array(60).fill(frame)]);
  const content = zip({ 'a.xml.zst': member, 'b.xml.zst': member, 'c.xml.zst': member });
  if (FULL) await expect(loaded({ name: 'x', content })).rejects.toMatchObject(BOMB);
});

test.runIf(FULL)('one document in gzip loads at any ratio', async () => {
  const rest = Array(300).fill(gzipSync(`<a>${'x'.repeat(1 << 20)}</a>`));
  const content = Buffer.concat([gzipSync('<r>'), ...rest, gzipSync('</r>')]);
  expect((await (await inMemory()).load({ name: 'x', content })).unpackedBytes).toBeGreaterThan(300 << 20);
});
