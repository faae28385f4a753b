import { TwigError } from '../../errors.js';
import type { Item, Sequence } from './item.js';
import { checkSequenceLength } from './limits.js';
import { joinRopes, ropeOf, sliceRope, valueAt, valuesOf, type Rope } from './rope.js';

/** An immutable array. One that is made from another shares its members' list, so no change copies the whole. */
export class XArray {
  readonly size: number;
  readonly #members: Rope<Sequence>;

  /** Takes ownership of `members`. */
  constructor(members: Sequence[] | Rope<Sequence>) {
    this.#members = Array.isArray(members) ? ropeOf(members) : members;
    this.size = this.#members.size;
  }

  /** A copy that the caller may change. */
  members(): Sequence[] {
    return valuesOf(this.#members);
  }

  /** Positions count from 1. */
  get(position: number): Sequence {
    this.checkPosition(position);
    return valueAt(this.#members, position - 1);
  }

  checkPosition(position: number, last = this.size): void {
    if (position >= 1 && position <= last) return;
    const range = last === 0 ? 'which is empty' : `where positions run from 1 to ${last}`;
    throw new TwigError('FOAY0001', `Position ${position} is outside the array, ${range}.`);
  }

  concat(other: XArray): XArray {
    return new XArray(joinRopes(this.#members, other.#members));
  }

  append(member: Sequence): XArray {
    return this.concat(new XArray([member]));
  }

  /** The caller has checked the positions. */
  subarray(position: number, size = this.size + 1 - position): XArray {
    return new XArray(sliceRope(this.#members, position - 1, position - 1 + size));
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
