/**
 * The cheap scan that finds where a chunk may end, and which elements are open there. It jumps from one `<` to the
 * next, and checks nothing: the thread that parses the chunk does that. ../cutting/cut-scan.ts is its other half.
 */
import { afterCloser, byteAt, find, findPair, lanesOf } from './bytes';
import { APOSTROPHE, BANG, CARRIAGE_RETURN, GREATER_THAN, HYPHEN, LEFT_BRACKET, LESS_THAN } from './bytes';
import { LINE_FEED, QUESTION_MARK, QUOTE, RIGHT_BRACKET, SLASH } from './bytes';
import { doctypeEnd } from './host';
import { Region, REGION_BYTES } from './memory';

const CAPITAL_D: u8 = 0x44;

const window = changetype<Region>(memory.data(REGION_BYTES));
/** The start tags of the elements that were opened in the window and are open still, as pairs of offsets. */
const opened = changetype<Region>(memory.data(REGION_BYTES));
const PAIR_BYTES: usize = 8;

/** What JavaScript reads after a scan, as 32-bit numbers in this order. */
@unmanaged
class Findings {
  kept: i32 = 0;
  lastMarkup: i32 = 0;
  tooDeep: i32 = 0;
  openedAddress: usize = 0;
  openedCount: usize = 0;
}

const findings = changetype<Findings>(memory.data(offsetof<Findings>()));

export function findingsAddress(): usize {
  return changetype<usize>(findings);
}

/** Returns the address to which the caller copies the bytes. */
export function openWindow(length: usize): usize {
  window.length = 0;
  return window.push(length);
}

/** Returns the offset of the cut, or -1. */
export function findCut(from: usize, minimum: usize, depth: i32, maxDepth: i32): i32 {
  const start = window.start;
  const end = window.end;
  const earliest = start + minimum;
  let kept = depth;
  let lastMarkup = start + from;
  let cut: usize = 0;
  opened.length = 0;
  findings.tooDeep = 0;
  for (let at = start + from; at != 0 && cut == 0;) {
    at = find(LESS_THAN, at, end);
    if (at + 2 >= end) break;
    lastMarkup = at;
    const next = byteAt(at + 1);
    if (next == SLASH) {
      if (at >= earliest && depth > 0) cut = at;
      else if (opened.length > 0) opened.length -= PAIR_BYTES;
      else if (kept > 0) kept--;
      if (depth > 0) depth--;
      at += 2;
    } else if (next == BANG || next == QUESTION_MARK) {
      if (next == BANG && byteAt(at + 2) == HYPHEN && at >= earliest && depth > 0) cut = at;
      else at = opaqueEnd(at, end);
    } else if (at >= earliest) {
      cut = at;
    } else {
      const tag = at;
      at = startTagEnd(tag, end);
      if (at == 0 || byteAt(at - 1) != GREATER_THAN || byteAt(at - 2) == SLASH) continue;
      const pair = opened.push(PAIR_BYTES);
      store<u32>(pair, tag - start);
      store<u32>(pair + 4, at - start);
      if (++depth <= maxDepth) continue;
      findings.tooDeep = 1;
      cut = at;
    }
  }
  findings.kept = kept;
  findings.lastMarkup = <i32>(lastMarkup - start);
  findings.openedAddress = opened.start;
  findings.openedCount = opened.length / 4;
  return cut == 0 ? -1 : <i32>(cut - start);
}

/** After the DOCTYPE, comment, CDATA section or processing instruction, or 0. */
function opaqueEnd(start: usize, end: usize): usize {
  if (byteAt(start + 1) == QUESTION_MARK) {
    const closer = findPair(QUESTION_MARK, GREATER_THAN, start + 2, end);
    return closer < end ? closer + 2 : 0;
  }
  const third = byteAt(start + 2);
  if (third == LEFT_BRACKET) return afterCloser(RIGHT_BRACKET, start + 3, end);
  if (third != CAPITAL_D) return afterCloser(HYPHEN, start + 4, end);
  const offset = doctypeEnd(<i32>(start - window.start));
  return offset < 0 ? 0 : window.start + offset;
}

/** After the `>` of the tag, or 0. A `<` ends it too: that is an error, and it stays in this chunk to be reported. */
function startTagEnd(start: usize, end: usize): usize {
  let quote: u8 = 0;
  for (let at = findDelimiter(start + 1, end); at < end; at = findDelimiter(at + 1, end)) {
    const byte = byteAt(at);
    if (byte == LESS_THAN || (byte == GREATER_THAN && quote == 0)) return at + 1;
    if (byte == quote) quote = 0;
    else if (quote == 0 && (byte == QUOTE || byte == APOSTROPHE)) quote = byte;
  }
  return 0;
}

/** Passes over bytes that are no angle bracket or quote, as far as that is quick. */
function findDelimiter(at: usize, end: usize): usize {
  if (ASC_FEATURE_SIMD) {
    for (; at < end; at += 16) {
      const bytes = v128.load(at);
      const brackets = v128.or(lanesOf(bytes, LESS_THAN), lanesOf(bytes, GREATER_THAN));
      const found = i8x16.bitmask(v128.or(brackets, v128.or(lanesOf(bytes, QUOTE), lanesOf(bytes, APOSTROPHE))));
      if (found != 0) return at + ctz(found);
    }
  }
  return at;
}

/** The line ends between two offsets of the window, neither of which is between CR and LF. */
export function countLines(from: usize, to: usize): i32 {
  const end = window.start + to;
  let at = window.start + from;
  let lines = 0;
  if (ASC_FEATURE_SIMD) {
    for (; at + 16 < end; at += 16) {
      const bytes = v128.load(at);
      const loneReturns = v128.andnot(lanesOf(bytes, CARRIAGE_RETURN), lanesOf(v128.load(at + 1), LINE_FEED));
      lines += popcnt(i8x16.bitmask(v128.or(lanesOf(bytes, LINE_FEED), loneReturns)));
    }
  }
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte == LINE_FEED || (byte == CARRIAGE_RETURN && (at + 1 == end || byteAt(at + 1) != LINE_FEED))) lines++;
  }
  return lines;
}

/** The characters after the last line end in the first `length` bytes of the window: the bytes that continue none. */
export function lastLineLength(length: usize): i32 {
  let at = window.start + length;
  let characters = 0;
  if (ASC_FEATURE_SIMD) {
    for (; at >= window.start + 16; at -= 16) {
      const bytes = v128.load(at - 16);
      if (v128.any_true(v128.or(lanesOf(bytes, LINE_FEED), lanesOf(bytes, CARRIAGE_RETURN)))) break;
      characters += 16 - popcnt(i8x16.bitmask(lanesOf(v128.and(bytes, i8x16.splat(<i8>0xc0)), 0x80)));
    }
  }
  for (; at > window.start; at--) {
    const byte = byteAt(at - 1);
    if (byte == LINE_FEED || byte == CARRIAGE_RETURN) break;
    if ((byte & 0xc0) != 0x80) characters++;
  }
  return characters;
}
