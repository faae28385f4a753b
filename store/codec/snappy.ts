/**
 * Snappy's raw format: the length, then literals and copies of earlier output. The loops are in assembly/, since a short
 * command is over before JavaScript has become fast, and the encoder runs them on blocks that are already there.
 */
import { CompiledModule } from '../../xml/compiled-module.js';
import { corrupt } from '../damage.js';
import compiled from './assembly/compiled.js';
import { VarintReader } from './varint-reader.js';

interface Exports {
  allocateBuffer(size: number): number;
  roomToPack(length: number): number;
  packRecord(from: number, length: number, to: number): number;
  unpack(from: number, end: number, to: number, limit: number): number;
}

interface Workspace {
  readonly module: CompiledModule<Exports>;
  readonly start: number;
}

/** Runs are moved in whole vectors, which may pass their end by this much. */
const SLACK_BYTES = 16;
/** A module's memory never shrinks, so a block that needs more gets a module of its own. */
const SHARED_BYTES = 1 << 20;
/** Three bytes of input give at most 64. */
const MAX_RATIO = 22;

let shared: Workspace | undefined;

function createWorkspace(bytes: number): Workspace {
  const module = new CompiledModule<Exports>(compiled, {});
  return { module, start: module.exports.allocateBuffer(bytes) };
}

function workspaceFor(bytes: number): Workspace {
  return bytes <= SHARED_BYTES ? (shared ??= createWorkspace(SHARED_BYTES)) : createWorkspace(bytes);
}

/** The content as a coded record, which is plain if Snappy gains too little. */
export function snappy(content: Uint8Array): Buffer {
  const room = workspaceFor(0).module.exports.roomToPack(content.length);
  const { module, start } = workspaceFor(content.length + room + SLACK_BYTES);
  const packed = start + content.length + SLACK_BYTES;
  module.bytes.set(content, start);
  const length = module.exports.packRecord(start, content.length, packed);
  return Buffer.from(module.bytes.subarray(packed, packed + length));
}

export function snappyLength(input: Buffer): number {
  return readLength(new VarintReader(input));
}

function readLength(reader: VarintReader): number {
  const length = reader.bytes.some((byte) => byte < 128) ? reader.varint() : Infinity;
  if (!(length <= reader.bytes.length * MAX_RATIO)) throw malformed();
  return length;
}

/** The result is valid until the next call. */
export function unsnappy(input: Buffer): Buffer {
  const header = new VarintReader(input);
  const length = readLength(header);
  const { module, start } = workspaceFor(length + input.length + 2 * SLACK_BYTES);
  const packed = start + length + SLACK_BYTES;
  module.bytes.set(input, packed);
  if (!module.exports.unpack(packed + header.at, packed + input.length, start, start + length)) throw malformed();
  return module.bytes.subarray(start, start + length);
}

function malformed(): Error {
  return corrupt('a compressed record is malformed');
}
