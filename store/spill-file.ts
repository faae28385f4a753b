/**
 * The temporary file of a store or a query that has outgrown its memory. It loses its name as soon as it is open, so the
 * system frees it however the process ends. Records are only appended, and their space is not used again.
 */

import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { TwigError } from '../errors.js';
import { attempt } from './failures.js';

export interface SpilledRecord {
  readonly file: SpillFile;
  readonly offset: number;
  readonly length: number;
  readonly checksum: number;
}

/** Closes the files that were dropped without `close`. */
const abandoned = new FinalizationRegistry<number>((descriptor) => attempt(() => fs.closeSync(descriptor)));

export class SpillFile {
  size = 0;
  readonly #folder = os.tmpdir();
  readonly #descriptor: number;

  constructor() {
    const file = path.join(this.#folder, `twigdb-temporary-${crypto.randomUUID()}`);
    this.#descriptor = this.#use(() => fs.openSync(file, 'wx+', 0o600));
    abandoned.register(this, this.#descriptor, this);
    this.#use(() => fs.unlinkSync(file));
  }

  append(record: Uint8Array): SpilledRecord {
    const { length } = record;
    const offset = this.size;
    for (let done = 0; done < length;) {
      done += this.#use(() => fs.writeSync(this.#descriptor, record, done, length - done, offset + done));
    }
    this.size += length;
    return { file: this, offset, length, checksum: checksumOf(record) };
  }

  read({ offset, length, checksum }: SpilledRecord): Buffer {
    const record = Buffer.allocUnsafeSlow(length);
    const read = this.#use(() => fs.readSync(this.#descriptor, record, 0, length, offset));
    if (read === length && checksumOf(record) === checksum) return record;
    const message = 'A temporary file fails its checksum. Check the disk, and try again.';
    throw new TwigError('STORE_CORRUPT', message, { file: this.#folder });
  }

  close(): void {
    if (abandoned.unregister(this)) attempt(() => fs.closeSync(this.#descriptor));
  }

  #use<Result>(step: () => Result): Result {
    try {
      return step();
    } catch (cause) {
      const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
      const reason = (cause as Error).message.split(',')[0];
      const advice = /^(ENOENT|ENOTDIR|EACCES|EPERM|EROFS)/.test(reason) ? 'Name' : 'Free some space, name';
      const message =
        `The data is larger than the memory budget, and its temporary file failed (${reason}). ` +
        `${advice} another folder in ${variable}, or raise --memory-budget (memoryBudget in the library).`;
      throw new TwigError('STORE_IO', message, { file: this.#folder, cause });
    }
  }
}

function checksumOf(record: Uint8Array): number {
  return record.length === 0 ? 0 : crc32(record);
}
