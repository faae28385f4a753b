/** Character and entity references. */
import { byteAt, copyBytes, DIGIT_ZERO, find, HASH, SEMICOLON } from '../../../../../xml/assembly/bytes';
import { intern, internAscii, Name } from '../names';
import { values } from '../tree';
import { entityText } from './dtd';
import { DECLINED, input } from './input';

const SMALL_A: u32 = 0x61;
const SMALL_X: u8 = 0x78;
/** A longer name is hardly that of an entity, and would be interned for nothing. */
const MAX_ENTITY_NAME_BYTES: usize = 256;
/** As the `entityDtd` of a name: it means the same whatever a DTD says. */
const PREDEFINED: u32 = 0xffffffff;

export function setUpReferences(): void {
  predefine('amp', '&');
  predefine('lt', '<');
  predefine('gt', '>');
  predefine('quot', '"');
  predefine('apos', "'");
}

function predefine(name: string, text: string): void {
  const entity = internAscii(name);
  entity.entityText = internAscii(text);
  entity.entityDtd = PREDEFINED;
}

/** Appends an entity's text or a default to `values`, and leaves room for all of the input after it. */
export function appendText(text: Name): void {
  values.endAt(copyBytes(values.reserve(text.length + input.length), text.bytes, text.length));
}

/** Appends what the reference at `at` stands for to `values`, which may move. Returns the place after the `;`. */
export function readReference(at: usize): usize {
  if (byteAt(at + 1) == HASH) return readCharacterReference(at + 2);
  const limit = min(at + MAX_ENTITY_NAME_BYTES, input.end);
  const end = find(SEMICOLON, at, limit);
  if (end >= limit) return DECLINED;
  const entity = intern(at + 1, end - at - 1);
  const text = entity.entityDtd == PREDEFINED ? entity.entityText : entityText(entity);
  if (text == null) return DECLINED;
  appendText(text);
  return end + 1;
}

function readCharacterReference(at: usize): usize {
  const radix: u32 = byteAt(at) == SMALL_X ? 16 : 10;
  if (radix == 16) at++;
  let code: u32 = 0;
  for (; byteAt(at) != SEMICOLON; at++) {
    const digit = digitOf(byteAt(at));
    code = code * radix + digit;
    if (digit >= radix || code > 0x10ffff) return DECLINED;
  }
  if (!isXmlCharacter(code)) return DECLINED;
  appendCharacter(code);
  return at + 1;
}

/** 16 if it is no hexadecimal digit. */
function digitOf(byte: u32): u32 {
  if (byte - DIGIT_ZERO < 10) return byte - DIGIT_ZERO;
  const letter = (byte | 0x20) - SMALL_A;
  return letter < 6 ? letter + 10 : 16;
}

function isXmlCharacter(code: u32): bool {
  if (code < 0x20) return code == 9 || code == 10 || code == 13;
  return code <= 0xd7ff || (code >= 0xe000 && code <= 0xfffd) || code >= 0x10000;
}

/** Its UTF-8 is shorter than the reference, so there is room. */
function appendCharacter(code: u32): void {
  const out = values.end;
  const continuations = u32(code >= 0x80) + u32(code >= 0x800) + u32(code >= 0x10000);
  for (let i = continuations; i > 0; i--, code >>>= 6) store<u8>(out + i, 0x80 | (code & 0x3f));
  store<u8>(out, continuations == 0 ? code : (0xff80 >>> continuations) | code);
  values.length += continuations + 1;
}
