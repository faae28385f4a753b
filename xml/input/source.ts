/** The bytes of an input, with compression recognised by content and undone. */
import fs from 'node:fs';
import { TwigError } from '../../errors.js';
import type { DocumentInput, InputOptions, WholeInput } from '../options.js';
import { PackingFault } from './compression/packing-fault.js';
import { FORMAT_BYTES, formatOf, isCompression, withFile } from './formats.js';
import { StrictUtf8Encoder } from './transcoder.js';
import { unpackBlocks, unpackWhole } from './unpack.js';

const READ_BYTES = 1 << 20;

export function inputName(input: DocumentInput): string {
  return 'path' in input ? input.path : input.name;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A string comes as UTF-8, and `encoding` says so. Otherwise `encoding` is that of the options. `warning` tells of a cut that was repaired. */
export function readWhole(
  input: WholeInput,
  options: InputOptions,
): { bytes: Buffer; encoding?: string; warning?: string } {
  try {
    const content = 'path' in input ? fs.readFileSync(input.path) : input.content;
    if (typeof content === 'string') {
      const encoder = new StrictUtf8Encoder();
      return { bytes: Buffer.concat([encoder.write(content), encoder.end()]), encoding: 'UTF-8' };
    }
    const format = formatOf(content);
    let warning: string | undefined;
    const onCut = (message: string): void => void (warning = message);
    const bytes = isCompression(format)
      ? unpackWhole(format, content, { repair: options.repair, onCut })
      : asBuffer(content);
    if (input.growth) input.growth.bytes += bytes.length - content.length;
    return { bytes, encoding: options.encoding, warning };
  } catch (error) {
    throw unreadable(error, inputName(input));
  }
}

export class ByteStream {
  /** Bytes read so far, before decompression. */
  consumed = 0;
  /** As for `readWhole`. Known once the first block has come. */
  encoding: string | undefined;
  /** As for `readWhole`. Known after the last block. */
  warning: string | undefined;
  readonly #input: DocumentInput;
  readonly #options: InputOptions;

  constructor(input: DocumentInput, options: InputOptions) {
    this.#input = input;
    this.#options = options;
    this.encoding = options.encoding;
  }

  /**
   * Blocks of at most a few megabytes, each valid until the next is asked for. The first has `headLength` bytes or
   * more, unless it is the only one.
   */
  async *blocks(headLength: number): AsyncGenerator<Buffer> {
    try {
      yield* withHead(this.#decompressed(), headLength);
    } catch (error) {
      throw unreadable(error, inputName(this.#input));
    }
  }

  async *#decompressed(): AsyncGenerator<Buffer> {
    const raw = withHead(this.#raw(), FORMAT_BYTES);
    try {
      const head = (await raw.next()).value as Buffer;
      const all = prepend(head, raw);
      const format = formatOf(head);
      if (!isCompression(format)) return yield* all;
      const { growth = { bytes: 0 } } = this.#input;
      const onCut = (message: string): void => void (this.warning = message);
      for await (const block of unpackBlocks(format, all, { repair: this.#options.repair, onCut })) {
        growth.bytes += block.length;
        yield block;
      }
      growth.bytes -= this.consumed;
    } finally {
      // Not awaited: a pipe may be blocked in a read that never returns.
      raw.return(undefined).catch(() => {});
    }
  }

  async *#raw(): AsyncGenerator<Buffer> {
    const input = this.#input;
    const content = 'path' in input ? (input.stream ?? readFile(input.path)) : input.content;
    const encoder = new StrictUtf8Encoder();
    for await (const part of typeof content === 'string' || content instanceof Uint8Array ? [content] : content) {
      if (typeof part === 'string' && this.consumed === 0) this.encoding = 'UTF-8';
      else if (typeof part !== 'string' && !(part instanceof Uint8Array)) {
        throw new TwigError('INVALID_ARGUMENT', 'A stream of XML must give strings or bytes.');
      }
      for (let start = 0; start < part.length; start += READ_BYTES) {
        const end = start + READ_BYTES;
        const bytes = typeof part === 'string' ? encoder.write(part.slice(start, end)) : part.subarray(start, end);
        this.consumed += bytes.length;
        yield asBuffer(bytes);
      }
    }
    yield encoder.end();
  }
}

/** Two buffers take turns, since fresh memory costs more than the read: one is filled while the caller has the other. */
export async function* readFile(file: string): AsyncGenerator<Buffer> {
  const handle = await fs.promises.open(file);
  try {
    // On a pipe, a read that nobody has asked for might never end, and would keep the process alive.
    const readsAhead = (await handle.stat()).isFile();
    const buffers = [Buffer.allocUnsafe(READ_BYTES), Buffer.allocUnsafe(READ_BYTES)];
    const read = (turn: number): Promise<fs.promises.FileReadResult<Buffer>> =>
      handle.read(buffers[turn % 2], 0, READ_BYTES, null);
    for (let turn = 0, ahead; ; turn++) {
      const { buffer, bytesRead }: fs.promises.FileReadResult<Buffer> = await (ahead ?? read(turn));
      if (bytesRead === 0) return;
      if (readsAhead) ahead = read(turn + 1);
      // A failure is thrown where the read is awaited, if it ever is.
      ahead?.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await handle.close();
  }
}

export async function* prepend(head: Buffer, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield head;
  yield* rest;
}

/** Joins the first blocks into one of at least `length` bytes. There is always a first block, if only an empty one. */
export async function* withHead(blocks: AsyncIterable<Buffer>, length: number): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const block of blocks) {
    if (!head) {
      yield block;
      continue;
    }
    head = Buffer.concat([head, block]);
    if (head.length < length) continue;
    yield head;
    head = undefined;
  }
  if (head) yield head;
}

export function unreadable(error: unknown, file: string): TwigError {
  if (error instanceof TwigError) return error;
  if (error instanceof PackingFault) {
    const code = error.kind === 'bomb' ? 'LIMIT_EXCEEDED' : 'INPUT_UNREADABLE';
    return new TwigError(code, withFile(error.message, file), { file, cause: error });
  }
  const { code, message } = error instanceof Error ? (error as NodeJS.ErrnoException) : { message: error, code: '' };
  const reasons: Record<string, string | undefined> = {
    ENOENT: 'The file does not exist. Check its path.',
    EACCES: 'The file may not be read. Check its permissions.',
    EISDIR: 'This is a folder, where a file is needed.',
  };
  const reason = reasons[code ?? ''] ?? `The input could not be read: ${message}`;
  return new TwigError('INPUT_UNREADABLE', reason, { file, cause: error });
}
