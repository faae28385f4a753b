/**
 * Text, attribute values, comments and processing instructions. Each is appended to `values`, which always has room
 * for the rest of the input. So the scans store 16 bytes before they look at them, and keep as many as were ordinary.
 */
import { afterCloser, byteAt, copyBytes, findPair, isSpace, lanesOf } from '../../../../../xml/assembly/bytes';
import { AMPERSAND, BANG, GREATER_THAN, HYPHEN, LEFT_BRACKET, LESS_THAN } from '../../../../../xml/assembly/bytes';
import { QUESTION_MARK, RIGHT_BRACKET, SPACE } from '../../../../../xml/assembly/bytes';
import { EMPTY, Name } from '../names';
import { COMMENT, PROCESSING_INSTRUCTION } from '../paths';
import { addLeaf, addText, values } from '../tree';
import { DECLINED, input, skipSpace } from './input';
import { readName } from './qualified-names';
import { readReference } from './references';

export function startsCdata(at: usize): bool {
  return byteAt(at + 1) == BANG && byteAt(at + 2) == LEFT_BRACKET;
}

/** Reads text, references and CDATA sections as one node. Returns the place of the `<` after them. */
export function readText(at: usize, dropIfBlank: bool): usize {
  const start = values.length;
  let out = values.end;
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const marks = v128.or(lanesOf(bytes, LESS_THAN), v128.or(lanesOf(bytes, AMPERSAND), lanesOf(bytes, RIGHT_BRACKET)));
    const found = i8x16.bitmask(marks);
    if (found == 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(found);
    out += ctz(found);
    if (byteAt(at) == LESS_THAN && !startsCdata(at)) break;
    values.endAt(out);
    at = readMarkInText(at);
    if (at == DECLINED) return DECLINED;
    out = values.end;
  }
  const length = out - values.start - start;
  const kept = length > 0 && !(dropIfBlank && isBlank(out - length, out));
  values.length = kept ? start + length : start;
  if (kept) addText(start, length);
  return at;
}

function readMarkInText(at: usize): usize {
  if (byteAt(at) == AMPERSAND) return readReference(at);
  if (byteAt(at) == LESS_THAN) return readCdata(at);
  if (byteAt(at + 1) == RIGHT_BRACKET && byteAt(at + 2) == GREATER_THAN) return DECLINED;
  append(at, at + 1);
  return at + 1;
}

function readCdata(at: usize): usize {
  const opening = '<![CDATA[';
  for (let i = 0; i < opening.length; i++) if (byteAt(at++) != <u8>opening.charCodeAt(i)) return DECLINED;
  const end = afterCloser(RIGHT_BRACKET, at, input.end);
  if (end == 0) return DECLINED;
  append(at, end - 3);
  return end;
}

function isBlank(at: usize, end: usize): bool {
  while (at < end && isSpace(byteAt(at))) at++;
  return at == end;
}

/** Returns the offset of the copy in `values`. */
function append(from: usize, to: usize): usize {
  const start = values.length;
  values.endAt(copyBytes(values.end, from, to - from));
  return start;
}

/** Appends the value that starts at `at`, with tabs and line ends as spaces. Returns the place after its end quote. */
export function readAttributeValue(at: usize, quote: u8): usize {
  let out = values.end;
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, i8x16.max_u(bytes, i8x16.splat(SPACE)));
    const found = i8x16.bitmask(
      v128.or(lanesOf(bytes, quote), v128.or(lanesOf(bytes, LESS_THAN), lanesOf(bytes, AMPERSAND))),
    );
    if (found == 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(found);
    values.endAt(out + ctz(found));
    if (byteAt(at) == quote) return at + 1;
    at = byteAt(at) == AMPERSAND ? readReference(at) : DECLINED;
    if (at == DECLINED) return DECLINED;
    out = values.end;
  }
}

/** `at` is the place of `<!`. */
export function readComment(at: usize): usize {
  if (byteAt(at + 2) != HYPHEN || byteAt(at + 3) != HYPHEN) return DECLINED;
  const start = at + 4;
  const end = findPair(HYPHEN, HYPHEN, start, input.end);
  if (end >= input.end || byteAt(end + 2) != GREATER_THAN) return DECLINED;
  addLeaf(COMMENT, EMPTY, EMPTY, EMPTY, append(start, end), end - start);
  return end + 3;
}

/** `at` is the place of `<?`. */
export function readInstruction(at: usize): usize {
  const target = readName(at + 2);
  if (target == null || target.prefix != EMPTY || isReserved(target)) return DECLINED;
  const targetEnd = at + 2 + target.length;
  const start = skipSpace(targetEnd);
  const end = findPair(QUESTION_MARK, GREATER_THAN, start, input.end);
  if (end >= input.end || (start == targetEnd && end > start)) return DECLINED;
  addLeaf(PROCESSING_INSTRUCTION, EMPTY, target, EMPTY, append(start, end), end - start);
  return end + 2;
}

/** Whether it is "xml" in any mix of cases. */
function isReserved(target: Name): bool {
  return target.length == 3 && ((load<u32>(target.bytes, 0, 1) & 0xffffff) | 0x202020) == 0x6c6d78;
}
