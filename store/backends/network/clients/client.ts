/** What is needed of a place that keeps files by name: S3, a web server or a folder. Each call is one attempt. */

export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

export interface Fetched {
  /** Of the first byte. A server that ignores the range gives the whole file, from 0. */
  readonly offset: number;
  /** They end before the range only where the file does, and have a buffer of their own. */
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
  readonly etag?: string;
}

export interface Listed {
  readonly name: string;
  readonly bytes: number;
  readonly etag: string;
  /** As `Date.now` counts. */
  readonly modified: number;
}

export interface Page {
  readonly files: Listed[];
  /** Given if there is more. */
  readonly next?: string;
}

/** A file is replaced only if it has this tag, or for null, only if it is not there. */
export type Condition = string | null;

/** Is aborted once the server has been silent for too long. A client calls `heard` for each sign of life. */
export interface Attempt {
  readonly signal: AbortSignal;
  heard(): void;
}

export interface Client {
  /** Null if there is no such file. */
  get(name: string, range: ByteRange | null, attempt: Attempt): Promise<Fetched | null>;
  /** False if the condition does not hold. */
  put(name: string, bytes: Uint8Array, condition: Condition | undefined, attempt: Attempt): Promise<boolean>;
  list(prefix: string, from: string | undefined, most: number, attempt: Attempt): Promise<Page>;
  delete(name: string, attempt: Attempt): Promise<void>;
}

/** A failure that another attempt may not meet. */
export class Transient extends Error {
  constructor(
    reason: string,
    /** The milliseconds for which the server asks to be left alone. */
    readonly pause = 0,
  ) {
    super(reason);
  }
}

export function isTransientStatus(status: number): boolean {
  return [408, 429, 500, 502, 503, 504].includes(status);
}

/** From a `Retry-After` header, which has seconds or a date. */
export function pauseOf(retryAfter: string | null | undefined): number {
  if (!retryAfter) return 0;
  return (/^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()) || 0;
}

export function rangeHeader({ offset, length }: ByteRange): string {
  return `bytes=${offset}-${offset + length - 1}`;
}

export function pastTheEnd({ offset }: ByteRange): Fetched {
  return { offset, bytes: new Uint8Array(0), isWhole: false };
}

/** One run of bytes with a buffer of its own, which can be given away to another thread. */
export function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = Buffer.allocUnsafeSlow(pieces.reduce((sum, { length }) => sum + length, 0));
  pieces.reduce((offset, piece) => (bytes.set(piece, offset), offset + piece.length), 0);
  return bytes;
}

/** Reads the answer to a GET, and makes sure that all of it has come. */
export async function readBody(
  body: AsyncIterable<Uint8Array>,
  headers: { readonly contentRange?: string | null; readonly contentLength?: number; readonly etag?: string | null },
  attempt: Attempt,
): Promise<Fetched> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body) {
    attempt.heard();
    chunks.push(chunk);
  }
  const bytes = joined(chunks);
  const range = /^bytes (\d+)-(\d+)\//.exec(headers.contentRange ?? '');
  const expected = range ? Number(range[2]) - Number(range[1]) + 1 : (headers.contentLength ?? bytes.length);
  if (bytes.length !== expected) throw new Transient('its answer was cut short');
  return { offset: Number(range?.[1] ?? 0), bytes, isWhole: range === null, etag: headers.etag ?? undefined };
}
