/** Undoes any compression, of a whole buffer or of a stream. With `repair`, data that is cut off gives what it has. */
import { zlib } from '../libraries.js';
import { bombGuard, type Guard } from './compression/bomb-guard.js';
import { decodeBzip2 } from './compression/bzip2.js';
import { Feed, MORE, type Decoding } from './compression/feed.js';
import { cutWarning, fromZlib, PackingFault, type CutOptions } from './compression/packing-fault.js';
import { decodeXz } from './compression/xz.js';
import { decodeZstd } from './compression/zstd.js';
import { FORMAT_BYTES, formatOf, isCompression, type Compression, type Format } from './formats.js';
import { gunzipBlocks, gunzipWhole } from './gzip.js';

const DECODERS = { bzip2: decodeBzip2, xz: decodeXz, zstd: decodeZstd };

/** Deflate cannot pass 1,032 times its size, so one document in gzip needs no guard. */
export function unpackWhole(format: Compression, bytes: Uint8Array, options: CutOptions): Buffer {
  if (format !== 'gzip')
    return Buffer.concat(Array.from(decodeWhole(format, bytes, options), (each) => Buffer.from(each)));
  try {
    return gunzipWhole(bytes, options);
  } catch (error) {
    throw fromZlib(error, format);
  }
}

/** A block that comes or goes is valid until the next is asked for. */
export async function* unpackBlocks(
  format: Compression,
  blocks: AsyncIterable<Buffer>,
  options: CutOptions,
  guard?: Guard,
): AsyncGenerator<Buffer> {
  if (format === 'gzip') {
    try {
      return yield* gunzipBlocks(blocks, options, guard);
    } catch (error) {
      throw fromZlib(error, format);
    }
  }
  const feed = new Feed(format);
  const input = blocks[Symbol.asyncIterator]();
  try {
    for (const step of guarded(DECODERS[format](feed), feed, options, guard ?? bombGuard())) {
      if (step !== MORE) {
        yield step;
        continue;
      }
      const { done, value } = await input.next();
      if (done) feed.ended = true;
      else feed.append(value);
    }
  } finally {
    await input.return?.();
  }
}

function decodeWhole(format: keyof typeof DECODERS, bytes: Uint8Array, options: CutOptions): Iterable<Buffer> {
  const feed = new Feed(format);
  feed.append(bytes);
  feed.ended = true;
  // A feed that has ended is never asked for more.
  return guarded(DECODERS[format](feed), feed, options, bombGuard()) as Iterable<Buffer>;
}

function* guarded(decoding: Decoding, feed: Feed, { repair, onCut }: CutOptions, guard: Guard): Decoding {
  let counted = 0;
  try {
    for (const step of decoding) {
      guard(step?.length ?? 0, feed.position - counted);
      counted = feed.position;
      yield step;
    }
  } catch (error) {
    if (!repair || !(error instanceof PackingFault) || error.kind !== 'cut off') throw error;
    onCut?.(cutWarning(feed.format));
  }
}

/** What an input is: perhaps compressed, and within that a document, or else what `content` says. */
export interface Packing {
  readonly compression?: Compression;
  readonly content?: Format;
}

/** A block of bzip2 shows nothing until all of it has come. */
const LOOKS = [FORMAT_BYTES, 4 << 10, 128 << 10, 512 << 10, 3 << 20];

/** `head` gives so many bytes from the start of the input, or all if it has fewer. Damage is left for the reader to find. */
export async function packingOf(head: (length: number) => Buffer | Promise<Buffer>): Promise<Packing> {
  const compression = formatOf(await head(FORMAT_BYTES));
  if (!isCompression(compression)) return { content: compression };
  for (const length of LOOKS) {
    const bytes = await head(length);
    const start = unpackStart(compression, bytes);
    if (start.length >= FORMAT_BYTES || bytes.length < length) return { compression, content: formatOf(start) };
  }
  return { compression };
}

function unpackStart(format: Compression, bytes: Buffer): Buffer {
  let start = Buffer.alloc(0);
  try {
    if (format === 'gzip') return zlib().gunzipSync(bytes, { finishFlush: zlib().constants.Z_SYNC_FLUSH });
    for (const block of decodeWhole(format, bytes, {})) {
      start = Buffer.concat([start, block.subarray(0, FORMAT_BYTES)]);
      if (start.length >= FORMAT_BYTES) break;
    }
  } catch {
    // A line end after a small file of gzip is no damage.
    if (format === 'gzip' && bytes.length <= LOOKS[1]) return tolerantly(bytes);
  }
  return start;
}

function tolerantly(bytes: Buffer): Buffer {
  try {
    return gunzipWhole(bytes, {});
  } catch {
    return Buffer.alloc(0);
  }
}
