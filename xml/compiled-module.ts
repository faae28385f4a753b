/**
 * Runs a module that the build has compiled from AssemblyScript: as WebAssembly where that works, and else in its
 * translation to JavaScript. WebAssembly is missing under `node --jitless`, needs a processor with SIMD, and cannot
 * reserve its memory under a tight limit on address space.
 */
import { TwigError } from '../errors.js';

type Imports = { readonly host: object };

export interface Compiled {
  /** In base 64. */
  readonly wasm: string;
  translated(imports: Imports): unknown;
}

/** As much of the global as is used here. Node's types leave it to those of browsers. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: Imports) => { readonly exports: unknown };
};

const modules = new Map<Compiled, object>();

/** Null where WebAssembly does not work. */
function nativeExports(compiled: Compiled, imports: Imports): unknown {
  try {
    if (!modules.has(compiled)) modules.set(compiled, new WebAssembly.Module(Buffer.from(compiled.wasm, 'base64')));
    return new WebAssembly.Instance(modules.get(compiled)!, imports).exports;
  } catch {
    return null;
  }
}

function outOfMemory(): never {
  const message = 'One part of the input needs more memory than a thread can have. Look for very large entities.';
  throw new TwigError('LIMIT_EXCEEDED', message);
}

/** An address arrives from the module as a signed number, so it needs `>>> 0` before it is used as an offset. */
export class CompiledModule<Exports> {
  readonly exports: Exports;
  /** It runs as WebAssembly. */
  readonly native: boolean;
  /** Two views of its memory. Any call may replace them. */
  bytes!: Buffer;
  words!: Int32Array;
  readonly #memory: { readonly buffer: ArrayBuffer };

  constructor(compiled: Compiled, host: object) {
    const imports = { host: { ...host, outOfMemory, memoryGrew: () => this.#view() } };
    const native = nativeExports(compiled, imports);
    const exports = (native ?? compiled.translated(imports)) as Exports & { memory: { buffer: ArrayBuffer } };
    this.native = native !== null;
    this.exports = exports;
    this.#memory = exports.memory;
    this.#view();
  }

  #view(): void {
    this.bytes = Buffer.from(this.#memory.buffer);
    this.words = new Int32Array(this.#memory.buffer);
  }

  /** A view of `count` 32-bit numbers. */
  wordsAt(address: number, count: number): Int32Array {
    return this.words.subarray(address >>> 2, (address >>> 2) + count);
  }
}
