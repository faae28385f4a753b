/** What lowering knows of the place where an expression stands, and what its parts share. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Effects } from '../algebra/effects.js';
import type { Facts } from '../algebra/facts.js';
import type { Plan } from '../algebra/plan.js';
import type { Switches } from '../algebra/switches.js';
import type { Physical } from './plan.js';

/** Only so many items of each result are looked at. With `either`, it does not matter which. */
export interface Need {
  readonly count: number;
  readonly end: 'front' | 'back' | 'either';
}

export interface Place {
  /** It is evaluated for one tuple, once in the whole query. */
  readonly once: boolean;
  /** It is evaluated a tuple at a time, in a recursive function. */
  readonly rowByRow: boolean;
  /** Its value is that of the function around it. */
  readonly tail: boolean;
  readonly need: Need | null;
  /** Its items go straight to the output. */
  readonly isOutput?: boolean;
}

/** The place of an operand, whose whole value is needed. */
export function operandPlace(place: Place, once = place.once): Place {
  return place.need || place.tail || place.isOutput || once !== place.once
    ? { once, rowByRow: place.rowByRow, tail: false, need: null }
    : place;
}

export interface Lowering {
  readonly facts: Facts;
  readonly effects: Effects;
  readonly switches: Switches;
  readonly snapshot: Snapshot;
  readonly xpath1: boolean;
  /** Whether typed kernels may stand in for the function library. They compare strings by code point. */
  readonly kernels: boolean;
  /** The variables that have one value in the whole query. */
  readonly fixed: Set<number>;
  usesPlane: boolean;
  lower(plan: Plan, place: Place): Physical;
}
