/** A parser that is offered each piece before `sax`, and puts what it takes where the handler would have put it. */
import type { ExpansionBudget } from './dtd/expansion-budget.js';
import type { Prolog } from './dtd/prolog.js';
import type { Surroundings } from './place.js';

/** A piece of a partial tree, or a whole small document. */
export interface RawPiece {
  /** UTF-8, as yet unchecked. */
  readonly bytes: Buffer;
  /** The offset after the start tags of the `depth` open nodes. */
  readonly contentStart: number;
  readonly depth: number;
  /** It is the first of its tree, so the handler has yet to learn of the open nodes. */
  readonly opensTree: boolean;
  /** The decoder has repaired it, which `sax` will report. */
  readonly isMended: boolean;
  /** Of the whole document. */
  readonly first: boolean;
  readonly last: boolean;
  readonly surroundings: Surroundings;
  /** Is called if the piece is taken, and has an `xi:include` that stays as it is. */
  onInclude(): void;
}

export interface FastPath {
  /** If it returns false, it has changed nothing. It takes no piece that has a defect, or would give any other warning. */
  take(piece: RawPiece, prolog: Prolog, budget: ExpansionBudget): boolean;
}
