/**
 * The binary serialisations of a summary. The store keeps the pre-computed one.
 *
 *     "TWSM"  version: u8  pre-computed: u8  keyLimit: u32
 *     names:  text of URIs, column of each name's URI, text of local names, text of prefixes
 *     paths:  columns depth, kind, name, count, holders, first, key; if pre-computed also n1 and n+
 *
 * A text is a u32 of bytes, then strings joined by NUL, which XML forbids. A column is a u32 of values, a u8 of width,
 * then the values: unsigned in 1, 2 or 4 bytes, or doubles. All is little-endian. Paths are in preorder, so each depth
 * is an enter event after as many leave events as it takes to get there. Columns make decoding a few native copies.
 */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { Summary } from '../summary.js';
import { checkColumns } from './check-columns.js';

export interface EncodingOptions {
  /** Whether to write the `n1` and `n+` labels (the default), or the direct form, whose reader derives them. */
  readonly precomputed?: boolean;
}

/** "TWSM" as a u32. */
const MAGIC = 0x4d535754;
const VERSION = 1;
const COLUMN_TYPES = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array } as const;
const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
type Width = keyof typeof COLUMN_TYPES;

export function encodeSummary(summary: Summary, { precomputed = true }: EncodingOptions = {}): Buffer {
  const uris = new Map<string, number>();
  for (const { uri } of summary.names) if (!uris.has(uri)) uris.set(uri, uris.size);
  const { names, depth, kind, name, count, holders, first, key, n1, nPlus } = summary;
  return Buffer.concat([
    encodeUint32(MAGIC),
    Buffer.of(VERSION, precomputed ? 1 : 0),
    encodeUint32(summary.keyLimit),
    ...encodeText([...uris.keys()]),
    ...encodeColumn(names.map(({ uri }) => uris.get(uri)!)),
    ...encodeText(names.map(({ local }) => local)),
    ...encodeText(names.map(({ prefix }) => prefix)),
    ...[depth, kind, name, count, holders, first, key, ...(precomputed ? [n1, nPlus] : [])].flatMap(encodeColumn),
  ]);
}

/** Reads either form. The result shares no memory with `bytes`. */
export function decodeSummary(bytes: Uint8Array): Summary {
  const reader = new Reader(bytes);
  if (reader.uint32() !== MAGIC) throw damaged('it does not start like one');
  const version = reader.uint8();
  if (version !== VERSION) {
    const message = `The summary has format ${version}, and this twigdb reads format ${VERSION}. Upgrade twigdb.`;
    throw new TwigError('STORE_VERSION', message);
  }
  const precomputed = reader.uint8() !== 0;
  const keyLimit = reader.uint32();
  const columns = {
    keyLimit,
    names: decodeNames(reader),
    depth: new Int32Array(reader.column()),
    kind: new Uint8Array(reader.column()),
    name: new Int32Array(reader.column()),
    count: new Int32Array(reader.column()),
    holders: new Int32Array(reader.column()),
    first: new Float64Array(reader.column()),
    key: new Int32Array(reader.column()),
    labels: precomputed ? { n1: new Int32Array(reader.column()), nPlus: new Int32Array(reader.column()) } : undefined,
  };
  const fault = reader.atEnd ? checkColumns(columns) : 'bytes follow its end';
  if (fault) throw damaged(fault);
  return new Summary(columns);
}

function decodeNames(reader: Reader): QName[] {
  const uris = reader.text();
  const uriOf = reader.column();
  const locals = reader.text();
  const prefixes = reader.text();
  return locals.map((local, id) => {
    const uri = uris[uriOf[id]];
    if (uri === undefined || id >= prefixes.length) throw damaged('a name is incomplete');
    return { uri, local, prefix: prefixes[id] };
  });
}

function encodeUint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

function encodeText(strings: readonly string[]): Buffer[] {
  const bytes = Buffer.from(strings.join('\0'));
  return [encodeUint32(bytes.length), bytes];
}

function encodeColumn(values: ArrayLike<number>): Buffer[] {
  let max = 0;
  for (let i = 0; i < values.length; i++) if (values[i] > max) max = values[i];
  const width = max < 2 ** 8 ? 1 : max < 2 ** 16 ? 2 : max < 2 ** 32 ? 4 : 8;
  const column = new COLUMN_TYPES[width](values.length);
  column.set(values);
  return [encodeUint32(values.length), Buffer.of(width), Buffer.from(swapIfBigEndian(column.buffer, width))];
}

function swapIfBigEndian(memory: ArrayBuffer, width: Width): ArrayBuffer {
  if (!LITTLE_ENDIAN && width !== 1) Buffer.from(memory)[({ 2: 'swap16', 4: 'swap32', 8: 'swap64' } as const)[width]]();
  return memory;
}

function damaged(fault: string): TwigError {
  return new TwigError('STORE_CORRUPT', `The summary is damaged: ${fault}. Restore it from a backup, or load again.`);
}

/** It keeps to the language's own views: each method of `Buffer` is compiled at its first call, which a start-up pays. */
class Reader {
  readonly #view: DataView;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get atEnd(): boolean {
    return this.#offset === this.#view.byteLength;
  }

  uint8(): number {
    return this.#view.getUint8(this.#pass(1));
  }

  uint32(): number {
    return this.#view.getUint32(this.#pass(4), true);
  }

  text(): string[] {
    return Buffer.from(this.#copy(this.uint32())).toString().split('\0');
  }

  column(): ArrayLike<number> {
    const length = this.uint32();
    const width = this.uint8() as Width;
    if (!(width in COLUMN_TYPES)) throw damaged('a column has an unknown width');
    return new COLUMN_TYPES[width](swapIfBigEndian(this.#copy(length * width), width));
  }

  #copy(length: number): ArrayBuffer {
    const start = this.#view.byteOffset + this.#pass(length);
    return this.#view.buffer.slice(start, start + length) as ArrayBuffer;
  }

  /** Moves on, and returns where it was. */
  #pass(length: number): number {
    if (this.#offset + length > this.#view.byteLength) throw damaged('it ends too early');
    return (this.#offset += length) - length;
  }
}
