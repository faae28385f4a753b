/**
 * Zstandard, by the reference library as the package `zstddec` has it in WebAssembly. The package's own wrapper starts
 * asynchronously and does not look at the library's errors, so the module is called directly. Its version is pinned.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Decoding, Feed } from './feed.js';
import { cutOff, damaged, unsupported, type PackingFault } from './packing-fault.js';

interface Library {
  readonly memory: { readonly buffer: ArrayBuffer };
  malloc(size: number): number;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): void;
  /** 0 at the end of a frame, and minus the number of an error. */
  ZSTD_decompressStream(context: number, output: number, input: number): number;
}

interface Instance {
  readonly library: Library;
  /** The address of an input and an output cursor, each of an address, a size and a position. Both buffers follow. */
  readonly cursors: number;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { readonly exports: Library };
};

const CURSOR_BYTES = 12;
const INPUT_BYTES = 128 << 10;
const OUTPUT_BYTES = 1 << 20;
/** An instance that has grown larger is not kept for the next input. */
const MAX_SPARE_BYTES = 32 << 20;

let compiled: object | undefined;
let spare: Instance | undefined;

function instantiate(): Instance {
  const script = createRequire(import.meta.url).resolve('zstddec/stream');
  let library: Library;
  try {
    compiled ??= new WebAssembly.Module(
      Buffer.from(/AGFzbQ[\w+/=]+/.exec(readFileSync(script, 'latin1'))![0], 'base64'),
    );
    library = new WebAssembly.Instance(compiled, { env: { emscripten_notify_memory_growth() {} } }).exports;
  } catch {
    throw unsupported('zstd needs WebAssembly, which cannot run here.', 'zstd -dc FILE');
  }
  return { library, cursors: library.malloc(2 * CURSOR_BYTES + INPUT_BYTES + OUTPUT_BYTES) };
}

export function* decodeZstd(feed: Feed): Decoding {
  const instance = spare ?? instantiate();
  spare = undefined;
  const { library } = instance;
  const context = library.ZSTD_createDCtx();
  try {
    do yield* decodeFrame(feed, instance, context);
    while (yield* feed.hasMore());
  } finally {
    library.ZSTD_freeDCtx(context);
    if (library.memory.buffer.byteLength <= MAX_SPARE_BYTES) spare = instance;
  }
}

function* decodeFrame(feed: Feed, { library, cursors }: Instance, context: number): Decoding {
  const input = cursors + 2 * CURSOR_BYTES;
  const output = input + INPUT_BYTES;
  // The memory may grow in any call, which ends its views.
  const fields = (): Uint32Array => new Uint32Array(library.memory.buffer, cursors, 6);
  for (let status = 1; status !== 0;) {
    yield* feed.fill(1);
    const packed = feed.pending.subarray(0, INPUT_BYTES);
    new Uint8Array(library.memory.buffer).set(packed, input);
    fields().set([input, packed.length, 0, output, OUTPUT_BYTES, 0]);
    status = library.ZSTD_decompressStream(context, cursors + CURSOR_BYTES, cursors);
    if (status < 0) throw faultOf(-status);
    const [, , taken, , , given] = fields();
    feed.advance(taken);
    if (given > 0) yield Buffer.from(library.memory.buffer, output, given);
    else if (packed.length === 0 && status !== 0) throw cutOff('zstd');
  }
}

/** The numbers are those of `ZSTD_ErrorCode`. */
function faultOf(code: number): PackingFault {
  if (code === 16)
    return unsupported('The zstd data needs a window above the limit of 128 MB.', 'zstd -dc --long=31 FILE');
  if (code === 32) return unsupported('The zstd data needs a dictionary.', 'zstd -dc -D DICTIONARY FILE');
  const details: Record<number, string | undefined> = { 10: 'something else follows a frame', 22: 'wrong checksum' };
  return damaged('zstd', details[code] ?? 'invalid block');
}
