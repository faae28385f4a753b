/**
 * Members of an archive that its documents may refer to: DTDs, entities and included files. A parser asks for them
 * synchronously and on any thread, so they are unpacked beforehand into shared memory, as a log that only grows.
 * A record is the lengths of its path and its content, and then both.
 */
import path from 'node:path';

/** It survives a structured clone, which copies none of the log. */
export interface ArchiveParts {
  readonly id: string;
  /** The archive, as messages name it. A member is `location/path`. */
  readonly location: string;
  readonly log: Uint8Array;
  /** How many records a DTD may depend on. */
  readonly version: number;
  /** The archive can be read only once, so the members after the document are not in the log. */
  readonly endsAtDocument: boolean;
}

/** Why a member is in the log without its content. Each is recorded as a negative length. */
const OMISSIONS = ['not kept', 'unreadable'] as const;
export type Omission = (typeof OMISSIONS)[number];
const HEADER_BYTES = 8;

export class PartsWriter {
  readonly #id = crypto.randomUUID();
  #log = Buffer.alloc(0);
  #length = 0;
  #version = 0;

  constructor(
    private readonly location: string,
    private readonly endsAtDocument: boolean,
  ) {}

  /** Later additions do not show in it. */
  get parts(): ArchiveParts {
    const { location, endsAtDocument } = this;
    return { id: this.#id, location, log: this.#log.subarray(0, this.#length), version: this.#version, endsAtDocument };
  }

  /** A later record of a path takes the place of an earlier one. */
  add(member: string, content: Uint8Array | Omission, isDocument: boolean): void {
    const name = Buffer.from(path.posix.normalize(member).normalize());
    const omitted = typeof content === 'string';
    const start = this.#length;
    this.#length += HEADER_BYTES + name.length + (omitted ? 0 : content.length);
    if (this.#length > this.#log.length) {
      const larger = Buffer.from(new SharedArrayBuffer(2 * this.#length));
      this.#log.copy(larger, 0, 0, start);
      this.#log = larger as Buffer as Buffer<ArrayBuffer>;
    }
    this.#log.writeInt32LE(name.length, start);
    this.#log.writeInt32LE(omitted ? -1 - OMISSIONS.indexOf(content) : content.length, start + 4);
    this.#log.set(name, start + HEADER_BYTES);
    if (!omitted) this.#log.set(content, start + HEADER_BYTES + name.length);
    if (!isDocument) this.#version++;
  }
}

/** Of the log that this thread has read last: where the content of each path lies. */
let index: { id: string; end: number; records: Map<string, [start: number, length: number]> } | undefined;

/** `member` is a normalised path in the archive. */
export function findPart({ id, log }: ArchiveParts, member: string): Buffer | Omission | undefined {
  if (index?.id !== id || index.end > log.length) index = { id, end: 0, records: new Map() };
  const bytes = Buffer.from(log.buffer, log.byteOffset, log.length);
  while (index.end < bytes.length) {
    const start = index.end + HEADER_BYTES + bytes.readInt32LE(index.end);
    const length = bytes.readInt32LE(index.end + 4);
    index.records.set(bytes.toString('utf8', index.end + HEADER_BYTES, start), [start, length]);
    index.end = start + Math.max(length, 0);
  }
  const record = index.records.get(member.normalize());
  if (record === undefined) return undefined;
  const [start, length] = record;
  return length < 0 ? OMISSIONS[-1 - length] : Buffer.from(bytes.subarray(start, start + length));
}
