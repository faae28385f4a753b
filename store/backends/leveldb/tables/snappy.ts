/**
 * Unpacks Snappy's raw format: the length, then literals and copies of earlier output. The loop is in assembly/, since
 * a short command is over before JavaScript has become fast.
 */

import { CompiledModule } from '../../../../xml/compiled-module.js';
import compiled from './assembly/compiled.js';
import { VarintReader } from './varint-reader.js';

interface Exports {
  allocateBuffer(size: number): number;
  unpack(from: number, end: number, to: number): void;
}

interface Workspace {
  readonly module: CompiledModule<Exports>;
  readonly start: number;
}

/** Runs are moved in whole vectors, which may pass their end by this much. */
const SLACK_BYTES = 16;
/** A module's memory never shrinks, so a block that needs more gets a module of its own. */
const SHARED_BYTES = 1 << 20;

let shared: Workspace | undefined;

function createWorkspace(bytes: number): Workspace {
  const module = new CompiledModule<Exports>(compiled, {});
  return { module, start: module.exports.allocateBuffer(bytes) };
}

/** `input` has passed its checksum. The result is valid until the next call. */
export function unsnappy(input: Buffer): Buffer {
  const header = new VarintReader(input);
  const length = header.varint();
  const bytes = length + input.length + 2 * SLACK_BYTES;
  const { module, start } = bytes <= SHARED_BYTES ? (shared ??= createWorkspace(SHARED_BYTES)) : createWorkspace(bytes);
  const packed = start + length + SLACK_BYTES;
  module.bytes.set(input, packed);
  module.exports.unpack(packed + header.at, packed + input.length, start);
  return module.bytes.subarray(start, start + length);
}
