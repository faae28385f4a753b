/** The encodings of output. All but the most usual come from iconv-lite, which loads only then. */
import { iconv } from '../../xml/libraries.js';

export interface Encoding {
  /** Null if it has every character. */
  readonly has: ((character: string) => boolean) | null;
  /** Null for UTF-8. */
  readonly encode: ((text: string) => Buffer) | null;
}

const isUtf8 = (name: string): boolean => /^utf-?8$/i.test(name);
export const isUnicode = (name: string): boolean => /^utf/i.test(name);
const lacksByteOrder = (name: string): boolean => /^utf-?(16|32)$/i.test(name);

/** iconv-lite also has ways to write bytes as text, and UTF-7, whose pieces cannot be written one by one. */
export function isCharacterEncoding(name: string): boolean {
  if (isUtf8(name)) return true;
  return (
    /^[A-Za-z][\w.-]*$/.test(name) && !/^(hex|base64|binary|ucs)|utf-?7/i.test(name) && iconv().encodingExists(name)
  );
}

/** Whether a reader cannot do without a byte-order mark. */
export const needsByteOrderMark = lacksByteOrder;

export function encodingNamed(name: string): Encoding {
  if (isUtf8(name)) return { has: null, encode: null };
  const exact = (lacksByteOrder(name) ? `${name}BE` : name) as 'utf8';
  const encode = (text: string): Buffer => iconv().encode(text, exact);
  if (isUnicode(name)) return { has: null, encode };

  const known = new Map<string, boolean>();
  const has = (character: string): boolean => {
    if (!known.has(character))
      known.set(character, character !== '\ufffd' && iconv().decode(encode(character), exact) === character);
    return known.get(character)!;
  };
  return { has, encode };
}
