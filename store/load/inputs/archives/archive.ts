/** What zip and tar have in common. */
import { isUtf8 } from 'node:buffer';
import type { PackingFault } from '../../../../xml/input/compression/packing-fault.js';
import type { Format } from '../../../../xml/input/formats.js';
import { iconv } from '../../../../xml/libraries.js';

export interface Entry {
  /** With `/` between its steps, and none at the start. It is only ever a name, so it may have `..`. */
  readonly path: string;
  readonly size: number;
  readonly isLink: boolean;
}

export interface Member extends Entry {
  /**
   * A small member comes whole. The blocks of a large one must be read before the next member is asked for, and each
   * is valid until the next. A fault here is of this member alone.
   */
  readonly content: Buffer | AsyncIterable<Buffer> | PackingFault;
  /** As for a `SourceDocument`. */
  readonly verify?: () => Promise<void>;
}

export interface Pass {
  /** Is told of a cut in the compression that `repair` has passed over. All members may still be whole. */
  readonly onCut?: (warning: string) => void;
  /** Is asked about each entry but folders, in order. */
  wants(entry: Entry): boolean;
  /** Counts what is unpacked. */
  readonly guard: (unpacked: number, packed: number) => void;
  /** Is told how many of the archive's bytes have been dealt with. */
  onProgress?(consumed: number): void;
}

export interface Archive {
  /** False for a tar in a pipe, which allows one pass. */
  readonly rereadable: boolean;
  /** Where one checksum covers many members: reads it all, and throws if it is damaged. */
  readonly verify?: () => Promise<void>;
  /** The wanted members, in the order of the archive. It throws for a fault of the archive as a whole. */
  members(pass: Pass): AsyncIterable<Member>;
}

/** Up to this size, a member comes whole. */
export const WHOLE_BYTES = 2 << 20;
const MAX_VERIFIED_BYTES = 64 << 20;

/**
 * Whether to read an input to its end, to see if damage explains its malformed XML. For a large one that would take
 * too long, and bzip2 checks a block before it gives it out.
 */
export function isWorthVerifying(compression: Format | undefined, bytes: number): boolean {
  return compression !== 'bzip2' && bytes <= MAX_VERIFIED_BYTES;
}

/** A name that is not UTF-8 is read in the format's old encoding. */
export function decodeName(bytes: Buffer, otherwise: 'cp437' | 'latin1'): string {
  const text = bytes.toString();
  return !text.includes('\ufffd') || isUtf8(bytes) ? text : iconv().decode(bytes, otherwise);
}

/** Programs on Windows write `\`, and tar writes `./` before each name if it was given `.`. */
export function entryPath(name: string): string {
  return name.replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
}

export async function drain(items: AsyncIterable<unknown>): Promise<void> {
  for await (const item of items) void item;
}
