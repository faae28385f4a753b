/** Limits what a DTD may add to a text by its ratio to the input, so that honest references load in any number. */
import { EXPANSION_ALLOWANCE, MAX_EXPANSION_RATIO } from '../limits.js';
import { Fault } from '../place.js';

export class ExpansionBudget {
  #remaining: number;
  #files: Set<string> | undefined;

  constructor(inputLength: number) {
    this.#remaining = EXPANSION_ALLOWANCE + inputLength * MAX_EXPANSION_RATIO;
  }

  get remaining(): number {
    return this.#remaining;
  }

  /** An external part is input too, but only once, however many entities name it. */
  earnFile(file: string, length: number): void {
    this.#files ??= new Set();
    if (!this.#files.has(file)) this.#remaining += length * MAX_EXPANSION_RATIO;
    this.#files.add(file);
  }

  spend(length: number, offset: number): void {
    this.#remaining -= length;
    if (this.#remaining < 0) throw Fault.limit(offset, 'expansion');
  }
}
