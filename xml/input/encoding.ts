/** Finds the encoding of an input from its first bytes, as in appendix F of the XML specification. */
import { TwigError } from '../../errors.js';
import { iconv } from '../libraries.js';
import { refusePacked } from './formats.js';
import { browserName, transcodeWhole } from './transcoder.js';

/** `detectEncoding` looks no further than this. */
export const HEAD_BYTES = 4096;

export interface DetectedEncoding {
  readonly encoding: string;
  /** The length of the byte-order mark, which the caller skips. */
  readonly markLength: number;
  /** The caller has named the encoding, so its bytes are not second-guessed. */
  readonly isGiven: boolean;
  /** The declaration says version 1.1. */
  readonly xml11: boolean;
  readonly warning?: string;
}

const BYTE_ORDER_MARKS = [
  ['\xef\xbb\xbf', 'UTF-8'],
  ['\xff\xfe\0\0', 'UTF-32LE'],
  ['\0\0\xfe\xff', 'UTF-32BE'],
  ['\xff\xfe', 'UTF-16LE'],
  ['\xfe\xff', 'UTF-16BE'],
] as const;

/** What the bytes themselves prove comes first, then `given`, then the declaration. */
export function detectEncoding(bytes: Buffer, file: string, given?: string): DetectedEncoding {
  const refusal = (message: string): TwigError => new TwigError('XML_ENCODING', message, { file, line: 1, column: 1 });
  refusePacked(bytes, file);
  const mark = markedEncoding(bytes);
  const markLength = mark?.[0].length ?? 0;
  const evident = mark?.[1] ?? wideEncoding(bytes);
  const declaration = firstMarkup(bytes.subarray(markLength, HEAD_BYTES), evident);
  const label = given ?? encodingLabel(declaration);
  const [isGiven, xml11] = [given !== undefined, /^<\?xml\s+version\s*=\s*["']1\.1["']/.test(declaration)];
  const found = (encoding: string, warning?: string): DetectedEncoding => ({
    encoding,
    markLength,
    isGiven,
    xml11,
    warning,
  });
  const named = label === undefined ? undefined : canonicalEncoding(label);

  if (evident) {
    if (given || !named || isWide(named) === isWide(evident)) {
      if (evident === 'UTF-8' && !given && named && !/^(UTF-8|(US-)?ASCII)$/.test(named)) {
        throw refusal(`The input has a UTF-8 byte-order mark, but declares ${label}. ${NAME_THE_ENCODING}`);
      }
      return found(evident);
    }
    if (isWide(evident)) return found(evident, `The input declares ${label}, but is ${evident}, and was read so.`);
  }
  if (!named) return found('UTF-8');
  if (isWide(named) && !given) throw refusal(`The input declares ${label}, but is not in it. ${NAME_THE_ENCODING}`);
  if (!isKnownEncoding(named)) {
    throw refusal(`The encoding "${label}" is not known. ${NAME_THE_ENCODING}`);
  }
  return found(named);
}

/** The byte-order mark with which the bytes start, viewed as Latin-1, and its encoding. */
export function markedEncoding(bytes: Buffer): readonly [mark: string, encoding: string] | undefined {
  const start = bytes.toString('latin1', 0, 4);
  return BYTE_ORDER_MARKS.find(([magic]) => start.startsWith(magic));
}

/** Takes what `canonicalEncoding` gives. */
export function isKnownEncoding(name: string): boolean {
  return name === 'UTF-8' || name === 'ISO-8859-1' || iconv().encodingExists(name) || browserName(name) !== undefined;
}

const NAME_THE_ENCODING = 'Name the real encoding with --encoding, such as --encoding utf-8.';

/** A document starts with an ASCII character, so the zero bytes around it give away the width and byte order. */
function wideEncoding([a, b, c, d]: Buffer): string | undefined {
  if (a === 0 && b === 0) return c === 0 && d > 0 ? 'UTF-32BE' : undefined;
  if (a === 0 && b > 0) return 'UTF-16BE';
  if (b === 0) return c === 0 && d === 0 ? 'UTF-32LE' : 'UTF-16LE';
  return undefined;
}

/** Text before it is an error or a repair, and is the parser's business. */
function firstMarkup(head: Buffer, evident = 'UTF-8'): string {
  const bytes = transcodeWhole(head, evident);
  const start = bytes.indexOf(60);
  return start < 0 ? '' : bytes.toString('latin1', start, Math.max(start, bytes.indexOf(62, start)));
}

/** The encoding named by the XML declaration with which `text` starts. */
export function encodingLabel(text: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.-]*)["']/.exec(text)?.[1];
}

export function canonicalEncoding(label: string): string {
  const name = label.toUpperCase();
  if (/^(UTF[-_]?8|(X-)?UNICODE-?(1-1|11|20)-?UTF-?8)$/.test(name)) return 'UTF-8';
  if (/^(ISO[-_]?8859[-_]1|LATIN-?1)$/.test(name)) return 'ISO-8859-1';
  return name.replace(/^UTF_?(16|32)-?([LB]E)$/, 'UTF-$1$2');
}

export function isWide(encoding: string): boolean {
  return /^(UTF-?(16|32)|(ISO-10646-)?UCS-?[24]|(CS)?UNICODE(FFFE|FEFF)?$)/.test(encoding);
}
