/** The clauses `for`, `let` and `where` as nested loops over one plain row. */
import { xsInteger } from '../../../xquery/model/item.js';
import { boundByClause } from '../../algebra/variables.js';
import type { Activity } from '../../physical/describe.js';
import type { PhysicalClause } from '../../physical/plan.js';
import type { Builder, Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { appendValue, itemOfValue, lengthOf, NOTHING, truthOfValue, type Value } from '../rows/value.js';
import type { Run } from '../run.js';

interface RowClause {
  readonly kind: 'for' | 'let' | 'where';
  readonly at: number;
  readonly operand: Operator;
  readonly slot: number;
  readonly positionSlot: number;
  readonly activity: Activity | null;
}

/** Where the loop of a `for` stands. */
interface Progress {
  readonly clause: number;
  readonly prints: boolean;
  readonly source: Value;
  index: number;
  all: Value;
}

export class RowLoops {
  private constructor(
    private readonly clauses: readonly RowClause[],
    private readonly result: Operator,
    private readonly state: Run,
  ) {}

  /** Null if there is another kind of clause. */
  static of(
    clauses: readonly PhysicalClause[],
    operands: readonly (readonly Operator[])[],
    result: Operator,
    { run, slots }: Builder,
  ): RowLoops | null {
    const own: RowClause[] = [];
    for (const [i, clause] of clauses.entries()) {
      if (clause.kind === 'for' ? clause.allowingEmpty : clause.kind !== 'let' && clause.kind !== 'where') return null;
      const [slot = -1, positionSlot = -1] = boundByClause(clause).map((id) => slots.of(id));
      own.push({
        kind: clause.kind as RowClause['kind'],
        at: clause.at,
        operand: operands[i][0],
        slot,
        positionSlot,
        activity: run.activityOf(clause),
      });
    }
    return new RowLoops(own, result, run);
  }

  run(row: Row, prints: boolean): Outcome {
    return this.#runFrom(0, row, prints);
  }

  #runFrom(index: number, row: Row, prints: boolean): Outcome {
    if (index === this.clauses.length) return prints ? this.result.emit(row) : this.result.value(row);
    const value = this.clauses[index].operand.value(row);
    if (value === null) return this.state.machine.later(this, this.#resume, row, { index, prints });
    return this.#apply(value, index, row, prints);
  }

  #resume(value: Value, row: Row, { index, prints }: { index: number; prints: boolean }): Outcome {
    return this.#apply(value, index, row, prints);
  }

  #apply(value: Value, index: number, row: Row, prints: boolean): Outcome {
    const { kind, at, slot, activity } = this.clauses[index];
    if (kind === 'let') row.values[slot] = value;
    else if (kind === 'where') {
      this.state.at = at;
      if (!truthOfValue(this.state.snapshot, value)) return NOTHING;
    }
    if (activity) activity.rows += kind === 'for' ? lengthOf(value) : 1;
    if (kind !== 'for') return this.#runFrom(index + 1, row, prints);
    return this.#loop(NOTHING, row, { clause: index, prints, source: value, index: 0, all: NOTHING });
  }

  /** `last` is what the iteration before the present index gave. */
  #loop(last: Outcome, row: Row, progress: Progress): Outcome {
    const { snapshot, machine, clock } = this.state;
    const { clause, source, prints } = progress;
    const { slot, positionSlot } = this.clauses[clause];
    const length = lengthOf(source);
    for (
      ;
      last !== null;
      last = clock.charge(0) ? this.#afterPause(clause + 1, row, prints) : this.#runFrom(clause + 1, row, prints)
    ) {
      progress.all = appendValue(snapshot, progress.all, last);
      if (progress.index === length) return progress.all;
      row.values[slot] = itemOfValue(snapshot, source, progress.index++);
      if (positionSlot >= 0) row.values[positionSlot] = xsInteger(progress.index);
    }
    return machine.later(this, this.#loop, row, progress);
  }

  #afterPause(index: number, row: Row, prints: boolean): null {
    return this.state.machine.defer(() => this.#runFrom(index, row, prints), true);
  }
}
