/**
 * From the bytes of one document to the UTF-8 that is cut and parsed. Besides transcoding, it applies the line ends of
 * XML 1.1 and the repairs of encodings. Those need a verdict on the whole document, which no single chunk could give, so
 * bytes are held back from the first that is not ASCII until there is enough to judge. How they came does not matter.
 */
import { isAscii, isUtf8 } from 'node:buffer';
import type { RepairKind } from '../report.js';
import type { DetectedEncoding } from './encoding.js';
import { completeLength, controlsAsWindows1252, hasWindowsCharacter, judgeHighBytes } from './high-bytes.js';
import { replaceStrays, straysAsWindows1252, type Verdict } from './high-bytes.js';
import { createTranscoder, type Transcoder } from './transcoder.js';

/** The characters that were mended in a stretch of UTF-8. */
export interface Mends {
  readonly kind: RepairKind;
  readonly count: number;
  /** Of the first, in bytes from the start of the stretch. */
  readonly offset: number;
}

const SAMPLE_BYTES = 1 << 20;
const MAX_TAIL_BYTES = 1 << 16;
const NOTHING: Buffer = Buffer.alloc(0);

const NOT_UTF8: Record<Verdict, string | undefined> = {
  'utf-8': undefined,
  western:
    'The input is not UTF-8, and looks like Windows-1252. Read it so with --encoding windows-1252 or with --repair, ' +
    'or name another encoding.',
  unsure: 'This byte is not valid UTF-8. Have such bytes read as Windows-1252, and any good UTF-8 kept, with --repair.',
  other: 'The input is not UTF-8. Name its encoding with --encoding, such as shift_jis, gbk or windows-1251.',
};
const NOT_AS_GIVEN =
  'This byte is not valid UTF-8. If the input has another encoding, name that with --encoding. ' +
  'If only a few bytes are bad, have them replaced with --repair.';
const WINDOWS_AS_LATIN1 =
  'The input declares Latin-1, but has bytes that are control characters there, and quotes, dashes or € in ' +
  'Windows-1252. Read them as the latter with --repair.';
const UTF8_AS_LATIN1 =
  'The input declares Latin-1 and was read so, but looks like UTF-8. If it is, give --encoding utf-8.';
const UTF8_AS_ASCII = 'The input declares ASCII, but looks like UTF-8. Read it so with --encoding utf-8.';
const ASCII = /^((US-?|CS)?ASCII|US|ANSI_X3\.4.*|ISO.?646.*|ISO-IR-6|(IBM|CP)367)$/i;

export class Decoder {
  readonly detected: DetectedEncoding;
  /** What to say of invalid bytes, if not the usual. It is settled before any of them is given out. */
  invalidBytes: string | undefined;
  /** It is settled at the end. */
  warning: string | undefined;
  readonly #repair: boolean;
  readonly #transcoder: Transcoder;
  #isJudging: boolean;
  #sample: Buffer[] = [];
  #sampleLength = 0;
  #verdict: Verdict | undefined;
  /** UTF-8 that may read differently with what follows it. */
  #tail = NOTHING;
  /** Offsets in all the output: of its end, of what `takeMends` has passed, and of the mends from `#nextMend` on. */
  #written = 0;
  #taken = 0;
  #mends: number[] = [];
  #nextMend = 0;

