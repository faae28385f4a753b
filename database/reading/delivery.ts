/** The ways in which batches of output reach the caller: all at once, one by one, as text or as a stream. */
import { constants, isAscii } from 'node:buffer';
import type { Readable } from 'node:stream';
import { TwigError } from '../../errors.js';
import { Clock } from '../../vectors/clock.js';
import { attempt } from '../failures.js';

type Batches<Piece> = AsyncIterable<readonly Piece[]>;

/** Collecting more is surely a mistake. Below that, a `Clock` stops what would fill the heap. */
const MAX_COLLECTED = 10_000_000;

/** A string this long is never copied by the garbage collector. */
const DECODED_AT_ONCE = 1 << 20;

export async function collect<Piece>(batches: Batches<Piece>): Promise<Piece[]> {
  const pieces: Piece[] = [];
  const clock = new Clock();
  for await (const batch of batches) {
    for (const piece of batch) pieces.push(piece);
    clock.charge(batch.length);
    if (pieces.length > MAX_COLLECTED) {
      throw new TwigError(
        'LIMIT_EXCEEDED',
        'The result has over 10 million items, too many for one array. Read it with for await.',
      );
    }
  }
  return pieces;
}

export async function* oneByOne<Piece>(batches: Batches<Piece>): AsyncGenerator<Piece> {
  for await (const batch of batches) for (const piece of batch) yield piece;
}

/** Writers end their chunks between characters, so any run of chunks can be decoded alone. */
export async function toText(batches: Batches<Buffer>): Promise<string> {
  let text = '';
  let waiting: Buffer[] = [];
  let waitingBytes = 0;
  let clock: Clock | undefined;
  const decode = (): void => {
    const bytes = waiting.length === 1 ? waiting[0] : Buffer.concat(waiting, waitingBytes);
    const part = attempt(() => bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8'));
    if (text.length + part.length > constants.MAX_STRING_LENGTH) {
      throw new TwigError(
        'LIMIT_EXCEEDED',
        'The output is longer than a JavaScript string can be. Read it with stream().',
      );
    }
    text += part;
    waiting = [];
    waitingBytes = 0;
  };
  for await (const batch of batches) {
    for (const chunk of batch) {
      waiting.push(chunk);
      waitingBytes += chunk.length;
    }
    if (waitingBytes < DECODED_AT_ONCE) continue;
    (clock ??= new Clock()).charge(waitingBytes);
    decode();
  }
  decode();
  return text;
}

export function toStream(chunks: AsyncIterable<Buffer>): Readable {
  return process.getBuiltinModule('node:stream').Readable.from(chunks, { objectMode: false });
}
