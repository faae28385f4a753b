/**
 * The members of a tar, in the formats of V7, POSIX (ustar and pax) and GNU. Each has a header block and then its
 * content, padded to whole blocks. Blocks of zeros end the archive, and another may follow.
 */
import { bombGuard } from '../../../../xml/input/compression/bomb-guard.js';
import { cutOff, damaged, unsupported } from '../../../../xml/input/compression/packing-fault.js';
import { FORMAT_BYTES as BLOCK_BYTES, isTarHeader, type Compression } from '../../../../xml/input/formats.js';
import { unpackBlocks } from '../../../../xml/input/unpack.js';
import { decodeName, drain, entryPath, WHOLE_BYTES, type Archive, type Member, type Pass } from './archive.js';
import { BlockReader } from './block-reader.js';

/** By the type of a header. GNU's long names and pax records are members that describe the next one. */
const FILES = '\x0007S';
const LINKS = '12';
const DESCRIPTIONS = 'LKxXg';
const MAX_DESCRIPTION_BYTES = 16 << 20;

interface Description {
  path?: string;
  size?: number;
  isSparse?: boolean;
}

export class Tar implements Archive {
  readonly verify: (() => Promise<void>) | undefined;

  /** With `repair`, a member that is cut off gives what it has, before the archive fails. */
  constructor(
    private readonly blocks: () => AsyncIterable<Buffer>,
    readonly rereadable: boolean,
    private readonly compression: Compression | undefined,
    private readonly repair: boolean,
  ) {
    let verified: Promise<void> | undefined;
    if (rereadable && compression)
      this.verify = () => (verified ??= drain(unpackBlocks(compression, blocks(), {}, bombGuard())));
  }

  async *members(pass: Pass): AsyncGenerator<Member> {
    const reader = new BlockReader(this.#unpacked(pass));
    try {
      let description: Description = {};
      for (let header; (header = await nextHeader(reader));) {
        const type = String.fromCharCode(header[156]);
        const describes = DESCRIPTIONS.includes(type);
        const stated = (describes ? undefined : description.size) ?? sizeOf(header);
        if (!Number.isSafeInteger(stated) || stated < 0 || (describes && stated > MAX_DESCRIPTION_BYTES))
          throw invalid();
        // Links, devices and folders have no content, whatever size they state.
        const size = '123456'.includes(type) ? 0 : stated;
        // The map of a sparse file may go on in further blocks.
        for (let more = type === 'S' && header[482]; more;) more = (await reader.read(BLOCK_BYTES))[504];
        const next = reader.position + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
        if (describes) describe(description, type, await reader.read(size));
        else {
          const entry = { path: entryPath(description.path ?? pathOf(header)), size, isLink: LINKS.includes(type) };
          const isFile = (FILES.includes(type) || entry.isLink) && !entry.path.endsWith('/');
          if (isFile && pass.wants(entry)) {
            const isSparse = type === 'S' || description.isSparse;
            const content = isSparse
              ? unsupported('The member is stored as a sparse file.', 'tar -xOf FILE')
              : await this.#content(reader, size);
            yield { path: entry.path, size, isLink: entry.isLink, content, verify: this.verify };
          }
          description = {};
        }
        if (!(await reader.skipTo(next))) throw cutOff('tar');
      }
    } finally {
      reader.close();
    }
  }

  async *#unpacked({ guard, onProgress, onCut }: Pass): AsyncGenerator<Buffer> {
    let consumed = 0;
    const count = (unpacked: number, packed: number): void => {
      onProgress?.((consumed += packed));
      guard(unpacked, packed);
    };
    if (this.compression)
      return yield* unpackBlocks(this.compression, this.blocks(), { repair: this.repair, onCut }, count);
    for await (const block of this.blocks()) {
      count(block.length, block.length);
      yield block;
    }
  }

  async #content(reader: BlockReader, size: number): Promise<Member['content']> {
    if (size > WHOLE_BYTES) return this.#stretch(reader, reader.position + size);
    const bytes = await reader.read(size);
    if (bytes.length < size && !(this.repair && bytes.length > 0)) throw cutOff('tar');
    return bytes;
  }

  async *#stretch(reader: BlockReader, end: number): AsyncGenerator<Buffer> {
    while (reader.position < end) {
      if (!(await reader.hasMore())) {
        if (this.repair) return;
        throw cutOff('tar');
      }
      // A decoder that reads ahead may still be asking when its member has been given up and passed.
      if (reader.position < end) yield reader.take(end - reader.position);
    }
  }
}

function invalid(): Error {
  return damaged('tar', 'invalid header');
}

/** Undefined at the end of the archive. */
async function nextHeader(reader: BlockReader): Promise<Buffer | undefined> {
  for (let ended = false; ; ended = true) {
    const block = await reader.read(BLOCK_BYTES);
    if (isTarHeader(block)) return block;
    const isWhole = block.length === BLOCK_BYTES;
    if (!isWhole && (!ended || /[^\0\t\n\r\x1a ]/.test(block.toString('latin1')))) throw cutOff('tar'); // eslint-disable-line no-control-regex
    if (!isWhole) return undefined;
    if (!block.equals(ZEROS)) throw invalid();
  }
}

const ZEROS = new Uint8Array(BLOCK_BYTES);

function textOf(bytes: Buffer, start = 0, end = bytes.length): string {
  const nul = bytes.indexOf(0, start);
  return decodeName(bytes.subarray(start, nul < 0 ? end : Math.min(nul, end)), 'latin1');
}

function pathOf(header: Buffer): string {
  const hasPrefix = header[345] !== 0 && header.toString('latin1', 257, 263) === 'ustar\0';
  return (hasPrefix ? `${textOf(header, 345, 500)}/` : '') + textOf(header, 0, 100);
}

/** In octal digits, or from 8 GB on in binary. */
function sizeOf(header: Buffer): number {
  if (header[124] === 0x80) return header.subarray(125, 136).reduce((size, byte) => size * 256 + byte, 0);
  return Number(`0o0${textOf(header, 124, 136).trim()}`);
}

function describe(description: Description, type: string, content: Buffer): void {
  if (type === 'L') description.path = textOf(content);
  if (type !== 'x' && type !== 'X') return;
  // Each record is "LENGTH KEY=VALUE\n", and its length counts all of that.
  for (let at = 0; at < content.length && content[at] !== 0;) {
    const [start, digits, key] = /^(\d+) ([^=]*)=?/.exec(content.toString('latin1', at, at + 256)) ?? [];
    if (start === undefined || Number(digits) <= start.length) throw invalid();
    const value = textOf(content, at + start.length, at + Number(digits) - 1);
    if (key === 'path' || key === 'GNU.sparse.name') description.path = value;
    if (key === 'size') description.size = Number(value);
    description.isSparse ||= key.startsWith('GNU.sparse.');
    at += Number(digits);
  }
}
