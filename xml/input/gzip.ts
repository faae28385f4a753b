/**
 * Gzip, which is known by its content. Mail programs and scripts add a line end to it, which zlib takes for the start
 * of a damaged second member. It cannot simply be cut off, since the last bytes of gzip may look like white space.
 */
import { constants } from 'node:buffer';
import { zlib } from '../libraries.js';
import { DEFAULT_CHUNK_SIZE } from '../options.js';
import type { Guard } from './compression/bomb-guard.js';
import { cutWarning, type CutOptions } from './compression/packing-fault.js';

/** zlib unpacks one chunk ahead, on another thread. That must last while the main thread parses a job of its own. */
const CHUNK_BYTES = DEFAULT_CHUNK_SIZE;
/** Gzip ends with the unpacked size, in this many bytes. */
const SIZE_BYTES = 4;
const MAX_PADDING_BYTES = 4096;
/** White space, and the end-of-file mark of DOS. */
const PADDING = [0x09, 0x0a, 0x0d, 0x1a, 0x20];

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function gunzipWhole(bytes: Uint8Array, { repair, onCut }: CutOptions): Buffer {
  const settings = { maxOutputLength: constants.MAX_STRING_LENGTH };
  try {
    return zlib().gunzipSync(bytes, settings);
  } catch (error) {
    const start = paddingStart(bytes);
    for (let end = start; end < bytes.length && end <= start + SIZE_BYTES; end++) {
      try {
        return zlib().gunzipSync(bytes.subarray(0, end), settings);
      } catch {
        continue;
      }
    }
    if (!repair) throw error;
    const readable = zlib().gunzipSync(bytes, { ...settings, finishFlush: zlib().constants.Z_SYNC_FLUSH });
    onCut?.(cutWarning('gzip'));
    return readable;
  }
}

/** A block need only be valid until the next is asked for. */
export async function* gunzipBlocks(
  blocks: AsyncIterable<Buffer>,
  { repair, onCut }: CutOptions,
  guard?: Guard,
): AsyncGenerator<Buffer> {
  let bytesBeforePadding = Infinity;
  let given = 0;
  /** With `repair`, how much the input unpacks to, once zlib has had all of it. Any more comes from the probe. */
  let total = Infinity;
  // What may be padding comes last and alone, so that zlib has passed on all data before it can fail there.
  async function* paddingLast(): AsyncGenerator<Buffer> {
    let held = Buffer.alloc(0);
    let passed = 0;
    for await (const block of blocks) {
      const bytes = Buffer.concat([held, block]);
      const start = paddingStart(bytes);
      held = bytes.subarray(start);
      passed += start;
      if (start > 0) yield bytes.subarray(0, start);
    }
    if (held.length > 0) bytesBeforePadding = passed;
    // It takes two bytes to tell that no member follows. After one, zlib would report a cut.
    const probe = Buffer.from(held.length > 0 ? '\n\n' : '');
    if (repair) {
      // zlib drops the output of a write that fails, so the data must be through before it learns of the end.
      await new Promise((resolve) => gunzip.write(held, () => setImmediate(resolve)));
      total = given + gunzip.readableLength;
    }
    if (held.length > 0) yield repair ? probe : Buffer.concat([held, probe]);
  }

  function withoutProbe(block: Buffer): Buffer {
    const real = block.subarray(0, Math.min(block.length, total - given));
    given += real.length;
    return real;
  }

  const { pipeline } = await import('node:stream');
  const gunzip = zlib().createGunzip({ chunkSize: CHUNK_BYTES });
  try {
    // A failure destroys the last stream, and so reaches its reader. The callback has nothing to add.
    let counted = 0;
    for await (const block of pipeline(paddingLast(), gunzip, () => {}) as AsyncIterable<Buffer>) {
      guard?.(block.length, gunzip.bytesWritten - counted);
      counted = gunzip.bytesWritten;
      yield withoutProbe(block);
    }
  } catch (error) {
    const noFurtherMember = error instanceof Error && error.message === 'incorrect header check';
    const isPadding = noFurtherMember && gunzip.bytesWritten >= bytesBeforePadding;
    const isCut = total < Infinity && (error as NodeJS.ErrnoException).code?.startsWith('Z_');
    if (!isPadding && !isCut) throw error;
    for (let rest = gunzip.read(); rest !== null; rest = gunzip.read()) yield withoutProbe(rest);
    if (!isPadding) onCut?.(cutWarning('gzip'));
  }
}

function paddingStart(bytes: Uint8Array): number {
  const earliest = Math.max(0, bytes.length - MAX_PADDING_BYTES);
  let start = bytes.length;
  while (start > earliest && PADDING.includes(bytes[start - 1])) start--;
  return start;
}
