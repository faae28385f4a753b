/**
 * What passes between an exchange and those who run its parts elsewhere, as plain data. Each of them has planned the same
 * query on the same commit, and sees the whole store. So a part is only a stretch of positions.
 */
import type { Enclosing, Printed } from '../../reconstruct/sink.js';
import type { PortableColumn, PortableVector } from '../../vectors/portable.js';

/** The driving nodes with a `pre` in `[from, to)`. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
}

/** What all parts of one evaluation of an exchange have in common. */
export interface Assignment {
  /** The number of the exchange in its plan, and its place in the query. */
  readonly exchange: number;
  readonly at: number;
  /** The variables that it uses from outside. */
  readonly bindings: readonly (readonly [variable: number, value: PortableVector])[];
  /** If the parts print their items: the elements around those. */
  readonly printsWithin: readonly Enclosing[] | null;
  /** For the sorts, joins and results of each who takes part. */
  readonly memoryBudget: number;
  /** A part whose result would be larger is refused. */
  readonly mostBytes: number;
}

export interface PartResult {
  readonly kind: 'done';
  readonly batches: readonly (readonly PortableColumn[])[];
  readonly printed: Printed | null;
  readonly bytes: number;
  readonly milliseconds: number;
}

/** The exchange then runs the part itself. If it `failed`, that raises the true error, in its turn. */
export interface Refusal {
  readonly kind: 'too-large' | 'not-portable' | 'failed';
}

export type PartOutcome = PartResult | Refusal;

export interface PendingPart {
  /** Null until `settled` has resolved. A failure of the crew itself ends the query. */
  readonly outcome: PartOutcome | { readonly kind: 'broken'; readonly error: unknown } | null;
  readonly settled: Promise<unknown>;
}

export interface Crew {
  /** How many will run parts once it has started. */
  readonly size: number;
  /** How many can take a part now. */
  readonly ready: number;
  /** Whether they are other machines, which have their own memory and leave this one only the merging. */
  readonly isRemote: boolean;
  /** For threads, before the start: lowers `size`. */
  limitTo?(size: number): void;
  /** Further calls do nothing. */
  start(first: Assignment): void;
  submit(assignment: Assignment, stretch: Stretch): PendingPart;
  close(): void;
}
