/** bzip2: any number of streams, each a list of blocks that are not aligned to bytes, and then a checksum of checksums. */
import { BitReader, BlockDecoder, MAX_PACKED_BLOCK_BYTES } from './bzip2-block.js';
import type { Decoding, Feed } from './feed.js';
import { cutOff, damaged } from './packing-fault.js';

/** Two marks of 48 bits: the digits of pi, and of its square root. */
const BLOCK_MARK = 0x314159265359;
const END_MARK = 0x177245385090;

/** Its tables are large beside a small file. */
let spare: BlockDecoder | undefined;

export function* decodeBzip2(feed: Feed): Decoding {
  const decoder = spare ?? new BlockDecoder();
  spare = undefined;
  try {
    do yield* decodeStream(feed, decoder);
    while (yield* feed.hasMore());
  } finally {
    spare = decoder;
  }
}

function* decodeStream(feed: Feed, decoder: BlockDecoder): Decoding {
  const header = (yield* feed.mayStartWith('BZh')) ? (yield* feed.take(4)).toString('latin1') : '';
  const level = /^BZh([1-9])$/.exec(header)?.[1];
  if (level === undefined) throw damaged('bzip2', 'something else follows a stream');
  let combined = 0;
  for (let bit = 0; ;) {
    yield* feed.fill(MAX_PACKED_BLOCK_BYTES);
    const bits = new BitReader(feed.pending, bit);
    const mark = bits.read(24) * 2 ** 24 + bits.read(24);
    const checksum = (bits.read(16) << 16) | bits.read(16);
    const fault = mark === BLOCK_MARK ? decoder.read(bits, Number(level) * 100_000) : undefined;
    // Past the end the reader gives zeros, so any fault that they cause means nothing.
    if (bits.position > 8 * feed.pending.length) throw cutOff('bzip2');
    if (fault) throw damaged('bzip2', fault);
    if (mark === END_MARK) {
      if (checksum !== combined) throw damaged('bzip2', 'wrong checksum');
      return feed.advance(Math.ceil(bits.position / 8));
    }
    if (mark !== BLOCK_MARK) throw damaged('bzip2', 'a block lacks its mark');
    feed.advance(bits.position >>> 3);
    bit = bits.position & 7;
    do {
      const bytes = decoder.unpack();
      if (decoder.finished && decoder.checksum !== checksum) throw damaged('bzip2', 'wrong checksum');
      yield bytes;
    } while (!decoder.finished);
    combined = ((combined << 1) | (combined >>> 31)) ^ checksum;
  }
}
