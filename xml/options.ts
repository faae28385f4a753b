import type { ArchiveParts } from './archive-parts.js';

/** How input is read. These are the input flags of `load` in camel case; all of it survives a structured clone. */
export interface InputOptions {
  /** Mend the well-known defects that `REPAIRS` lists, instead of refusing them. */
  readonly repair?: boolean;
  /** The input's encoding, whatever it declares. */
  readonly encoding?: string;
  /** A file to read as the external DTD subset, whatever the input names. */
  readonly dtd?: string;
  /** A folder from which DTDs and external entities may be read, besides the input's own. */
  readonly entityRoot?: string;
  /** Replace each `xi:include` by what it names, from where external entities may lie. */
  readonly xinclude?: boolean;
  /** Drop text that is all whitespace, except under `xml:space="preserve"`. */
  readonly stripWhitespace?: boolean;
  /** A partial tree ends at the first safe place after this many bytes. */
  readonly chunkSize?: number;
}

export const DEFAULT_CHUNK_SIZE = 2 << 20;

/** Gains the bytes that decompression adds to an input as it is read. It is for the thread that reads. */
export interface GrowthMeter {
  bytes: number;
}

/** A file. Its folder is where its DTD and external entities may lie. */
export interface FileInput {
  readonly path: string;
  /** For a named pipe that is open already. */
  readonly stream?: AsyncIterable<string | Uint8Array>;
  readonly growth?: GrowthMeter;
}

/** Input that has no folder. `name` stands for the file in errors. Strings are taken as already decoded. */
export interface ContentInput<Content> {
  readonly name: string;
  readonly content: Content;
  /** For a member of an archive, which then stands for the folder. */
  readonly archive?: ArchiveParts;
  readonly growth?: GrowthMeter;
}

export type WholeInput = FileInput | ContentInput<string | Uint8Array>;

export type DocumentInput =
  FileInput | ContentInput<string | Uint8Array | AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>>;
