/**
 * The members of a zip. Deflated data is framed as gzip, whose trailer has the same checksum and size as the directory.
 * So zlib checks both, off the main thread, and a run of small members is unpacked in one call as one gzip file.
 */
import { readRange, type RandomInput } from '../../../../xml/cutting/ranges.js';
import { damaged, PackingFault, unsupported } from '../../../../xml/input/compression/packing-fault.js';
import type { Compression } from '../../../../xml/input/formats.js';
import { unpackBlocks } from '../../../../xml/input/unpack.js';
import { zlib } from '../../../../xml/libraries.js';
import { drain, entryPath, WHOLE_BYTES, type Archive, type Member, type Pass } from './archive.js';
import { readDirectory, type ZipEntry } from './zip-directory.js';

const STORED = 0;
const DEFLATED = 8;
const COMPRESSIONS: Record<number, Compression | undefined> = { [DEFLATED]: 'gzip', 12: 'bzip2', 93: 'zstd', 95: 'xz' };
const OTHER_METHODS: Record<number, string | undefined> = { 9: 'Deflate64', 14: 'LZMA', 98: 'PPMd' };
const LOCAL_HEADER = { mark: 0x04034b50, bytes: 30 };
/** A local header's extra field is seldom longer, but only the header itself tells. */
const USUAL_EXTRA_BYTES = 1024;
const MAX_CHECKED_NAMES = 64;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
const GZIP_TRAILER_BYTES = 8;

export class Zip implements Archive {
  readonly rereadable = true;
  #directory: Promise<ZipEntry[]> | undefined;
  #namesChecked: Promise<void> | undefined;

  constructor(private readonly input: RandomInput) {}

  async *members({ wants, guard, onProgress }: Pass): AsyncGenerator<Member> {
    const all = await (this.#directory ??= readDirectory(this.input));
    const entries = all.filter((entry) => entry.path !== '' && !entry.path.endsWith('/') && wants(entry));
    await (this.#namesChecked ??= this.#checkNames(all, new Set(entries)));
    const total = (of: 'size' | 'packed'): number => entries.reduce((sum, entry) => sum + entry[of], 0);
    // No member may pass its stated size, so a bomb shows here. Its members may share their data.
    guard(total('size'), Math.min(total('packed'), this.input.size));
    const runs = runsOf(entries);
    let ahead: Promise<(Buffer | undefined)[]> | undefined;
    for (const [index, run] of runs.entries()) {
      const contents = await (ahead ?? this.#unpackRun(run));
      ahead = runs[index + 1] && this.#unpackRun(runs[index + 1]);
      // A failure is thrown where it is awaited, if it ever is.
      ahead?.catch(() => {});
      for (const [i, entry] of run.entries()) {
        onProgress?.(entry.offset);
        const content = contents[i];
        yield content
          ? { path: entry.path, size: entry.size, isLink: false, content }
          : await this.#alone(entry, onProgress);
      }
    }
  }

  /**
   * The directory has no checksum, and a document with a damaged extension would be left out unnoticed. So one name of
   * each ending that is left out is compared with its local header. Comparing all would take a read for each picture.
   */
  async #checkNames(all: readonly ZipEntry[], taken: ReadonlySet<ZipEntry>): Promise<void> {
    const leftOut = all.filter((entry) => entry.size > 0 && !taken.has(entry));
    const samples = new Map(leftOut.map((entry) => [entry.rawName.slice(-4), entry]));
    for (const entry of [...samples.values()].slice(0, MAX_CHECKED_NAMES)) await this.#startOfData(entry);
  }

  async #startOfData(entry: ZipEntry): Promise<number> {
    const length = dataOffset(await this.input.read(entry.offset, LOCAL_HEADER.bytes + entry.rawName.length), 0, entry);
    if (length < 0) throw damaged('zip', "a member's header differs from the directory");
    return entry.offset + length;
  }

  /** Leaves out what is large, unusual or damaged, for `#alone` to read or to explain. */
  async #unpackRun(run: readonly ZipEntry[]): Promise<(Buffer | undefined)[]> {
    if (run[0].size > WHOLE_BYTES || run[0].packed > WHOLE_BYTES) return [];
    const start = run[0].offset;
    const bytes = await this.input.read(start, usualEnd(run[run.length - 1]) - start);
    const packed = run.map((entry) => {
      const at = entry.isEncrypted ? -1 : dataOffset(bytes, entry.offset - start, entry);
      return at >= 0 && at + entry.packed <= bytes.length ? bytes.subarray(at, at + entry.packed) : undefined;
    });
    const deflated = [...run.keys()].filter((i) => packed[i] && run[i].method === DEFLATED);
    const inflated = await inflateAll(deflated.map((i) => [run[i], packed[i]!]));
    let at = 0;
    return run.map(({ method, size, crc }, i) => {
      const data = packed[i];
      if (data && method === DEFLATED) return inflated?.subarray(at, (at += size));
      return method === STORED && data?.length === size && zlib().crc32(data) === crc ? data : undefined;
    });
  }

