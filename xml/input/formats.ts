/** Kinds of compression and of archive, which are known by their first bytes and never by a file's name. */
import { isAddress } from '../../basics/addresses.js';
import { STDIN_NAME } from '../../basics/xml-file-name.js';
import { TwigError } from '../../errors.js';

export type Compression = 'gzip' | 'bzip2' | 'xz' | 'zstd';
export type ArchiveFormat = 'zip' | 'tar';
/** What is only recognised, to say how it can be read. */
type ForeignFormat = keyof typeof UNPACKERS;
export type Format = Compression | ArchiveFormat | ForeignFormat;

/** Enough to tell every format. It is also the size of a tar's blocks. */
export const FORMAT_BYTES = 512;

const UNPACKERS = {
  '7z': '7z x -so FILE',
  rar: 'unrar p -inul FILE',
  lz4: 'lz4 -dc FILE',
  lzip: 'lzip -dc FILE',
  lzma: 'xz -dc FILE',
  compress: 'gzip -dc FILE',
} as const;

/* eslint-disable no-control-regex */
const MARKS: readonly (readonly [RegExp, Format])[] = [
  [/^\x1f\x8b/, 'gzip'],
  [/^BZh[1-9]/, 'bzip2'],
  [/^\xfd7zXZ/, 'xz'],
  // The second is a skippable frame, with which pzstd starts.
  [/^(\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18)/, 'zstd'],
  [/^PK(\x03\x04|\x05\x06|\x07\x08|00PK)/, 'zip'],
  [/^7z\xbc\xaf\x27\x1c/, '7z'],
  [/^Rar!\x1a\x07/, 'rar'],
  [/^\x04\x22\x4d\x18/, 'lz4'],
  [/^LZIP\x01/, 'lzip'],
  [/^\x5d\x00\x00/, 'lzma'],
  [/^\x1f\x9d/, 'compress'],
];
/* eslint-enable no-control-regex */

/** Undefined for anything else, such as XML. */
export function formatOf(head: Uint8Array): Format | undefined {
  const bytes = Buffer.from(head.buffer, head.byteOffset, Math.min(head.length, FORMAT_BYTES));
  // A tar starts with a file's name, which may look like any mark.
  if (isTarHeader(bytes)) return 'tar';
  if (bytes[0] === 0x3c) return undefined;
  const start = bytes.toString('latin1', 0, 8);
  const marked = MARKS.find(([mark]) => mark.test(start))?.[1];
  // This one is cut off, or its checksum is wrong.
  return marked ?? (/^ustar( {2})?\0/.test(bytes.toString('latin1', 257, 265)) ? 'tar' : undefined);
}

export function isCompression(format: Format | undefined): format is Compression {
  return format === 'gzip' || format === 'bzip2' || format === 'xz' || format === 'zstd';
}

export function isArchive(format: Format | undefined): format is ArchiveFormat {
  return format === 'zip' || format === 'tar';
}

/** The oldest tars have no mark, but every header has the sum of its bytes, with spaces in the place of that sum. */
export function isTarHeader(block: Buffer): boolean {
  if (block.length < FORMAT_BYTES || (block[155] !== 0 && block[155] !== 0x20)) return false;
  const stated = /^ *([0-7]+)[ \0]+$/.exec(block.toString('latin1', 148, 156));
  if (stated === null) return false;
  let sum = 8 * 0x20;
  let high = 0;
  for (let at = 0; at < FORMAT_BYTES; at = at === 147 ? 156 : at + 1) {
    sum += block[at];
    high += block[at] >> 7;
  }
  // Some old programs added the bytes as signed numbers.
  return [sum, sum - 256 * high].includes(parseInt(stated[1], 8));
}

/** The end of a message about input that another program must unpack. `command` has FILE for the input. */
export function pipeAdvice(command: string): string {
  return `Pipe the XML in: ${command} | twigdb load STORE -`;
}

/** Throws if what should be a document, with its compression undone, is still packed. */
export function refusePacked(head: Uint8Array, file: string): void {
  const format = formatOf(head);
  if (format === undefined) return;
  let message: string;
  if (isCompression(format)) message = `The input is compressed twice, within as ${format}. Unpack it once first.`;
  else if (isArchive(format)) {
    message =
      `This is a ${format} archive, where one document is expected. ` +
      'Give it as an input of its own, after unpacking any archive that holds it.';
  } else message = `The ${format} format is not read directly. ${pipeAdvice(UNPACKERS[format])}`;
  throw new TwigError('INPUT_UNREADABLE', withFile(message, file), { file });
}

/** Puts the input into the command of a message. */
export function withFile(message: string, file: string): string {
  if (file === STDIN_NAME || isAddress(file)) return message;
  return message.replace('FILE', () => (/^[\w./:\\-]+$/.test(file) ? file : `"${file}"`));
}
