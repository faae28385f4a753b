/**
 * `Intl` compares strings, but has no sort keys. So equal strings meet in a sorted list, which holds one value for each
 * class of them. The list is kept in chunks, so that finding and adding both stay cheap.
 */
import type { Collation, TextKey } from './contract.js';

const LONGEST_CHUNK = 512;
/** Bounds the table of the spellings seen, which spares most searches where values repeat. */
const MOST_SPELLINGS = 1 << 16;

/** The first index below `length` that is not before the place sought, or `length`. */
export function firstNotBefore(length: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

interface Entry<Value> {
  readonly text: string;
  readonly value: Value;
}

export class SortedTexts<Value> {
  readonly #chunks: Entry<Value>[][] = [[]];
  readonly #spellings = new Map<string, Value>();

  /** `create` makes the value of a new class, and is given those of its neighbours. */
  constructor(
    private readonly compare: Collation['compare'],
    private readonly create: (text: string, before: Value | undefined, after: Value | undefined) => Value,
  ) {}

  valueFor(text: string): Value {
    let value = this.#spellings.get(text);
    if (value !== undefined) return value;
    value = this.#findOrAdd(text);
    if (this.#spellings.size === MOST_SPELLINGS) this.#spellings.clear();
    this.#spellings.set(text, value);
    return value;
  }

  #findOrAdd(text: string): Value {
    const { compare } = this;
    const chunks = this.#chunks;
    const place = firstNotBefore(chunks.length - 1, (index) => compare(chunks[index].at(-1)!.text, text) < 0);
    const chunk = chunks[place];
    const at = firstNotBefore(chunk.length, (index) => compare(chunk[index].text, text) < 0);
    const after: Entry<Value> | undefined = chunk[at];
    if (after && compare(after.text, text) === 0) return after.value;

    const before = at > 0 ? chunk[at - 1] : chunks[place - 1]?.at(-1);
    const value = this.create(text, before?.value, after?.value);
    chunk.splice(at, 0, { text, value });
    if (chunk.length > LONGEST_CHUNK) chunks.splice(place + 1, 0, chunk.splice(LONGEST_CHUNK / 2));
    return value;
  }
}

/** Keys for hashing. Only those from one call may be compared, and they hold on to the strings that they have seen. */
export function textKeys({ key, compare }: Collation): TextKey {
  if (key) return key;
  const firsts = new SortedTexts<string>(compare, (text) => text);
  return (text) => firsts.valueFor(text);
}
