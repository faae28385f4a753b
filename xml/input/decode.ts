/** From UTF-8 to the string that is parsed, with line ends normalised. */
import { constants, isAscii, isUtf8 } from 'node:buffer';
import { limitError } from '../limits.js';
import { Fault } from '../place.js';
import { detectEncoding, type DetectedEncoding } from './encoding.js';
import { Decoder } from './decoder.js';

export interface DecodedText {
  readonly text: string;
  /** The first invalid bytes. From there on, `text` is good only for an excerpt. */
  readonly fault?: Fault;
  /** The bytes ended inside a character, which is left out. */
  readonly cutOff?: boolean;
}

/**
 * `encoding` is what the input was before it became UTF-8, and `last` says that it ends with these bytes. `advice` is
 * the message for invalid bytes, if the `Decoder` has one.
 */
export function decodeUtf8(bytes: Buffer, encoding: string, last = false, advice?: string): DecodedText {
  if (isAscii(bytes)) return { text: normalizeLineEnds(bytes.toString('latin1')) };
  const lossy = bytes.toString();
  if (isUtf8(bytes)) return { text: normalizeLineEnds(lossy) };

  const { offset, byteOffset } = firstInvalid(bytes, lossy);
  const valid = normalizeLineEnds(lossy.slice(0, offset));
  const byte = bytes[byteOffset];
  if (last && offset === lossy.length - 1 && byte >= 0xc2 && byte <= 0xf4) return { text: valid, cutOff: true };
  const message = advice ?? (encoding === 'UTF-8' ? STRAY_BYTE : notValidIn(encoding));
  return { text: normalizeLineEnds(lossy), fault: new Fault(valid.length, message, 'XML_ENCODING') };
}

const STRAY_BYTE =
  'This byte is not valid UTF-8, unlike the text around it. Correct it, or have it replaced by U+FFFD with --repair.';

function notValidIn(encoding: string): string {
  return `The bytes here are not valid ${encoding}. If the input has another encoding, name it with --encoding.`;
}

/** A whole file as UTF-8 with no byte-order mark, whatever encoding it has, and the decoder that has made it so. */
export function wholeAsUtf8(bytes: Buffer, file: string, given?: string, repair = false): [Buffer, Decoder] {
  if (bytes.length > constants.MAX_STRING_LENGTH) throw limitError('value', { file });
  const detected = detectEncoding(bytes, file, given);
  const decoder = new Decoder(detected, repair);
  return [decoder.end(detected.markLength === 0 ? bytes : bytes.subarray(detected.markLength)), decoder];
}

/** Decodes a whole file in whatever encoding it has. */
export function decodeWhole(bytes: Buffer, file: string, given?: string): [DecodedText, DetectedEncoding] {
  const [utf8, { detected }] = wholeAsUtf8(bytes, file, given);
  return [decodeUtf8(utf8, detected.encoding, true), detected];
}

function normalizeLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/** The first U+FFFD in `lossy` that the bytes do not spell. */
function firstInvalid(bytes: Buffer, lossy: string): { offset: number; byteOffset: number } {
  let byteOffset = 0;
  for (let from = 0; ;) {
    const offset = lossy.indexOf('\ufffd', from);
    byteOffset += Buffer.byteLength(lossy.slice(from, offset));
    if (bytes.toString('hex', byteOffset, byteOffset + 3) !== 'efbfbd') return { offset, byteOffset };
    byteOffset += 3;
    from = offset + 1;
  }
}
