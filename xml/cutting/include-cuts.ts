/**
 * With XInclude, not every cut is safe. An include must lie in one piece, and what it gives may be text, which must join
 * the text before it. Tags are judged by their looks, erring towards no cut.
 */
import { XINCLUDE_NAMESPACE } from '../names.js';
import { CONTEXT_BYTES } from '../place.js';
import { findCut, type Cut } from './cut-scan.js';

const INCLUDE = /^<([^\s/>:]+:)?include[\s/>]/;
const GIVES_NO_TEXT = /^<(?:(?!parse\s*=\s*["'][^x])[^<>])*\/>/;

/** As `findCut`. `open` has the start tags of the open elements, as Latin-1. */
export function findCutBetweenIncludes(bytes: Buffer, from: number, minimum: number, open: readonly string[]): Cut {
  // Each try scans from the start, so the steps grow.
  for (let step = 1; ; step *= 2) {
    const cut = findCut(bytes, from, minimum, open.length);
    if (cut.offset < 0 || cut.tooDeep) return cut;
    const tags = open.slice(0, cut.kept);
    for (let i = 0; i < cut.opened.length; i += 2)
      tags.push(bytes.toString('latin1', cut.opened[i], cut.opened[i + 1]));
    const next = bytes.toString('latin1', cut.offset, cut.offset + CONTEXT_BYTES);
    if (!GIVES_NO_TEXT.test(next)) tags.push(next);
    const mayBeDefault = tags.some((tag) => tag.includes(XINCLUDE_NAMESPACE));
    const isInclude = (tag: string): boolean => {
      const match = INCLUDE.exec(tag);
      return match !== null && (match[1] !== undefined || mayBeDefault || (tag === next && !tag.includes('>')));
    };
    if (!tags.some(isInclude)) return cut;
    minimum = cut.offset + step;
  }
}
