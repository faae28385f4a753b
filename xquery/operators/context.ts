/** What operators may know about the query that uses them. */
import type { Collation } from './collation.js';

export interface OperatorContext {
  /** In minutes east of UTC. */
  readonly implicitTimezone: number;
  readonly defaultCollation: Collation;
}