  constructor(detected: DetectedEncoding, repair = false) {
    const { encoding, isGiven } = detected;
    this.detected = detected;
    this.#repair = repair;
    this.#transcoder = createTranscoder(encoding);
    this.#isJudging = !isGiven && (encoding === 'UTF-8' || encoding === 'ISO-8859-1' || ASCII.test(encoding));
    if (isGiven && encoding === 'UTF-8') [this.#verdict, this.invalidBytes] = ['utf-8', NOT_AS_GIVEN];
  }

  /** The result may be a view of `bytes`. */
  write(bytes: Buffer): Buffer {
    return this.#finish(this.#transcoder.write(this.#judge(bytes, false)), false);
  }

  /** Takes the last bytes, or all at once. */
  end(bytes = NOTHING): Buffer {
    const utf8 = this.#transcoder.write(this.#judge(bytes, true));
    return this.#finish(joined(utf8, this.#transcoder.end()), true);
  }

  /** For what is known of the bytes from elsewhere. It must come after `end`. */
  addWarning(message: string | undefined): void {
    if (message) this.warning = this.warning ? `${message} ${this.warning}` : message;
  }

  /** Moves on by `length` bytes of the output. */
  takeMends(length: number): Mends | undefined {
    const [start, first, mends] = [this.#taken, this.#nextMend, this.#mends];
    this.#taken += length;
    while (this.#nextMend < mends.length && mends[this.#nextMend] < this.#taken) this.#nextMend++;
    if (this.#nextMend === first) return undefined;
    const isStray = this.#verdict === 'utf-8';
    return {
      kind: isStray ? 'stray-byte' : 'windows-1252',
      count: this.#nextMend - first,
      offset: mends[first] - start,
    };
  }

  /** Gives the bytes that may go on. */
  #judge(bytes: Buffer, ended: boolean): Buffer {
    if (!this.#isJudging || (this.#sampleLength === 0 && isAscii(bytes))) return bytes;
    const start = this.#sampleLength > 0 ? 0 : firstHighByte(bytes);
    this.#sampleLength += bytes.length - start;
    if (!ended && this.#sampleLength <= SAMPLE_BYTES) {
      this.#sample.push(Buffer.from(bytes.subarray(start)));
      return bytes.subarray(0, start);
    }
    const all = this.#sample.length === 0 ? bytes : Buffer.concat([...this.#sample.splice(0), bytes]);
    const sample = all.subarray(start, start + SAMPLE_BYTES);
    this.#isJudging = false;
    if (this.detected.encoding === 'UTF-8') {
      this.#verdict = judgeHighBytes(sample, this.#sampleLength <= SAMPLE_BYTES);
      this.invalidBytes = NOT_UTF8[this.#verdict];
      return all;
    }
    const looksLikeUtf8 = isUtf8(sample.subarray(0, completeLength(sample) || 1));
    if (this.detected.encoding !== 'ISO-8859-1') this.invalidBytes = looksLikeUtf8 ? UTF8_AS_ASCII : undefined;
    else if (looksLikeUtf8) this.warning = UTF8_AS_LATIN1;
    else this.#verdict = 'western';
    return all;
  }

  #finish(bytes: Buffer, ended: boolean): Buffer {
    const { encoding, xml11 } = this.detected;
    if (!this.#repair && encoding === 'ISO-8859-1' && this.#verdict && !this.warning && hasWindowsCharacter(bytes)) {
      this.warning = WINDOWS_AS_LATIN1;
    }
    if (!this.#repair && !xml11) return bytes;
    const all = joined(this.#tail, bytes);
    const length = ended ? completeLength(all) : settledLength(all);
    this.#tail = Buffer.from(all.subarray(length));
    const settled = xml11 ? withXml11LineEnds(all.subarray(0, length)) : all.subarray(0, length);
    const mended = this.#repair ? this.#mend(settled) : settled;
    this.#written += mended.length;
    // A last character that is cut off is the parser's to report.
    return ended ? joined(mended, this.#tail) : mended;
  }

  #mend(utf8: Buffer): Buffer {
    if (this.#verdict === undefined || this.#verdict === 'other') return utf8;
    this.#mends = this.#mends.slice(this.#nextMend);
    this.#nextMend = 0;
    const onMend = (offset: number): void => void this.#mends.push(this.#written + offset);
    if (this.detected.encoding !== 'UTF-8') return controlsAsWindows1252(utf8, onMend);
    return this.#verdict === 'utf-8' ? replaceStrays(utf8, onMend) : straysAsWindows1252(utf8, onMend);
  }
}

function joined(first: Buffer, second: Buffer): Buffer {
  if (first.length === 0) return second;
  return second.length === 0 ? first : Buffer.concat([first, second]);
}

function firstHighByte(bytes: Buffer): number {
  const step = 1024;
  let at = 0;
  while (isAscii(bytes.subarray(at, at + step))) at += step;
  while (bytes[at] < 0x80) at++;
  return at;
}

/** Up to the last ASCII character, so that a run of other bytes stays together, and with a carriage return before it. */
function settledLength(bytes: Buffer): number {
  const last = Math.max(
    0,
    bytes.findLastIndex((byte) => byte < 0x80),
  );
  return bytes.length - last > MAX_TAIL_BYTES ? completeLength(bytes) : last;
}

/** NEL and LS become line feeds (XML 1.1, section 2.11). A carriage return joins the first, but not the second. */
function withXml11LineEnds(utf8: Buffer): Buffer {
  if (!utf8.includes('\x85') && !utf8.includes('\u2028')) return utf8;
  return Buffer.from(
    utf8
      .toString('latin1')
      .replace(/\r?\xc2\x85/g, '\r\n')
      .replaceAll('\xe2\x80\xa8', '\r\n'),
    'latin1',
  );
}
