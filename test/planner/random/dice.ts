import { seeded } from '../../reconstruct/random-documents.js';
import { FULL } from '../../support/full.js';

/** Seeded choices for the generators. */
export class Dice {
  readonly below: (limit: number) => number;

  constructor(seed: number) {
    this.below = seeded(seed);
    // Close seeds give close first numbers.
    for (let i = 0; i < 4; i++) this.below(2);
  }

  oneIn(times: number): boolean {
    return this.below(times) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** Calls one of the makers. */
  either<T>(...makers: (() => T)[]): T {
    return this.pick(makers)();
  }

  several<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** The seeds of a run. `TWIGDB_CASES` sets its length, and `TWIGDB_SEED` starts it elsewhere. */
export function seedsFor(cases: number, casesPerSeed: number): number[] {
  const first = Number(process.env.TWIGDB_SEED ?? 1);
  const length = Math.ceil(Number(process.env.TWIGDB_CASES ?? (FULL ? 10 * cases : cases)) / casesPerSeed);
  return Array.from({ length }, (_, index) => first + index);
}

/** A long run takes as long as it takes. */
export const RUN = FULL || process.env.TWIGDB_CASES ? { timeout: 0 } : {};
