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

const MAGIC = 'TWSM';
const VERSION = 1;
const COLUMN_TYPES = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: Float64Array } as const;
type Width = keyof typeof COLUMN_TYPES;

export function encodeSummary(summary: Summary, { precomputed = true }: EncodingOptions = {}): Buffer {
  const uris = new Map<string, number>();
  for (const { uri } of summary.names) if (!uris.has(uri)) uris.set(uri, uris.size);
  const { names, depth, kind, name, count, holders, first, key, n1, nPlus } = summary;
  return Buffer.concat([
    Buffer.from(MAGIC),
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
  if (reader.take(MAGIC.length).toString('latin1') !== MAGIC) throw damaged('it does not start like one');
  const header = reader.take(2);
  if (header[0] !== VERSION) {
    const message = `The summary has format ${header[0]}, and this twigdb reads format ${VERSION}. Upgrade twigdb.`;
    throw new TwigError('STORE_VERSION', message);
  }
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
    labels: header[1] ? { n1: new Int32Array(reader.column()), nPlus: new Int32Array(reader.column()) } : undefined,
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
  return [encodeUint32(values.length), Buffer.of(width), swapIfBigEndian(column.buffer, width)];
}

function swapIfBigEndian(memory: ArrayBuffer, width: Width): Buffer {
  const bytes = Buffer.from(memory);
  if (width === 1 || new Uint8Array(Uint16Array.of(1).buffer)[0] === 1) return bytes;
  return width === 2 ? bytes.swap16() : width === 4 ? bytes.swap32() : bytes.swap64();
}

function damaged(fault: string): TwigError {
  return new TwigError('STORE_CORRUPT', `The summary is damaged: ${fault}. Restore it from a backup, or load again.`);
}

class Reader {
  readonly #bytes: Buffer;
  #offset = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get atEnd(): boolean {
    return this.#offset === this.#bytes.length;
  }

  take(length: number): Buffer {
    if (this.#offset + length > this.#bytes.length) throw damaged('it ends too early');
    return this.#bytes.subarray(this.#offset, (this.#offset += length));
  }

  uint32(): number {
    return this.take(4).readUInt32LE();
  }

  text(): string[] {
    return this.take(this.uint32()).toString().split('\0');
  }

  column(): ArrayLike<number> {
    const length = this.uint32();
    const width = this.take(1)[0] as Width;
    if (!(width in COLUMN_TYPES)) throw damaged('a column has an unknown width');
    const aligned = new Uint8Array(this.take(length * width)).buffer;
    swapIfBigEndian(aligned, width);
    return new COLUMN_TYPES[width](aligned);
  }
}
