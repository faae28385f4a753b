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
/** How far a contraction can reach back from a place within it, and how far on it takes to notice one, in UTF-16 units. */
const BEHIND = 3;
const AHEAD = 2;
const FIRST_MARK = 0x300;

const MOST_REMEMBERED = 1 << 16;

export interface Comparisons {
  /** By base letters alone. */
  readonly primary: Collation['compare'];
  readonly full: Collation['compare'];
  /** By letters, accents and case, with nothing ignored. */
  readonly tertiary: Collation['compare'];
}

/** The same few letters come again and again, and a comparison costs far more than a look-up. */
function remembering<Value>(compute: (text: string) => Value): (text: string) => Value {
  const known = new Map<string, Value>();
  return (text) => {
    let value = known.get(text);
    if (value !== undefined) return value;
    if (known.size === MOST_REMEMBERED) known.clear();
    known.set(text, (value = compute(text)));
    return value;
  };
}

export class UnitSearch {
  readonly #mark = /\p{M}/uy;
  /** For a few characters: whether a unit ends before the last `AHEAD` of them. */
  readonly #breaksIn: (around: string) => boolean;
  readonly #isIgnored: (unit: string) => boolean;
  /** For the last part that was sought, since a query seeks one in many texts. */
  #sought: { readonly part: string; readonly canStart: (unit: string) => boolean } | null = null;

  constructor(private readonly comparisons: Comparisons) {
    const { tertiary, full } = comparisons;
    this.#breaksIn = remembering(
      (around) => tertiary(around, around.slice(0, -AHEAD) + UNIT_BREAK + around.slice(-AHEAD)) === 0,
    );
    this.#isIgnored = remembering((unit) => full(unit, '') === 0);
  }

  find(text: string, part: string, anchor: Anchor): Span | null {
    if (this.comparisons.full(part, '') === 0) return [0, 0];
    const canStart = this.#startsOf(part);
    const bounds = this.#unitBounds(text);
    for (let first = 0; first < bounds.length - 1; first++) {
      const unit = text.slice(bounds[first], bounds[first + 1]);
      const to = canStart(unit) ? this.#endOfMatch(text, bounds, first, part, anchor === 'end') : 0;
      if (to > 0) return [bounds[first], to];
      if (anchor === 'start' && !this.#isIgnored(unit)) break;
    }
    return null;
  }

  #startsOf(part: string): (unit: string) => boolean {
    if (this.#sought?.part !== part) {
      const canStart = remembering((unit) => !this.#isIgnored(unit) && this.#begins(unit, part));
      this.#sought = { part, canStart };
    }
    return this.#sought.canStart;
  }

  /** Whether the letters of `start` are the first of `part`. */
  #begins(start: string, part: string): boolean {
    const { primary } = this.comparisons;
    return primary(start, part) <= 0 && primary(start + LAST_LETTER, part) > 0;
  }

  /** Where the units start, and then where the last one that is not ignored ends. */
  #unitBounds(text: string): number[] {
    const bounds = [0];
    const padded = text + UNIT_BREAK;
    for (let index = 1, start = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      this.#mark.lastIndex = index;
      if (code >= FIRST_MARK && ((code & 0xfc00) === 0xdc00 || this.#mark.test(text))) continue;
      if (this.#breaksIn(padded.slice(Math.max(index - BEHIND, start), index + AHEAD))) bounds.push((start = index));
    }
    bounds.push(text.length);
    while (bounds.length > 1 && this.#isIgnored(text.slice(bounds.at(-2), bounds.at(-1)))) bounds.pop();
    return bounds;
  }

  /** Of the shortest match from the unit `first`, or 0 if there is none. With `toEnd` it must take all the rest. */
  #endOfMatch(text: string, bounds: readonly number[], first: number, part: string, toEnd: boolean): number {
    const { primary, full } = this.comparisons;
    const most = bounds.length - 1 - first;
    const stretch = (units: number): string => text.slice(bounds[first], bounds[first + units]);
    let enough = 1;
    for (; primary(stretch(enough), part) < 0; enough = Math.min(2 * enough, most)) {
      if (enough === most || !this.#begins(stretch(enough), part)) return 0;
    }
    const fewest = 1 + firstNotBefore(enough - 1, (index) => primary(stretch(index + 1), part) < 0);
    for (let units = fewest; units <= most && primary(stretch(units), part) === 0; units++) {
      if ((!toEnd || units === most) && full(stretch(units), part) === 0) return bounds[first + units];
    }
    return 0;
  }
}
