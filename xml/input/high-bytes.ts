/**
 * What the bytes above ASCII say about an input that claims to be UTF-8 or Latin-1, and how to mend them. The patterns
 * run on bytes viewed as Latin-1.
 */
import { isUtf8 } from 'node:buffer';
import { iconv } from '../libraries.js';

/**
 * - `utf-8`: good UTF-8 outweighs any stray bytes.
 * - `western`: there is no UTF-8, and the bytes stand among ASCII letters as the accents of Windows-1252 do.
 * - `unsure`: as `western`, but with some good UTF-8, or with too little to go by.
 * - `other`: long runs of them, as in a legacy encoding of another script.
 */
export type Verdict = 'utf-8' | 'western' | 'unsure' | 'other';

const NEXT = '[\\x80-\\xbf]';
const SEQUENCE =
  `[\\xc2-\\xdf]${NEXT}|(?:\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef]${NEXT})${NEXT}|` +
  `(?:\\xf0[\\x90-\\xbf]|\\xf4[\\x80-\\x8f]|[\\xf1-\\xf3]${NEXT})${NEXT}{2}`;
const PUNCTUATION = '[\\x85\\x91-\\x94\\x96\\x97\\x99\\xa0\\xab\\xae\\xb0\\xb4\\xbb]';
/** A letter and punctuation of Windows-1252 that happen to be valid UTF-8, such as `ß“`, with no UTF-8 beside them. */
const ACCIDENT =
  `(?<![\\xc2-\\xf4]${NEXT}{1,3})(?:[\\xc7-\\xcd\\xd3-\\xdf]|[\\xe0\\xe1\\xe8-\\xee]${PUNCTUATION})${PUNCTUATION}` +
  `(?![\\xc2-\\xf4]${NEXT})`;
const HIGH_BYTES = new RegExp(`(${ACCIDENT})|(${SEQUENCE})|[\\x80-\\xff]`, 'g');
/** A character of three or four bytes that lacks its end, as when a field is cut to a length in bytes. */
const CUT =
  `\\xe0[\\xa0-\\xbf]|\\xed[\\x80-\\x9f]|[\\xe1-\\xec\\xee\\xef]${NEXT}|` +
  `(?:\\xf0[\\x90-\\xbf]|\\xf4[\\x80-\\x8f]|[\\xf1-\\xf3]${NEXT})${NEXT}?`;
/** Two such bytes may as well be Windows-1252: a letter before punctuation, š, œ or ž, as in `é”` and `áš`. */
const WESTERN_PAIR = `[\\xe0\\xe1\\xe3-\\xf4](?:${PUNCTUATION}|[\\x9a\\x9c\\x9e])(?!${NEXT})`;
/** As `HIGH_BYTES`, with a third group for a cut character that no other encoding explains as well. */
const EVIDENCE = new RegExp(
  `(${ACCIDENT})|(${SEQUENCE})|(?!${WESTERN_PAIR})(${CUT})(?=[^\\x80-\\xff]|${SEQUENCE})|[\\x80-\\xff]`,
  'g',
);
const STRAYS = new RegExp(`(${SEQUENCE})|${CUT}|[\\x80-\\xff]`, 'g');
/** Fewer bad bytes than this in a part of an input may be strays, with the good text still to come. */
const CONVINCING_COUNT = 8;

/** `whole` says that the input has no further bytes above ASCII. */
export function judgeHighBytes(sample: Buffer, whole: boolean): Verdict {
  const bytes = sample.subarray(0, completeLength(sample));
  if (isUtf8(bytes)) return 'utf-8';
  const text = bytes.toString('latin1');
  let [good, bad, inLongRuns] = [0, 0, 0];
  for (const [, accident, sequence, cut] of text.matchAll(EVIDENCE)) {
    if (sequence) good += sequence.length;
    else if (cut) good++;
    else if (!accident) bad++;
  }
  if (good >= bad) return 'utf-8';
  for (const [run] of text.matchAll(/[\x80-\xff]{4,}/g)) inLongRuns += run.length;
  if (inLongRuns * 2 > good + bad) return 'other';
  return good === 0 && (whole || bad >= CONVINCING_COUNT) ? 'western' : 'unsure';
}

/** The length without a last character of UTF-8 that is cut off. */
export function completeLength(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0x80 && byte < 0xc0) continue;
    const needed = 2 + Number(byte >= 0xe0) + Number(byte >= 0xf0);
    return byte >= 0xc2 && byte <= 0xf4 && back < needed ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Is given the offset of each new character in the mended bytes. */
type OnMend = (offset: number) => void;

/** Each cut character, and each other byte that is no part of a character of UTF-8, becomes U+FFFD. */
export function replaceStrays(bytes: Buffer, onMend: OnMend): Buffer {
  if (isUtf8(bytes)) return bytes;
  return mend(bytes, STRAYS, onMend, (_, match) => (match[1] ? undefined : ['\ufffd']));
}

/** Good UTF-8 stays, and all other bytes are read as Windows-1252. */
export function straysAsWindows1252(bytes: Buffer, onMend: OnMend): Buffer {
  return mend(bytes, HIGH_BYTES, onMend, (found, match) => (match[2] ? undefined : [...found].map(windowsCharacter)));
}

/** For UTF-8 that was made from Latin-1: its controls U+0080 to U+009F become what Windows-1252 has there. */
export function controlsAsWindows1252(utf8: Buffer, onMend: OnMend): Buffer {
  if (!hasWindowsCharacter(utf8)) return utf8;
  return mend(utf8, /\xc2[\x80-\x9f]/g, onMend, ([, byte]) =>
    isWindowsOnly(byte) ? [windowsCharacter(byte)] : undefined,
  );
}

/** Whether `controlsAsWindows1252` would change anything. */
export function hasWindowsCharacter(utf8: Buffer): boolean {
  for (let at = utf8.indexOf(0xc2); at >= 0; at = utf8.indexOf(0xc2, at + 2)) {
    if (utf8[at + 1] < 0xa0 && isWindowsOnly(String.fromCharCode(utf8[at + 1]))) return true;
  }
  return false;
}

let upperHalf: string | undefined;

/** The five bytes that Windows-1252 leaves out stay controls, as in browsers. */
function windowsCharacter(byte: string): string {
  upperHalf ??= iconv().decode(Buffer.from(Array.from({ length: 128 }, (_, n) => 128 + n)), 'windows-1252');
  const character = upperHalf[byte.charCodeAt(0) - 128];
  return character === '\ufffd' ? byte : character;
}

function isWindowsOnly(byte: string): boolean {
  return windowsCharacter(byte) !== byte;
}

/** `replace` gives the characters for a match, or nothing to keep it. */
function mend(
  bytes: Buffer,
  pattern: RegExp,
  onMend: OnMend,
  replace: (found: string, match: RegExpMatchArray) => string[] | undefined,
): Buffer {
  const mended = Buffer.allocUnsafe(3 * bytes.length);
  let [read, written] = [0, 0];
  for (const match of bytes.toString('latin1').matchAll(pattern)) {
    const characters = replace(match[0], match);
    if (!characters) continue;
    written += bytes.copy(mended, written, read, match.index);
    read = match.index + match[0].length;
    for (const character of characters) {
      onMend(written);
      written += mended.write(character, written);
    }
  }
  return mended.subarray(0, written + bytes.copy(mended, written, read));
}
