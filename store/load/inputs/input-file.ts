/** An input that any machine can find again, and read by ranges: a file, or an object in S3. */
import fs from 'node:fs';
import { isS3 } from '../../../basics/addresses.js';
import { TwigError } from '../../../errors.js';
import type { RandomInput } from '../../../xml/cutting/ranges.js';
import { unreadable } from '../../../xml/input/source.js';
import { network } from '../../backends/network/bridge.js';
import { asBuffer } from '../../segments/bytes.js';

export interface InputFile {
  /** A path, or `s3://bucket/key`. */
  readonly location: string;
  readonly bytes: number;
  /** Changes with the content: an ETag, or the time of the last change. */
  readonly stamp: string;
}

export function stampOf(stats: fs.Stats): string {
  // File systems that machines share do not all keep fractions of a second.
  return String(Math.floor(stats.mtimeMs / 1000));
}

export function splitS3(location: string): [bucket: string, key: string] {
  const [, bucket, key] = /^(s3:\/\/[^/]*)\/?(.*)$/is.exec(location)!;
  return [bucket, key];
}

export function randomInputOf({ location, bytes, stamp }: InputFile): RandomInput {
  const clipped = (offset: number, length: number): number => Math.max(0, Math.min(length, bytes - offset));
  const fromS3: RandomInput['read'] = async (offset, length) => {
    if (clipped(offset, length) === 0) return Buffer.alloc(0);
    const [bucket, key] = splitS3(location);
    return asBuffer(await network().call('getInput', bucket, key, stamp, { offset, length: clipped(offset, length) }));
  };
  const fromDisk: RandomInput['read'] = async (offset, length) => {
    const file = await fs.promises
      .open(location)
      .catch((error: unknown) => Promise.reject(unreadable(error, location)));
    try {
      assertUnchanged({ location, bytes, stamp }, await file.stat());
      const buffer = Buffer.allocUnsafeSlow(clipped(offset, length));
      return buffer.subarray(0, (await file.read(buffer, 0, buffer.length, offset)).bytesRead);
    } finally {
      await file.close();
    }
  };
  return { origin: { file: location, onDisk: !isS3(location) }, size: bytes, read: isS3(location) ? fromS3 : fromDisk };
}

export function assertUnchanged({ location, bytes, stamp }: InputFile, stats: fs.Stats | null): void {
  if (stats?.size === bytes && stampOf(stats) === stamp) return;
  const message =
    'The file is not as it was when the load began. It must not change, and any worker must have it at this path.';
  throw new TwigError('WORKER_FAILED', message, { file: location });
}
