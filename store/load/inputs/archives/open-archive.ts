/** Opens an archive from wherever it comes. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { TwigError } from '../../../../errors.js';
import { readRange, type RandomInput } from '../../../../xml/cutting/ranges.js';
import { asBuffer } from '../../../../xml/input/source.js';
import { unpackBlocks, type Packing } from '../../../../xml/input/unpack.js';
import { bombGuard } from '../../../../xml/input/compression/bomb-guard.js';
import type { LoadOptions } from '../../options.js';
import type { Archive } from './archive.js';
import { Tar } from './tar.js';
import { Zip } from './zip.js';

export type ArchiveBytes = RandomInput | AsyncIterable<string | Uint8Array>;

export interface OpenArchive {
  readonly archive: Archive;
  /** Its size, or for a stream how much has been read. */
  size(): number;
  close(): Promise<void>;
}

export async function openArchive(
  bytes: ArchiveBytes,
  { compression, content }: Packing,
  { repair = false, signal }: LoadOptions,
): Promise<OpenArchive> {
  const isRandom = 'origin' in bytes;
  let streamed = 0;
  async function* blocks(): AsyncGenerator<Buffer> {
    for await (const part of isRandom ? readRange(bytes, 0, bytes.size) : bytes) {
      // Much may be read before a document comes, and the load gets a turn to stop.
      signal?.throwIfAborted();
      if (!(part instanceof Uint8Array))
        throw new TwigError('INVALID_ARGUMENT', 'A stream of an archive must give bytes.');
      streamed += part.length;
      yield asBuffer(part);
    }
  }
  const opened = { size: () => (isRandom ? bytes.size : streamed), close: async () => {} };
  if (content === 'tar') return { ...opened, archive: new Tar(blocks, isRandom, compression, repair) };
  if (isRandom && !compression) return { ...opened, archive: new Zip(bytes) };
  // A zip is read from its end.
  const { input, close } = await spool(compression ? unpackBlocks(compression, blocks(), {}, bombGuard()) : blocks());
  return { ...opened, archive: new Zip(input), close };
}

export function randomInputOfBytes(name: string, content: Uint8Array): RandomInput {
  const read: RandomInput['read'] = async (offset, length) => asBuffer(content.subarray(offset, offset + length));
  return { origin: { file: name, onDisk: false }, size: content.length, read };
}

/** Copies a stream to a temporary file. That loses its name at once, so nothing is left after an error or a kill. */
async function spool(blocks: AsyncIterable<Buffer>): Promise<{ input: RandomInput; close(): Promise<void> }> {
  const file = path.join(tmpdir(), `twigdb-${crypto.randomUUID()}.zip`);
  const failed = (cause: NodeJS.ErrnoException): never => {
    const message = `A zip from a stream is kept in the temporary folder, which failed (${cause.code}). Load it as a file.`;
    throw new TwigError('STORE_IO', message, { file: tmpdir(), cause });
  };
  const handle = await fs.promises.open(file, 'wx+', 0o600).catch(failed);
  let size = 0;
  try {
    await fs.promises.unlink(file).catch(failed);
    for await (const block of blocks) {
      await handle.writeFile(block).catch(failed);
      size += block.length;
    }
  } catch (error) {
    await handle.close();
    throw error;
  }
  const read: RandomInput['read'] = async (offset, length) => {
    const buffer = Buffer.allocUnsafeSlow(length);
    return buffer.subarray(0, (await handle.read(buffer, 0, length, offset)).bytesRead);
  };
  return { input: { origin: { file, onDisk: false }, size, read }, close: () => handle.close() };
}