  async #alone(entry: ZipEntry, onProgress: Pass['onProgress']): Promise<Member> {
    const refusal = refusalOf(entry);
    if (refusal) return { ...entry, content: refusal };
    if (entry.size > WHOLE_BYTES) {
      return { ...entry, content: this.#blocks(entry, onProgress), verify: () => drain(this.#blocks(entry)) };
    }
    const blocks: Buffer[] = [];
    try {
      for await (const block of this.#blocks(entry)) blocks.push(Buffer.from(block));
      return { ...entry, content: Buffer.concat(blocks) };
    } catch (error) {
      if (!(error instanceof PackingFault)) throw error;
      return { ...entry, content: error };
    }
  }

  async *#blocks(entry: ZipEntry, onProgress?: Pass['onProgress']): AsyncGenerator<Buffer> {
    const start = await this.#startOfData(entry);
    const packed = readRange(this.input, start, start + entry.packed);
    const compression = COMPRESSIONS[entry.method];
    let [position, size, crc] = [start, 0, 0];
    const advance = (_: number, bytes: number): void =>
      onProgress?.(Math.min((position += bytes), start + entry.packed));
    const framed = entry.method === DEFLATED ? asGzip(entry, packed) : packed;
    try {
      for await (const block of compression ? unpackBlocks(compression, framed, {}, advance) : packed) {
        if ((size += block.length) > entry.size) break;
        if (entry.method !== DEFLATED && block.length > 0) crc = zlib().crc32(block, crc);
        if (!compression) advance(0, block.length);
        yield block;
      }
    } catch (error) {
      if (!(error instanceof PackingFault) || error.kind === 'unsupported') throw error;
      throw damaged('zip', 'a member is invalid, or has the wrong checksum');
    }
    if (size !== entry.size) throw damaged('zip', 'a member does not have its stated size');
    if (entry.method !== DEFLATED && crc !== entry.crc) throw damaged('zip', 'a member has the wrong checksum');
  }
}

function refusalOf({ isEncrypted, method }: ZipEntry): PackingFault | undefined {
  if (isEncrypted) return unsupported('The zip is encrypted.', '7z x -so -pPASSWORD FILE');
  if (method === STORED || COMPRESSIONS[method]) return undefined;
  const name = OTHER_METHODS[method] ?? `method ${method}`;
  return unsupported(`The zip is compressed with ${name}, which is not read directly.`, '7z x -so FILE');
}

function usualEnd({ offset, rawName, packed }: ZipEntry): number {
  return offset + LOCAL_HEADER.bytes + rawName.length + USUAL_EXTRA_BYTES + packed;
}

/** Each run is one large member, or small ones that one read can fetch. */
function runsOf(entries: readonly ZipEntry[]): ZipEntry[][] {
  const runs: ZipEntry[][] = [];
  let size = Infinity;
  let previous: ZipEntry | undefined;
  for (const entry of entries) {
    const follows = previous !== undefined && entry.offset >= previous.offset + previous.packed;
    size += entry.size;
    if (!follows || size > WHOLE_BYTES || usualEnd(entry) - runs[runs.length - 1][0].offset > WHOLE_BYTES) {
      runs.push([]);
      size = entry.size;
    }
    runs[runs.length - 1].push(entry);
    previous = entry;
  }
  return runs;
}

/** Where the data follows the local header at `at`. -1 if that is not the entry's header. */
function dataOffset(bytes: Buffer, at: number, { rawName }: ZipEntry): number {
  const nameEnd = at + LOCAL_HEADER.bytes + rawName.length;
  if (nameEnd > bytes.length || bytes.readUInt32LE(at) !== LOCAL_HEADER.mark) return -1;
  const name = bytes.toString('latin1', at + LOCAL_HEADER.bytes, at + LOCAL_HEADER.bytes + bytes.readUInt16LE(at + 26));
  return name === rawName || entryPath(name) === entryPath(rawName)
    ? at + LOCAL_HEADER.bytes + name.length + bytes.readUInt16LE(at + 28)
    : -1;
}

function writeGzipTrailer({ crc, size }: ZipEntry, to: Buffer, at: number): number {
  return to.writeUInt32LE(size % 2 ** 32, to.writeUInt32LE(crc, at));
}

async function* asGzip(entry: ZipEntry, deflated: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield Buffer.from(GZIP_HEADER);
  yield* deflated;
  const trailer = Buffer.alloc(GZIP_TRAILER_BYTES);
  writeGzipTrailer(entry, trailer, 0);
  yield trailer;
}

/** The members one after the other. Undefined if any is damaged. */
function inflateAll(members: readonly (readonly [ZipEntry, Buffer])[]): Promise<Buffer | undefined> | undefined {
  if (members.length === 0) return undefined;
  const frameBytes = GZIP_HEADER.length + GZIP_TRAILER_BYTES;
  const gzip = Buffer.allocUnsafe(members.reduce((sum, [, data]) => sum + frameBytes + data.length, 0));
  let [at, size] = [0, 0];
  for (const [entry, data] of members) {
    gzip.set(GZIP_HEADER, at);
    gzip.set(data, at + GZIP_HEADER.length);
    at = writeGzipTrailer(entry, gzip, at + GZIP_HEADER.length + data.length);
    size += entry.size;
  }
  // With room to spare, it all takes one turn on the other thread.
  const options = { chunkSize: size + 64, maxOutputLength: size + 1 };
  return new Promise((resolve) =>
    zlib().gunzip(gzip, options, (error, bytes) => resolve(!error && bytes.length === size ? bytes : undefined)),
  );
}
