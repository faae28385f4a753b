/**
 * The cheap scan that finds where a chunk may end, and which elements are open there. It reads UTF-8 viewed as
 * Latin-1, jumps from one `<` to the next, and checks nothing: the thread that parses the chunk does that.
 */
import { doctypeEnd, opaqueEnd } from '../dtd/outline.js';
import { MAX_DEPTH } from '../limits.js';

export interface Cut {
  /** Where the next chunk starts, or -1 if the text ends first. */
  readonly offset: number;
  /** How many of the elements open at the start of the text are open still. */
  readonly kept: number;
  /** The start tags of the other open elements, as pairs of offsets. */
  readonly opened: readonly number[];
  /** The chunk passes the depth limit, so nothing after it matters. */
  readonly tooDeep: boolean;
  /** The last markup that the scan began. */
  readonly lastMarkup: number;
}

const BANG = 33;
const QUOTE = 34;
const APOSTROPHE = 39;
const HYPHEN = 45;
const SLASH = 47;
const LESS_THAN = 60;
const GREATER_THAN = 62;
const QUESTION_MARK = 63;
const CAPITAL_D = 68;

/**
 * Finds the first safe cut from `minimum` on: before a start tag or, inside an element, before an end tag or a comment.
 * Text, with its CDATA sections and references, is so never split. `depth` elements are open at `from`.
 * A cut needs two more characters after it, so the caller ignores one close to the end unless the input ends there.
 */
export function findCut(text: string, from: number, minimum: number, depth: number): Cut {
  const opened: number[] = [];
  let height = 0;
  let kept = depth;
  let lastMarkup = from;
  const cutAt = (offset: number, tooDeep = false): Cut => ({
    offset,
    kept,
    opened: opened.slice(0, height),
    tooDeep,
    lastMarkup,
  });

  for (let at = from; at >= 0;) {
    if (at >= text.length || text.charCodeAt(at) !== LESS_THAN) at = text.indexOf('<', at);
    if (at < 0 || at + 2 >= text.length) break;
    lastMarkup = at;
    const next = text.charCodeAt(at + 1);
    if (next === SLASH) {
      if (at >= minimum && kept + height > 0) return cutAt(at);
      if (height > 0) height -= 2;
      else if (kept > 0) kept--;
      at += 2;
    } else if (next === BANG || next === QUESTION_MARK) {
      const third = next === BANG ? text.charCodeAt(at + 2) : 0;
      if (third === HYPHEN && at >= minimum && kept + height > 0) return cutAt(at);
      at = third === CAPITAL_D ? doctypeEnd(text, at) : opaqueEnd(text, at);
    } else {
      if (at >= minimum) return cutAt(at);
      const end = startTagEnd(text, at);
      if (end > 0 && text.charCodeAt(end - 1) === GREATER_THAN && text.charCodeAt(end - 2) !== SLASH) {
        opened[height++] = at;
        opened[height++] = end;
        if (kept + height / 2 > MAX_DEPTH) return cutAt(end, true);
      }
      at = end;
    }
  }
  return cutAt(-1);
}

/** After the `>` of the tag, or -1. A `<` ends it too: that is an error, and it stays in this chunk to be reported. */
function startTagEnd(text: string, start: number): number {
  let quote = 0;
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > GREATER_THAN) continue;
    if (code === LESS_THAN || (code === GREATER_THAN && quote === 0)) return at + 1;
    if (code === quote) quote = 0;
    else if (quote === 0 && (code === QUOTE || code === APOSTROPHE)) quote = code;
  }
  return -1;
}
