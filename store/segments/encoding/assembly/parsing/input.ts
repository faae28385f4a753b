/**
 * The piece being parsed. It is valid UTF-8, which JavaScript has checked. After `prepareInput` it has no character
 * that XML forbids and no carriage return, and it is followed by `<` and zeros, at which every scan stops.
 */
import { byteAt, CARRIAGE_RETURN, find, lanesOf, LESS_THAN, LINE_FEED } from '../../../../../xml/assembly/bytes';
import { SPACE, TAB } from '../../../../../xml/assembly/bytes';
import { Region, REGION_BYTES, SLACK } from '../../../../../xml/assembly/memory';

/** What a function that reads on returns in the place of an address, to leave the piece to the other parser. */
export const DECLINED: usize = 0;

export const input = changetype<Region>(memory.data(REGION_BYTES));

/** Returns the address to which the caller copies the bytes. */
export function openInput(length: usize): usize {
  input.length = 0;
  // Even empty input needs an address, which is not `DECLINED`.
  input.reserve(length + 1);
  return input.push(length);
}

export function hasForbiddenCharacter(): bool {
  memory.fill(input.end, SPACE, SLACK);
  const lowest = i8x16.splat(SPACE);
  let forbidden = i8x16.splat(0);
  for (let at = input.start, end = input.end; at < end; at += 16) {
    const bytes = v128.load(at);
    const allowed = v128.or(lanesOf(bytes, LINE_FEED), v128.or(lanesOf(bytes, TAB), lanesOf(bytes, CARRIAGE_RETURN)));
    forbidden = v128.or(forbidden, v128.andnot(i8x16.lt_u(bytes, lowest), allowed));
    if (i8x16.bitmask(bytes) == 0) continue;
    // U+FFFE and U+FFFF are EF BF BE and EF BF BF.
    const start = v128.and(lanesOf(bytes, 0xef), lanesOf(v128.load(at + 1), 0xbf));
    forbidden = v128.or(forbidden, v128.and(start, lanesOf(v128.or(v128.load(at + 2), i8x16.splat(1)), 0xbf)));
  }
  return v128.any_true(forbidden);
}

/** Turns a part that has been read already into spaces. */
export function blankInput(from: usize, to: usize): void {
  memory.fill(input.start + from, SPACE, to - from);
}

export function prepareInput(): void {
  normalizeLineEnds();
  memory.fill(input.end, 0, SLACK);
  store<u8>(input.end, LESS_THAN);
}

/** CR LF and a lone CR become LF. */
function normalizeLineEnds(): void {
  const end = input.end;
  let at = find(CARRIAGE_RETURN, input.start, end);
  if (at >= end) return;
  let out = at;
  while (at < end) {
    store<u8>(out++, LINE_FEED);
    at += at + 1 < end && byteAt(at + 1) == LINE_FEED ? 2 : 1;
    const lineEnd = min(find(CARRIAGE_RETURN, at, end), end);
    // Whole vectors may be written only once they cannot reach what is still unread.
    if (at - out >= 16) for (let i: usize = 0; at + i < lineEnd; i += 16) v128.store(out + i, v128.load(at + i));
    else memory.copy(out, at, lineEnd - at);
    out += lineEnd - at;
    at = lineEnd;
  }
  input.endAt(out);
}

export function skipSpace(at: usize): usize {
  // Below the space, only tabs, line feeds and the final zeros are left.
  while (<u32>byteAt(at) - 1 < SPACE) at++;
  return at;
}
