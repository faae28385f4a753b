/** The ways in which batches of output reach the caller: all at once, one by one, as text or as a stream. */
import { constants } from 'node:buffer';
import { Readable } from 'node:stream';
import { TwigError } from '../../errors.js';
import { attempt } from '../failures.js';

type Batches<Piece> = AsyncIterable<readonly Piece[]>;

/** An array of this many objects still fits the default heap. */
const MAX_COLLECTED = 10_000_000;

export async function collect<Piece>(batches: Batches<Piece>): Promise<Piece[]> {
  const pieces: Piece[] = [];
  for await (const batch of batches) {
    for (const piece of batch) pieces.push(piece);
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

/** Writers end their chunks between characters, so each is decoded alone, and need not be copied into one buffer. */
export async function toText(batches: Batches<Buffer>): Promise<string> {
  let text = '';
  for await (const batch of batches) {
    for (const chunk of batch) {
      const part = attempt(() => chunk.toString());
      if (text.length + part.length > constants.MAX_STRING_LENGTH) {
        throw new TwigError(
          'LIMIT_EXCEEDED',
          'The output is longer than a JavaScript string can be. Read it with stream().',
        );
      }
      text += part;
    }
  }
  return text;
}

export function toStream(batches: Batches<Buffer>): Readable {
  return Readable.from(oneByOne(batches), { objectMode: false });
}
