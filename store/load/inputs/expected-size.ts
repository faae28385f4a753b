/** How much XML an input holds, which decides whether it is read whole or cut. Compression can hide a thousand times its size. */
import { closeSync, openSync, readSync } from 'node:fs';
import { formatOf, isCompression } from '../../../xml/input/formats.js';

/** What gzip is assumed to grow by at least, since its trailer counts only the last member, and modulo 4 GB. */
const GZIP_RATIO = 10;
/** The other compressions pack better, and their ends tell no size. */
const OTHER_RATIO = 30;
/** Deflate packs no better. A larger size is misread, as when a line end follows the trailer. */
const MAX_GZIP_RATIO = 1032;
/** A smaller file holds little XML at any ratio, and looking into it would slow a load of many. */
const WORTH_LOOKING_BYTES = 16 << 10;
/** The first bytes have the format's mark, and the last four of gzip its size when unpacked. */
const MARK_BYTES = 6;
const ENDS_BYTES = MARK_BYTES + 4;

/** `ends` starts as the input starts, and ends as it ends. */
function expectedSize(ends: Uint8Array, bytes: number): number {
  const format = formatOf(ends);
  if (ends.length < ENDS_BYTES || !isCompression(format)) return bytes;
  if (format !== 'gzip') return bytes * OTHER_RATIO;
  const stated = new DataView(ends.buffer, ends.byteOffset).getUint32(ends.length - 4, true);
  return Math.max(Math.min(stated, bytes * MAX_GZIP_RATIO), bytes * GZIP_RATIO);
}

export function expectedSizeOfBytes(content: Uint8Array): number {
  return expectedSize(content, content.length);
}

export function expectedSizeByName(file: string, bytes: number): number {
  if (/\.(bz2|xz|zst)$/i.test(file)) return bytes * OTHER_RATIO;
  return /\.gz$/i.test(file) ? bytes * GZIP_RATIO : bytes;
}

export function expectedSizeOfFile(file: string, bytes: number): number {
  if (bytes < WORTH_LOOKING_BYTES) return expectedSizeByName(file, bytes);
  const ends = new Uint8Array(ENDS_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    readSync(descriptor, ends, 0, MARK_BYTES, 0);
    if (formatOf(ends) === 'gzip') readSync(descriptor, ends, MARK_BYTES, 4, bytes - 4);
  } catch {
    // Reading the file will fail too, and say why.
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return expectedSize(ends, bytes);
}
