/** A document of a load, before it is read. */
import type { TwigError } from '../../../errors.js';
import type { DocumentRange } from '../../../xml/cutting/ranges.js';
import type { DocumentInput } from '../../../xml/options.js';
import type { InputFile } from './input-file.js';

export interface SourceDocument {
  readonly name: string;
  readonly input: DocumentInput;
  /** Before decompression, but for a member after it. Null for a stream or a pipe. */
  readonly bytes: number | null;
  /** The expected size of its XML, which is infinite if unknown. */
  readonly weight: number;
  /** Absent for content, a pipe and an archive. */
  readonly file?: InputFile;
  /** If only this range of its file is to be loaded. */
  readonly range?: DocumentRange;
  /** For an archive, whose members take its place, and for a stream. That gives null if it proves to be a document. */
  readonly members?: () => Promise<AsyncIterable<SourceDocument> | null>;
  /** For a member. */
  readonly archive?: ArchiveProgress;
  /** For a member, or the rest of an archive, that cannot be read. */
  readonly failure?: TwigError;
  /** Reads all that a checksum covers, and throws if that is wrong. Absent if it is done before parsing, or cannot be. */
  readonly verify?: () => Promise<void>;
}

export interface ArchiveProgress {
  /** The bytes of the archive that have been dealt with. In the end, all of them. */
  readonly consumed: number;
}
