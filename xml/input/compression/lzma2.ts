/**
 * LZMA2: chunks that are stored or range-coded, each of which may reset the dictionary or the model. They are unpacked
 * into a window, which slides when it is full. assembly/ has the range decoder.
 */
import { CompiledModule } from '../../compiled-module.js';
import compiled from './assembly/compiled.js';
import type { Decoding, Feed } from './feed.js';
import { cutOff, damaged, type PackingFault } from './packing-fault.js';

interface Exports {
  allocateBuffer(size: number): number;
  resetModel(literalContextBits: number, literalPositionBits: number, positionBits: number): void;
  decodeChunk(
    from: number,
    packed: number,
    to: number,
    unpacked: number,
    start: number,
    dictionary: number,
    isCut: boolean,
  ): number;
  crc64Address(): number;
  updateCrc64(from: number, length: number): void;
}

/** The bytes after a chunk are read too, by a last symbol that is invalid. */
const INPUT_BYTES = (64 << 10) + 64;
const MAX_CHUNK_BYTES = 2 << 20;
/** The model depends on a byte's position modulo this, which sliding therefore keeps. */
const POSITION_PERIOD = 16;
/** A larger window is not kept for the next input. */
const MAX_SPARE_BYTES = 32 << 20;

/** The first byte of a chunk. From `CODED` on, each kind resets all that those before it do. */
const END = 0x00;
const STORED_NEW_DICTIONARY = 0x01;
const STORED = 0x02;
const CODED = 0x80;
const NEW_STATE = 0xa0;
const NEW_PROPERTIES = 0xc0;
const NEW_DICTIONARY = 0xe0;

let spare: Lzma2 | undefined;

export class Lzma2 {
  readonly #module = new CompiledModule<Exports>(compiled, {});
  readonly #input = this.#module.exports.allocateBuffer(INPUT_BYTES);
  #window = 0;
  #capacity = 0;

  static take(): Lzma2 {
    const taken = spare ?? new Lzma2();
    spare = undefined;
    return taken;
  }

  release(): void {
    spare = this.#capacity <= MAX_SPARE_BYTES ? this : spare;
  }

  /** Starts a checksum of buffers that `decode` yields. */
  crc64(): { update(bytes: Buffer): void; digest(): Buffer } {
    const module = this.#module;
    const state = (): Buffer => module.bytes.subarray(module.exports.crc64Address()).subarray(0, 8);
    state().fill(0);
    return {
      update: (bytes) => module.exports.updateCrc64(bytes.byteOffset, bytes.length),
      digest: () => Buffer.from(state()),
    };
  }

  *decode(feed: Feed, dictionary: number): Decoding {
    const module = this.#module;
    const window = this.#windowFor(dictionary);
    let used: number | undefined;
    let properties: number | undefined;
    for (let [kind] = yield* feed.take(1); kind !== END; [kind] = yield* feed.take(1)) {
      if (kind === STORED_NEW_DICTIONARY || kind >= NEW_DICTIONARY) [used, properties] = [0, undefined];
      if (used === undefined || (kind > STORED && kind < CODED)) throw invalid();
      if (used + MAX_CHUNK_BYTES > this.#capacity) used = this.#slide(used, dictionary);
      const to = window + used;
      let length = (yield* feed.take(2)).readUInt16BE() + 1;
      let packed = length;
      if (kind >= CODED) {
        length += (kind & 0x1f) << 16;
        packed = (yield* feed.take(2)).readUInt16BE() + 1;
        if (kind >= NEW_PROPERTIES) [properties] = yield* feed.take(1);
        if (properties === undefined) throw invalid();
        if (kind >= NEW_STATE) this.#resetModel(properties);
      }
      const isCut = !(yield* feed.fill(packed));
      const bytes = yield* feed.take(isCut ? feed.pending.length : packed);
      module.bytes.set(bytes, kind < CODED ? to : this.#input);
      const given =
        kind < CODED
          ? bytes.length
          : module.exports.decodeChunk(this.#input, bytes.length, to, length, window, dictionary, isCut);
      if (given < 0) throw invalid();
      used += given;
      if (given > 0) yield module.bytes.subarray(to, to + given);
      if (isCut) throw cutOff('xz');
    }
  }

  #windowFor(dictionary: number): number {
    const capacity = dictionary + Math.max(dictionary >> 2, 2 * MAX_CHUNK_BYTES) + MAX_CHUNK_BYTES;
    if (capacity > this.#capacity) {
      this.#window = this.#module.exports.allocateBuffer(capacity) >>> 0;
      this.#capacity = capacity;
    }
    return this.#window;
  }

  /** Moves the dictionary to the start of the window, and returns how much of that is then used. */
  #slide(used: number, dictionary: number): number {
    const kept = dictionary + (used % POSITION_PERIOD);
    this.#module.bytes.copyWithin(this.#window, this.#window + used - kept, this.#window + used);
    return kept;
  }

  #resetModel(properties: number): void {
    const contextBits = properties % 9;
    const literalPositionBits = Math.floor(properties / 9) % 5;
    const positionBits = Math.floor(properties / 45);
    if (contextBits + literalPositionBits > 4 || positionBits > 4) throw invalid();
    this.#module.exports.resetModel(contextBits, literalPositionBits, positionBits);
  }
}

function invalid(): PackingFault {
  return damaged('xz', 'invalid block');
}
