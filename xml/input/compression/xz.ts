/**
 * The xz container: any number of streams, each a header, blocks with a check of their content, an index of the blocks,
 * and a footer. Of its filters only LZMA2 is read. The others are for machine code and sampled data.
 */
import { zlib } from '../../libraries.js';
import type { Decoding, Feed } from './feed.js';
import { Lzma2 } from './lzma2.js';
import { cutOff, damaged, unsupported } from './packing-fault.js';

const STREAM_MARK = '\xfd7zXZ\0';
const LZMA2_FILTER = 0x21;
/** Four times that of `xz -9`. */
const MAX_DICTIONARY_BYTES = 256 << 20;
const UNPACKER = 'xz -dc FILE';

interface Check {
  update(bytes: Buffer): unknown;
  digest(): Buffer;
}

/** What the index must agree with. */
interface Totals {
  blocks: number;
  packed: number;
  unpacked: number;
}

export function* decodeXz(feed: Feed): Decoding {
  const lzma2 = Lzma2.take();
  try {
    do yield* decodeStream(feed, lzma2);
    while (yield* feed.hasMore());
  } finally {
    lzma2.release();
  }
}

function* decodeStream(feed: Feed, lzma2: Lzma2): Decoding {
  if (!(yield* feed.mayStartWith(STREAM_MARK))) throw damaged('xz', 'something else follows a stream');
  const header = yield* feed.take(12);
  const flags = checked(header.subarray(6)).readUInt16BE(0);
  const totals = { blocks: 0, packed: 0, unpacked: 0 };
  while (yield* startsBlock(feed)) yield* decodeBlock(feed, lzma2, checkOf(flags, lzma2), totals);
  const indexBytes = yield* readIndex(feed, totals);
  const footer = yield* feed.take(12);
  const agrees =
    footer.readUInt32LE(0) === zlib().crc32(footer.subarray(4, 10)) &&
    4 * (footer.readUInt32LE(4) + 1) === indexBytes &&
    footer.readUInt16BE(8) === flags &&
    footer.toString('latin1', 10) === 'YZ';
  if (!agrees) throw damaged('xz', 'invalid end of a stream');
}

function* startsBlock(feed: Feed): Decoding<boolean> {
  if (!(yield* feed.fill(1))) throw cutOff('xz');
  return feed.pending[0] !== 0;
}

/** Returns a header without the CRC-32 that ends it. */
function checked(header: Buffer): Buffer {
  const body = header.subarray(0, -4);
  if (zlib().crc32(body) !== header.readUInt32LE(body.length)) throw damaged('xz', 'wrong checksum of a header');
  return body;
}

function checkOf(flags: number, lzma2: Lzma2): Check {
  if (flags === 0) return { update() {}, digest: () => Buffer.alloc(0) };
  if (flags === 4) return lzma2.crc64();
  if (flags === 10) return process.getBuiltinModule('node:crypto').createHash('sha256');
  if (flags !== 1) throw unsupported('The xz data has an unknown kind of checksum.', UNPACKER);
  const crc = Buffer.alloc(4);
  return { update: (bytes) => crc.writeUInt32LE(zlib().crc32(bytes, crc.readUInt32LE())), digest: () => crc };
}

function* decodeBlock(feed: Feed, lzma2: Lzma2, check: Check, totals: Totals): Decoding {
  const start = feed.position;
  const dictionary = dictionaryOf(checked(yield* feed.take(4 * (feed.pending[0] + 1))));
  for (const bytes of lzma2.decode(feed, dictionary)) {
    if (bytes) {
      check.update(bytes);
      totals.unpacked += bytes.length;
    }
    yield bytes;
  }
  const digest = check.digest();
  const packed = feed.position - start;
  const expected = Buffer.concat([Buffer.alloc(paddingAfter(packed)), digest]);
  if (!expected.equals(yield* feed.take(expected.length))) throw damaged('xz', 'wrong checksum');
  totals.blocks++;
  totals.packed += packed + digest.length;
}

function paddingAfter(length: number): number {
  return (4 - (length % 4)) % 4;
}

/** The size of the dictionary that a block's header asks for. */
function dictionaryOf(header: Buffer): number {
  const flags = header[1];
  let at = 2;
  // Two optional sizes, which the index has too.
  for (const present of [flags & 0x40, flags & 0x80]) if (present) while (header[at++] >= 0x80);
  if ((flags & 0x3f) !== 0 || header[at] !== LZMA2_FILTER || header[at + 1] !== 1 || at + 2 >= header.length) {
    throw unsupported('The xz data has a filter other than LZMA2.', UNPACKER);
  }
  const size = (2 + (header[at + 2] & 1)) * 2 ** (11 + (header[at + 2] >> 1));
  if (size <= MAX_DICTIONARY_BYTES) return size;
  throw unsupported(`The xz data needs a dictionary above the limit of ${MAX_DICTIONARY_BYTES >> 20} MB.`, UNPACKER);
}

/** Returns its size. */
function* readIndex(feed: Feed, totals: Totals): Decoding<number> {
  const start = feed.position;
  let crc = 0;
  function* take(length: number): Decoding<Buffer> {
    const bytes = yield* feed.take(length);
    if (length > 0) crc = zlib().crc32(bytes, crc);
    return bytes;
  }
  function* number(): Decoding<number> {
    for (let shift = 0, value = 0; shift < 63; shift += 7) {
      const [byte] = yield* take(1);
      value += (byte & 0x7f) * 2 ** shift;
      if (byte < 0x80) return value;
    }
    return NaN;
  }
  yield* take(1);
  let { packed, unpacked } = totals;
  if ((yield* number()) !== totals.blocks) throw damaged('xz', 'invalid index');
  for (let block = 0; block < totals.blocks; block++) {
    packed -= yield* number();
    unpacked -= yield* number();
  }
  yield* take(paddingAfter(feed.position - start));
  if (packed !== 0 || unpacked !== 0 || (yield* feed.take(4)).readUInt32LE() !== crc)
    throw damaged('xz', 'invalid index');
  return feed.position - start;
}
