/** Reads names. Each is checked against XML 1.0 (fifth edition) and its namespaces once, when it is first met. */
import {
  byteAt,
  COLON,
  EQUALS,
  find,
  FULL_STOP,
  HYPHEN,
  lanesOf,
  SLASH,
  SPACE,
} from '../../../../../xml/assembly/bytes';
import { EMPTY, intern, Name } from '../names';

/** The qualified name at `at`, with its `prefix` and `local` filled in. Null if there is none, or it is not valid. */
export function readName(at: usize): Name | null {
  const name = intern(at, nameEnd(at) - at);
  return isQualifiedName(name) ? name : null;
}

/** The first space, `/`, `<`, `=`, `>` or `?`, which are all that may follow a name in a tag or an instruction. */
function nameEnd(at: usize): usize {
  while (true) {
    const bytes = v128.load(at);
    // The last four differ in their two lowest bits only.
    const marks = lanesOf(v128.or(bytes, i8x16.splat(3)), EQUALS | 3);
    const found = i8x16.bitmask(v128.or(v128.or(marks, lanesOf(bytes, SLASH)), i8x16.le_u(bytes, i8x16.splat(SPACE))));
    if (found != 0) return at + ctz(found);
    at += 16;
  }
}

export function isQualifiedName(name: Name): bool {
  return name.local != null || splitName(name);
}

function splitName(name: Name): bool {
  const start = name.bytes;
  const end = start + name.length;
  const colon = find(COLON, start, end);
  const localStart = colon < end ? colon + 1 : start;
  if (!isNcName(localStart, end) || (colon < end && !isNcName(start, colon))) return false;
  name.prefix = colon < end ? intern(start, colon - start) : EMPTY;
  name.local = intern(localStart, end - localStart);
  return true;
}

function isNcName(start: usize, end: usize): bool {
  for (let at = start; at < end;) {
    const isFirst = at == start;
    let code = <u32>byteAt(at++);
    if (code >= 0x80) {
      const continuations = clz(~code << 24) - 1;
      code &= 0x3f >>> continuations;
      for (let i: u32 = 0; i < continuations; i++) code = (code << 6) | (byteAt(at++) & 0x3f);
    }
    if (!isStartCharacter(code) && (isFirst || !isLaterCharacter(code))) return false;
  }
  return start < end;
}

function within(code: u32, lowest: u32, highest: u32): bool {
  return code >= lowest && code <= highest;
}

function isStartCharacter(code: u32): bool {
  if (code < 0x80) return within(code | 0x20, 0x61, 0x7a) || code == 0x5f;
  return (
    (within(code, 0xc0, 0x2ff) && code != 0xd7 && code != 0xf7) ||
    (within(code, 0x370, 0x1fff) && code != 0x37e) ||
    within(code, 0x200c, 0x200d) ||
    within(code, 0x2070, 0x218f) ||
    within(code, 0x2c00, 0x2fef) ||
    within(code, 0x3001, 0xd7ff) ||
    within(code, 0xf900, 0xfdcf) ||
    within(code, 0xfdf0, 0xfffd) ||
    within(code, 0x10000, 0xeffff)
  );
}

function isLaterCharacter(code: u32): bool {
  if (code < 0x80) return within(code, 0x30, 0x39) || code == HYPHEN || code == FULL_STOP;
  return code == 0xb7 || within(code, 0x300, 0x36f) || within(code, 0x203f, 0x2040);
}
