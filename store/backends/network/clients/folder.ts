/** A folder that holds what would go to S3, to be put on a web server. It has no lock, so it is for one writer at a time. */
import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import { TwigError } from '../../../../errors.js';
import { codeOf } from '../../../failures.js';
import type { ByteRange, Client, Condition, Fetched, Page } from './client.js';

export class FolderClient implements Client {
  constructor(private readonly folder: string) {}

  get(name: string, range: ByteRange | null): Promise<Fetched | null> {
    return this.#use(null, async () => {
      const file = await fs.open(path.join(this.folder, name));
      try {
        const { offset, length } = range ?? { offset: 0, length: (await file.stat()).size };
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(length), 0, length, offset);
        const bytes = buffer.subarray(0, bytesRead);
        return {
          offset,
          bytes,
          isWhole: !range,
          etag: range ? undefined : createHash('sha1').update(bytes).digest('hex'),
        };
      } finally {
        await file.close();
      }
    });
  }

  async put(name: string, bytes: Uint8Array, condition: Condition | undefined): Promise<boolean> {
    if (condition !== undefined && ((await this.get(name, null))?.etag ?? null) !== condition) return false;
    const file = path.join(this.folder, name);
    const draft = `${file}.${randomUUID()}.tmp`;
    return this.#use(undefined, async () => {
      await fs.mkdir(path.dirname(file), { recursive: true });
      try {
        await fs.writeFile(draft, bytes, { flush: true });
        await fs.rename(draft, file);
      } finally {
        await fs.rm(draft, { force: true });
      }
      return true;
    });
  }

  list(prefix: string): Promise<Page> {
    return this.#use({ files: [] }, async () => {
      const names = (await fs.readdir(this.folder, { recursive: true })).map((name) => name.replaceAll(path.sep, '/'));
      const files = [];
      for (const name of names.filter((each) => each.startsWith(prefix))) {
        const stats = await fs.stat(path.join(this.folder, name));
        if (stats.isFile()) files.push({ name, bytes: stats.size, etag: '', modified: stats.mtimeMs });
      }
      return { files };
    });
  }

  delete(name: string): Promise<void> {
    return this.#use(undefined, () => fs.rm(path.join(this.folder, name), { force: true }));
  }

  /** `absent`, unless it is undefined, is the result for a file that is not there. */
  async #use<Result>(absent: Result | undefined, step: () => Promise<Result>): Promise<Result> {
    try {
      return await step();
    } catch (error) {
      if (absent !== undefined && codeOf(error) === 'ENOENT') return absent;
      const reason = (error as Error).message.split(',')[0];
      throw new TwigError('STORE_IO', `The store could not be read or written (${reason}).`, { file: this.folder });
    }
  }
}
