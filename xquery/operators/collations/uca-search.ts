/**
 * Substring matching with nothing but comparisons. The text is cut into collation units, which a match never splits:
 * a letter with its marks, a contraction such as Czech "ch", or a number. From each unit, a match is sought by the base
 * letters alone, whose order only rises as a stretch grows, and then confirmed at full strength.
 */
import type { Anchor, Collation, Span } from './contract.js';
import { firstNotBefore } from './sorted-texts.js';

/** U+034F has no weight, but keeps its neighbours from being read as one unit. */
export const UNIT_BREAK = '\u034f';
/** U+FFFF sorts after every letter. */
const LAST_LETTER = '\uffff';
/** No contraction reaches further, in UTF-16 units. */
const REACH = 3;
const CONTINUES_LETTER = /[\p{M}\udc00-\udfff]/uy;

export interface Comparisons {
  /** By base letters alone. */
  readonly primary: Collation['compare'];
  readonly full: Collation['compare'];
  /** By letters, accents and case, with nothing added to break ties. */
  readonly tertiary: Collation['compare'];
}

/** Where the units start, and then the end of the text. */
function unitBounds(text: string, { tertiary }: Comparisons): number[] {
  const bounds = [0];
  for (let index = 1; index < text.length; index++) {
    CONTINUES_LETTER.lastIndex = index;
    if ((text.codePointAt(index - 1) as number) > 0xffff || CONTINUES_LETTER.test(text)) continue;
    const before = text.slice(Math.max(index - REACH, bounds[bounds.length - 1]), index);
    const after = text.slice(index, index + REACH);
    if (tertiary(before + after, before + UNIT_BREAK + after) === 0) bounds.push(index);
  }
  bounds.push(text.length);
  return bounds;
}

export function findByUnits(text: string, part: string, anchor: Anchor, comparisons: Comparisons): Span | null {
  const { primary, full } = comparisons;
  if (full(part, '') === 0) return [0, 0];
  const bounds = unitBounds(text, comparisons);
  const units = bounds.length - 1;
  const stretch = (first: number, count: number): string => text.slice(bounds[first], bounds[first + count]);
  const isIgnored = (unit: number): boolean => full(stretch(unit, 1), '') === 0;
  let end = units;
  while (end > 0 && isIgnored(end - 1)) end--;

  /** The fewest units from `first` that have all the letters of `part`, or 0 if the letters differ. */
  const unitsWithLetters = (first: number): number => {
    const most = end - first;
    let count = 1;
    while (primary(stretch(first, count), part) < 0) {
      if (count === most || primary(stretch(first, count) + LAST_LETTER, part) < 0) return 0;
      count = Math.min(2 * count, most);
    }
    return 1 + firstNotBefore(count - 1, (fewer) => primary(stretch(first, fewer + 1), part) < 0);
  };

  for (let first = 0; first < end; first++) {
    if (isIgnored(first)) continue;
    for (let count = unitsWithLetters(first); count > 0 && first + count <= end; count++) {
      if (primary(stretch(first, count), part) !== 0) break;
      const fits = anchor !== 'end' || first + count === end;
      if (fits && full(stretch(first, count), part) === 0) return [bounds[first], bounds[first + count]];
    }
    if (anchor === 'start') break;
  }
  return null;
}
