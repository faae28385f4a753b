/**
 * One large file in byte ranges, for several machines, in the two rounds of the partial-trees paper. In the first, each
 * range is scanned for its unmatched tags. From those follow the open nodes at each cut, and with them each range is cut
 * into partial trees by itself.
 *
 * A scan that starts in the middle must guess where markup begins, and is wrong inside a comment, a CDATA section or an
 * instruction. The scan before it ends at the true place, so a wrong guess is noticed, and that range is scanned again.
 */
import { outlineProlog } from '../dtd/outline.js';
import { type Origin, type Prolog, readProlog } from '../dtd/prolog.js';
import { type DetectedEncoding, detectEncoding, HEAD_BYTES } from '../input/encoding.js';
import { formatOf } from '../input/formats.js';
import { Decoder } from '../input/decoder.js';
import { isSingleByte, transcodeWhole } from '../input/transcoder.js';
import { MAX_DEPTH, MAX_PROLOG_BYTES, MAX_VALUE_BYTES } from '../limits.js';
import type { InputOptions } from '../options.js';
import type { PartialTree } from '../partial-tree.js';
import { CONTEXT_BYTES } from '../place.js';
import { findCut } from './cut-scan.js';
import { Cutter } from './cutter.js';

export interface RandomInput {
  readonly origin: Origin;
  readonly size: number;
  /** Fewer bytes come only at the end of the input. */
  read(offset: number, length: number): Promise<Buffer>;
}

/** The offsets of a start tag, and its line. In a scan, that counts from 0 at the scan's start. */
export type TagSpan = readonly [start: number, end: number, line: number];

export interface InputHead {
  readonly detected: DetectedEncoding;
  /** From the start of the file, past the prolog. */
  readonly bytes: Buffer;
  /** The offset of the root element. */
  readonly prologEnd: number;
}

export interface ScanOrder {
  /** If `isExact`, markup starts here. Otherwise the scan starts at the first place from here on that looks so. */
  readonly from: number;
  readonly isExact: boolean;
  /** It ends at the first safe cut from here on. */
  readonly to: number;
  readonly isUtf8: boolean;
}

export interface RangeScan {
  readonly start: number;
  /** The size of the input if there is no cut. */
  readonly end: number;
  /** How many elements from before it end in it, and the start tags of those that it leaves open. */
  readonly closed: number;
  readonly opened: readonly TagSpan[];
  /** Its line ends, and the characters after the last of them. */
  readonly lines: number;
  readonly columns: number;
}

export interface DocumentRange {
  readonly start: number;
  readonly end: number;
  readonly open: readonly TagSpan[];
  readonly line: number;
  readonly column: number;
}

const READ_BYTES = 4 << 20;
const WINDOW_BYTES = 1 << 20;
/** Enough for the cutter to see a cut, and for the excerpt of an error before it. */
const LOOKAHEAD_BYTES = 4 * CONTEXT_BYTES;
/** In place of the depth, which a scan does not know. No scan closes so many elements. */
const DEEP = 2 ** 30;

/**
 * Null unless the input can be cut by its bytes: it is not compressed, its markup and line ends are ASCII, and its
 * prolog ends. With XInclude it cannot, since a scan does not know whether it is inside an include.
 */
export async function readHead(input: RandomInput, options: InputOptions): Promise<InputHead | null> {
  for (let length = 4 * HEAD_BYTES; length <= MAX_PROLOG_BYTES; length *= 8) {
    const bytes = await input.read(0, length);
    if (formatOf(bytes) !== undefined || options.xinclude) return null;
    const detected = detectEncoding(bytes, input.origin.file, options.encoding);
    if (detected.xml11 || (detected.encoding !== 'UTF-8' && !isSingleByte(detected.encoding))) return null;
    const { end } = outlineProlog(bytes.toString('latin1', detected.markLength), options.repair);
    const prologEnd = detected.markLength + end;
    if (end >= 0 && prologEnd + LOOKAHEAD_BYTES <= bytes.length) return { detected, bytes, prologEnd };
    if (bytes.length < length) return null;
  }
  return null;
}

export async function scanRange(input: RandomInput, { from, isExact, to, isUtf8 }: ScanOrder): Promise<RangeScan> {
  const reader = new Lookahead(input, from, to);
  const start = isExact ? from : await guessMarkup(reader, from, to);
  const opened: TagSpan[] = [];
  let [at, closed, lines, columns] = [start, 0, 0, 0];
  const scanned = (end: number): RangeScan => ({ start, end, closed, opened, lines, columns });

  for (let window = WINDOW_BYTES + LOOKAHEAD_BYTES; at < to;) {
    const bytes = await reader.bytesAt(at, window);
    const cut = findCut(bytes, 0, Math.min(WINDOW_BYTES, to - at), DEEP, DEEP + MAX_DEPTH);
    if (cut.offset < 0 || cut.offset + LOOKAHEAD_BYTES / 2 > bytes.length) {
      // The rest is one range, whose parse meets whatever is wrong with it.
      if (bytes.length < window || window > MAX_VALUE_BYTES) return scanned(input.size);
      window *= 2;
      continue;
    }
    const ended = DEEP - cut.kept;
    closed += Math.max(0, ended - opened.length);
    opened.length = Math.max(0, opened.length - ended);
    for (let i = 0; i < cut.opened.length; i += 2) {
      opened.push([at + cut.opened[i], at + cut.opened[i + 1], lines + cut.openedLines[i / 2]]);
    }
    if (cut.tooDeep || opened.length > MAX_DEPTH) return scanned(input.size);

    const lastLine = isUtf8 ? cut.columns : lastLineLength(bytes.subarray(0, cut.offset));
    columns = (cut.lines > 0 ? 0 : columns) + lastLine;
    lines += cut.lines;
    at += cut.offset;
  }
  return scanned(at);
}

