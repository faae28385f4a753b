/**
 * Latin-1, the Windows code pages and the other encodings with one byte for each character. The main thread turns a
 * large document into UTF-8 before it cuts it, so this must be much faster than parsing. The loop is in assembly/.
 */
import { CompiledModule } from '../compiled-module.js';
import compiled from './assembly/compiled.js';

interface Exports {
  tableAddress(): number;
  allocateBuffer(size: number): number;
  toUtf8(from: number, length: number, to: number, keepsAscii: boolean): number;
}

const SLICE_BYTES = 1 << 20;
const MAX_CHARACTER_BYTES = 3;

let converter: { readonly module: CompiledModule<Exports>; readonly from: number; readonly to: number } | undefined;

function createConverter(): NonNullable<typeof converter> {
  const module = new CompiledModule<Exports>(compiled, {});
  const from = module.exports.allocateBuffer(SLICE_BYTES);
  return { module, from, to: module.exports.allocateBuffer(SLICE_BYTES * MAX_CHARACTER_BYTES) };
}

export class SingleByteEncoding {
  readonly #table: Int32Array;
  readonly #keepsAscii: boolean;

  /** Takes what each of the 256 bytes becomes, which is one to three bytes. */
  constructor(characters: readonly Buffer[]) {
    this.#table = Int32Array.from(characters, (utf8) => utf8.readUIntLE(0, utf8.length) | (utf8.length << 24));
    this.#keepsAscii = characters.slice(0, 0x80).every((utf8, byte) => utf8[0] === byte);
  }

  toUtf8(bytes: Buffer): Buffer {
    const { module, from, to } = (converter ??= createConverter());
    module.wordsAt(module.exports.tableAddress(), this.#table.length).set(this.#table);
    const parts: Buffer[] = [];
    for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
      const length = bytes.copy(module.bytes, from, start, start + SLICE_BYTES);
      const end = to + module.exports.toUtf8(from, length, to, this.#keepsAscii);
      parts.push(Buffer.from(module.bytes.subarray(to, end)));
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }
}
