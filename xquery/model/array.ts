import { TwigError } from '../../errors.js';
import type { Item, Sequence } from './item.js';
import { checkSequenceLength } from './limits.js';

/**
 * An immutable array: a window on a list that only ever grows. Arrays share the list, so appending to the newest
 * one and taking a subarray cost constant time.
 */
export class XArray {
  readonly size: number;
  readonly #list: Sequence[];
  readonly #start: number;

  /** Takes ownership of `list`. */
  constructor(list: Sequence[], start = 0, size = list.length) {
    this.#list = list;
    this.#start = start;
    this.size = size;
  }

  /** A copy that the caller may change. */
  members(): Sequence[] {
    return this.#list.slice(this.#start, this.#start + this.size);
  }

  /** Positions count from 1. */
  get(position: number): Sequence {
    this.checkPosition(position);
    return this.#list[this.#start + position - 1];
  }

  checkPosition(position: number, last = this.size): void {
    if (position >= 1 && position <= last) return;
    const range = last === 0 ? 'which is empty' : `where positions run from 1 to ${last}`;
    throw new TwigError('FOAY0001', `Position ${position} is outside the array, ${range}.`);
  }

  append(member: Sequence): XArray {
    if (this.#start + this.size < this.#list.length) return new XArray([...this.members(), member]);
    this.#list.push(member);
    return new XArray(this.#list, this.#start, this.size + 1);
  }

  subarray(position: number, size: number): XArray {
    return new XArray(this.#list, this.#start + position - 1, size);
  }

  /** The items of all members, with nested arrays flattened too. */
  flatten(): Item[] {
    const items: Item[] = [];
    const pending: Item[] = [this];
    for (let item = pending.pop(); item; item = pending.pop()) {
      if (item instanceof XArray) {
        for (let position = item.size; position >= 1; position--) {
          const member = item.get(position);
          for (let i = member.length - 1; i >= 0; i--) pending.push(member[i]);
        }
      } else {
        checkSequenceLength(items.push(item));
      }
    }
    return items;
  }
}