function lastLineLength(bytes: Buffer): number {
  return bytes.length - 1 - Math.max(bytes.lastIndexOf(10), bytes.lastIndexOf(13));
}

/** The first `<` that a scan would cut at, unless it is inside something. `to` if there is none before that. */
async function guessMarkup(reader: Lookahead, from: number, to: number): Promise<number> {
  const step = 1 << 16;
  for (let at = from; at < to; at += step) {
    const found = (await reader.bytesAt(at, step + 2)).toString('latin1').search(/<([^!?]|!-)/);
    if (found >= 0) return at + found;
  }
  return to;
}

/** Reads forwards in large requests, and gives windows of any size. */
class Lookahead {
  #offset: number;
  #bytes: Buffer = Buffer.alloc(0);

  constructor(
    private readonly input: RandomInput,
    from: number,
    private readonly expectedEnd: number,
  ) {
    this.#offset = from;
  }

  async bytesAt(offset: number, length: number): Promise<Buffer> {
    const end = this.#offset + this.#bytes.length;
    if (offset + length > end && end < this.input.size) {
      const wanted = Math.max(offset + length - end, Math.min(READ_BYTES, this.expectedEnd + WINDOW_BYTES - end));
      this.#bytes = Buffer.concat([this.#bytes, await this.input.read(end, wanted)]).subarray(offset - this.#offset);
      this.#offset = offset;
    }
    return this.#bytes.subarray(offset - this.#offset, offset - this.#offset + length);
  }
}

/** The bytes `[from, to)` in blocks, with the next one on its way. */
export async function* readRange(input: RandomInput, from: number, to: number): AsyncGenerator<Buffer> {
  const read = (offset: number): Promise<Buffer> => input.read(offset, Math.min(READ_BYTES, to - offset));
  for (let offset = from, ahead; offset < to; offset += READ_BYTES) {
    const block: Buffer = await (ahead ?? read(offset));
    if (offset + READ_BYTES < to) ahead = read(offset + READ_BYTES);
    // A failure is thrown where the read is awaited, if it ever is.
    ahead?.catch(() => {});
    yield block;
  }
}

/** The line and column of the root element, from which those of the scans count on. */
export function placeOfRoot({ bytes, detected, prologEnd }: InputHead): { line: number; column: number } {
  const lines = transcodeWhole(bytes.subarray(detected.markLength, prologEnd), detected.encoding)
    .toString()
    .split(/\r\n|[\r\n]/);
  return { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}

/** As `cutDocument`, for one range of an input that has a `InputHead`. */
export async function* cutRange(
  input: RandomInput,
  range: DocumentRange,
  options: InputOptions,
  spares: ArrayBuffer[],
): AsyncGenerator<PartialTree> {
  const head = (await readHead(input, options))!;
  const { detected } = head;
  const decoder = new Decoder(detected, options.repair);
  const cutter = new Cutter(input.origin, decoder, options, spares);
  const readUtf8 = async (from: number, to: number): Promise<Buffer> =>
    Buffer.from(new Decoder(detected, options.repair).end(await input.read(from, to - from)));
  if (range.start > 0) {
    const open = await Promise.all(range.open.map(([from, to]) => readUtf8(from, to)));
    const before = await readUtf8(Math.max(detected.markLength, range.start - CONTEXT_BYTES), range.start);
    const openLines = range.open.map(([, , line]) => line);
    cutter.resume({ ...range, prolog: prologOf(head, input.origin, options), open, openLines, before });
  }

  let consumed = 0;
  const readyTrees = function* (ended: boolean): Generator<PartialTree> {
    for (let tree; (tree = cutter.next(ended, consumed));) yield tree;
  };
  for await (const block of readRange(input, Math.max(range.start, detected.markLength), range.end)) {
    consumed += block.length;
    cutter.append(decoder.write(block));
    yield* readyTrees(false);
    if (cutter.done) return;
  }
  cutter.append(decoder.end());
  if (range.end < input.size) {
    cutter.stopHere();
    cutter.append(await readUtf8(range.end, range.end + LOOKAHEAD_BYTES));
  }
  yield* readyTrees(true);
}

function prologOf({ bytes: raw, detected }: InputHead, origin: Origin, options: InputOptions): Prolog {
  const decoder = new Decoder(detected, options.repair);
  const bytes = decoder.end(raw.subarray(detected.markLength));
  const outline = outlineProlog(bytes.toString('latin1'), options.repair);
  return readProlog({ bytes, outline, whole: false }, decoder, origin, options);
}
