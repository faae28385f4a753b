/**
 * Turns any encoding into UTF-8, so that everything later reads one form. Invalid input becomes the byte FF, which
 * no UTF-8 has. The thread that parses that chunk then reports it with its exact place, in order with other errors.
 */
import { iconv } from '../libraries.js';
import { SingleByteEncoding } from './single-byte.js';

export interface Transcoder {
  write(bytes: Buffer): Buffer;
  end(): Buffer;
}

const MAX_HELD_BYTES = 1 << 16;
const NOTHING = Buffer.alloc(0);
const INVALID = Buffer.of(0xff);
/** The first byte of a sequence, and no more: the input was cut off inside a character. */
const UNFINISHED = Buffer.of(0xe2);

const singleByteEncodings = new Map<string, SingleByteEncoding | null>();

/** Encodes strings that may be split inside a surrogate pair. */
export class StrictUtf8Encoder {
  readonly #badMark: string | undefined;
  #highSurrogate = '';

  /** `badMark` is the character by which a decoder signals invalid input. */
  constructor(badMark?: string) {
    this.#badMark = badMark;
  }

  write(part: string): Buffer {
    let text = this.#highSurrogate + part;
    this.#highSurrogate = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : '';
    if (this.#highSurrogate) text = text.slice(0, -1);
    const marked = this.#badMark !== undefined && text.includes(this.#badMark);
    if (!marked && text.isWellFormed()) return Buffer.from(text);
    const invalid = new RegExp(`[\\p{Surrogate}${this.#badMark ?? ''}]`, 'u');
    const pieces = text.split(invalid).flatMap((piece) => [INVALID, Buffer.from(piece)]);
    return Buffer.concat(pieces.slice(1));
  }

  end(): Buffer {
    return this.#highSurrogate ? UNFINISHED : NOTHING;
  }
}

/** `encoding` is one that `detectEncoding` gave. */
export function createTranscoder(encoding: string): Transcoder {
  if (encoding === 'UTF-8') return { write: (bytes) => bytes, end: () => NOTHING };
  if (encoding === 'UTF-16LE' || encoding === 'UTF-16BE') return fromUtf16(encoding === 'UTF-16BE');
  const singleByte = singleByteOf(encoding);
  return singleByte ? { write: (bytes) => singleByte.toUtf8(bytes), end: () => NOTHING } : fromLegacy(encoding);
}

export function isSingleByte(encoding: string): boolean {
  return !/^(UTF|UCS|UNICODE|ISO-10646)/.test(encoding) && singleByteOf(encoding) !== null;
}

function singleByteOf(encoding: string): SingleByteEncoding | null {
  if (!singleByteEncodings.has(encoding)) singleByteEncodings.set(encoding, asSingleByte(encoding));
  return singleByteEncodings.get(encoding)!;
}

/** Null unless each byte is a character or an error at once, whatever follows it. */
function asSingleByte(encoding: string): SingleByteEncoding | null {
  const characters: Buffer[] = [];
  for (let byte = 0; byte < 256; byte++) {
    const text = encoding === 'ISO-8859-1' ? String.fromCharCode(byte) : decoderOf(encoding).write(Buffer.of(byte));
    if (text.length !== 1) return null;
    characters.push(text === '\ufffd' ? INVALID : Buffer.from(text));
  }
  return new SingleByteEncoding(characters);
}

/** The name under which `TextDecoder` knows an encoding, if it does. */
export function browserName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** iconv-lite comes first, also for an alias that only browsers have, since its tables do not depend on Node's build. */
function decoderOf(label: string): { write(bytes: Buffer): string; end(): string | undefined } {
  const name = iconv().encodingExists(label) ? label : browserName(label)!;
  if (iconv().encodingExists(name)) return iconv().getDecoder(name, { stripBOM: false });
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  return { write: (bytes) => decoder.decode(bytes, { stream: true }), end: () => decoder.decode() };
}

export function transcodeWhole(bytes: Buffer, encoding: string): Buffer {
  if (encoding === 'UTF-8') return bytes;
  const transcoder = createTranscoder(encoding);
  const body = transcoder.write(bytes);
  const rest = transcoder.end();
  return rest.length === 0 ? body : Buffer.concat([body, rest]);
}

function fromUtf16(bigEndian: boolean): Transcoder {
  const encoder = new StrictUtf8Encoder();
  let oddByte = NOTHING;
  return {
    write(bytes) {
      const all = Buffer.concat([oddByte, bytes]);
      const units = all.subarray(0, all.length - (all.length % 2));
      oddByte = all.subarray(units.length);
      return encoder.write((bigEndian ? units.swap16() : units).toString('utf16le'));
    },
    end: () => (oddByte.length > 0 ? UNFINISHED : encoder.end()),
  };
}

function fromLegacy(encoding: string): Transcoder {
  const decoder = decoderOf(encoding);
  // iconv-lite marks bad bytes with U+FFFD. GB18030 and UTF-32 can spell that character, so there the mark is changed.
  const changeable = 'defaultCharUnicode' in decoder || 'badChar' in decoder;
  if (changeable) Object.assign(decoder, { defaultCharUnicode: '\uffff', badChar: 0xffff });
  const encoder = new StrictUtf8Encoder(changeable ? '\uffff' : '\ufffd');
  // iconv-lite sizes its output by the block, and loses a character when a surrogate pair began in the block before.
  // So blocks are made to end on a byte below "0", which no multi-byte encoding has inside a character.
  let held = NOTHING;
  return {
    write(bytes) {
      const all = Buffer.concat([held, bytes]);
      const boundary = all.findLastIndex((byte) => byte < 0x30) + 1;
      const end = all.length - boundary > MAX_HELD_BYTES ? all.length : boundary;
      held = all.subarray(end);
      return encoder.write(decoder.write(all.subarray(0, end)));
    },
    end() {
      const body = encoder.write(decoder.write(held));
      const rest = decoder.end() ?? '';
      return Buffer.concat(
        /[\ufffd\uffff]/.test(rest) ? [body, UNFINISHED] : [body, encoder.write(rest), encoder.end()],
      );
    },
  };
}
