/** What a rewrite may consult. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { RelevantPaths, TreePattern } from '../../summary/patterns/pattern.js';
import type { CallContext } from '../../xquery/functions/context.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Effects } from '../algebra/effects.js';
import type { Facts } from '../algebra/facts.js';
import type { Plan, Program } from '../algebra/plan.js';
import type { Switch, Switches } from '../algebra/switches.js';
import type { Variables } from '../algebra/variables.js';

export interface Setting {
  readonly snapshot: Snapshot;
  readonly module: QueryModule;
  readonly context: CallContext;
  readonly variables: Variables;
  readonly switches: Switches;
  /** The most items that the caller wants. */
  readonly limit: number;
}

export interface LiftedPattern {
  readonly pattern: TreePattern;
  readonly relevant: RelevantPaths;
}

export interface Scope extends Setting {
  readonly program: Program;
  readonly facts: Facts;
  readonly effects: Effects;
  readonly patterns: LiftedPattern[];
  /** Reports a rewrite that ran as part of another. */
  note(name: Switch): void;
}

/**
 * Rewrites the query's body, a variable of the prolog, or the body of the function with the index `owner`.
 * Returns the same plan if it has nothing to do.
 */
export type Rewrite = (plan: Plan, scope: Scope, owner: number) => Plan;
