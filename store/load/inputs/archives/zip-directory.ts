/** The central directory at the end of a zip, which alone says reliably what it holds. The layouts are those of PKWARE's APPNOTE. */
import type { RandomInput } from '../../../../xml/cutting/ranges.js';
import { damaged, PackingFault, unsupported } from '../../../../xml/input/compression/packing-fault.js';
import { zlib } from '../../../../xml/libraries.js';
import { decodeName, entryPath, type Entry } from './archive.js';

export interface ZipEntry extends Entry {
  /** Of its local header, which its data follows. */
  readonly offset: number;
  readonly packed: number;
  readonly method: number;
  readonly crc: number;
  readonly isEncrypted: boolean;
  /** The name as it is written, in Latin-1. */
  readonly rawName: string;
}

const END = { mark: 0x06054b50, bytes: 22 };
const LOCATOR_64 = { mark: 0x07064b50, bytes: 20 };
const END_64 = { mark: 0x06064b50, bytes: 56 };
const HEADER = { mark: 0x02014b50, bytes: 46 };
const MAX_COMMENT_BYTES = 0xffff;
/** Room for some ten million members. */
const MAX_DIRECTORY_BYTES = 1 << 30;
/** In a field of 32 bits: the value is in the extra field of Zip64. */
const SEE_ZIP64 = 0xffffffff;
const ZIP64_FIELD = 0x0001;
const UNICODE_PATH_FIELD = 0x7075;
const UNIX = 3;
const SYMBOLIC_LINK = 0xa;

export async function readDirectory(input: RandomInput): Promise<ZipEntry[]> {
  const { count, offset, length } = await locateDirectory(input);
  if (offset + length > input.size || length > MAX_DIRECTORY_BYTES) throw invalid();
  const bytes = await input.read(offset, length);
  const entries: ZipEntry[] = [];
  for (let at = 0; at < bytes.length;) {
    if (at + HEADER.bytes > bytes.length || bytes.readUInt32LE(at) !== HEADER.mark) throw invalid();
    const nameEnd = at + HEADER.bytes + bytes.readUInt16LE(at + 28);
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30);
    if (extraEnd > bytes.length) throw invalid();
    const entry = entryAt(bytes, at, nameEnd, extraEnd);
    if (entry.offset + entry.packed > offset) throw invalid();
    entries.push(entry);
    at = extraEnd + bytes.readUInt16LE(at + 32);
  }
  // Some programs let the count overflow its 16 bits, where they should use Zip64.
  if ((entries.length - count) % 0x10000 !== 0) throw invalid();
  return entries;
}

function invalid(): PackingFault {
  return damaged('zip', 'invalid directory');
}

function readUInt64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

async function locateDirectory(input: RandomInput): Promise<{ count: number; offset: number; length: number }> {
  const start = Math.max(0, input.size - LOCATOR_64.bytes - END.bytes - MAX_COMMENT_BYTES);
  const tail = await input.read(start, input.size - start);
  const isEnd = (at: number): boolean =>
    tail.readUInt32LE(at) === END.mark && at + END.bytes + tail.readUInt16LE(at + 20) <= tail.length;
  let at = tail.length - END.bytes;
  while (at >= 0 && !isEnd(at)) at--;
  if (at < 0) {
    const message =
      'The zip is cut off, or damaged at its end, where its directory should be. Fetch the file again. ' +
      'If it is one part of a split zip, join the parts first.';
    throw new PackingFault('cut off', message);
  }
  const locator = at - LOCATOR_64.bytes;
  const isZip64 = locator >= 0 && tail.readUInt32LE(locator) === LOCATOR_64.mark;
  if (isZip64 ? tail.readUInt32LE(locator + 16) > 1 : tail.readUInt16LE(at + 4) > 0) {
    throw unsupported('The zip is split into several files.', '7z x -so FILE');
  }
  if (!isZip64)
    return {
      count: tail.readUInt16LE(at + 10),
      length: tail.readUInt32LE(at + 12),
      offset: tail.readUInt32LE(at + 16),
    };
  const end = await input.read(Math.min(readUInt64(tail, locator + 8), input.size), END_64.bytes);
  if (end.length < END_64.bytes || end.readUInt32LE(0) !== END_64.mark) throw invalid();
  return { count: readUInt64(end, 32), length: readUInt64(end, 40), offset: readUInt64(end, 48) };
}

function entryAt(bytes: Buffer, at: number, nameEnd: number, extraEnd: number): ZipEntry {
  const field = (id: number): Buffer | undefined => {
    for (let next = nameEnd; next + 4 <= extraEnd; next += 4 + bytes.readUInt16LE(next + 2)) {
      if (bytes.readUInt16LE(next) === id) return bytes.subarray(next + 4, next + 4 + bytes.readUInt16LE(next + 2));
    }
    return undefined;
  };
  let widened = 0;
  const wide = (value: number): number => {
    if (value !== SEE_ZIP64) return value;
    const values = field(ZIP64_FIELD);
    if (values === undefined || values.length < 8 * ++widened) throw invalid();
    return readUInt64(values, 8 * (widened - 1));
  };
  const rawName = bytes.toString('latin1', at + HEADER.bytes, nameEnd);
  const unicode = field(UNICODE_PATH_FIELD);
  return {
    path: entryPath(unicode || /[^ -~]/.test(rawName) ? nameOf(Buffer.from(rawName, 'latin1'), unicode) : rawName),
    size: wide(bytes.readUInt32LE(at + 24)),
    packed: wide(bytes.readUInt32LE(at + 20)),
    offset: wide(bytes.readUInt32LE(at + 42)),
    method: bytes.readUInt16LE(at + 10),
    crc: bytes.readUInt32LE(at + 16),
    isEncrypted: (bytes[at + 8] & 1) === 1,
    isLink: bytes[at + 5] === UNIX && bytes[at + 41] >> 4 === SYMBOLIC_LINK,
    rawName,
  };
}

/** Info-ZIP's field has the name in UTF-8, after a checksum of the name that it stands for. */
function nameOf(raw: Buffer, unicode: Buffer | undefined): string {
  const isCurrent = unicode !== undefined && unicode.length > 5 && unicode.readUInt32LE(1) === zlib().crc32(raw);
  return isCurrent ? unicode.toString('utf8', 5) : decodeName(raw, 'cp437');
}
