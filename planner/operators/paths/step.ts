/** An axis step for each tuple, from any number of contexts. */
import { bytes, doubles } from '../../../basics/typed-arrays.js';
import { ColumnBuilder, mergeBranches } from '../../../vectors/column-builder.js';
import { allRowsHave, compact, lengthsOfRows, regroup, rowOfEachItem, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { XNode } from '../../../xquery/model/node.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { columnOfValue, lengthOf, type Value } from '../rows/value.js';
import { AxisStepper } from './axis-step.js';
import { requireNodes, sortNodes } from './document-order.js';

export class StepOperator extends Operator<PhysicalOf<'step'>> {
  readonly #input = this.builder.build(this.plan.input);
  readonly #stepper = new AxisStepper(this.plan, this.plan.step, this.builder);

  *evaluate(frame: Frame): Task<Column> {
    return yield* this.#fromColumn(frame, yield* this.#input.evaluate(frame));
  }

  override *count(frame: Frame): Task<Float64Array> {
    const input = yield* this.#input.evaluate(frame);
    // Unless the step sorts, the nodes of different contexts are different.
    const contexts = !this.plan.sorts || allRowsHave(input, 0, 1) ? trim(input, frame) : null;
    const each = contexts && this.#stepper.countFromEach(contexts.vector);
    if (!each) return lengthsOfRows(yield* this.#fromColumn(frame, input));
    const { starts, ends } = contexts;
    const counts = doubles(frame.rows);
    let work = frame.rows;
    for (let row = 0; row < counts.length; row++) {
      for (let i = starts[row]; i < ends[row]; i++) counts[row] += each[i];
      work += counts[row];
    }
    if (this.run.clock.charge(work)) yield;
    return counts;
  }

  override *exists(frame: Frame): Task<Uint8Array> {
    if (this.plan.step.method !== 'PlaneWalk') return yield* super.exists(frame);
    const counts = yield* this.count(frame);
    const found = bytes(counts.length);
    for (let row = 0; row < found.length; row++) found[row] = counts[row] > 0 ? 1 : 0;
    return found;
  }

  *#fromColumn(frame: Frame, input: Column): Task<Column> {
    const { run, plan } = this;
    const stepper = this.#stepper;
    const hasSeveral = !allRowsHave(input, 0, 1);
    const contexts = hasSeveral ? trim(input, frame) : compact(input, frame);
    const { vector } = contexts;
    if (vector.length === 0) return contexts;
    run.at = plan.at;
    requireNodes(run, vector, plan.implicit ? 'XPTY0020' : 'XPTY0019', 'The items that a step starts from');
    if (contexts.single) return yield* stepper.fromEach(frame, vector);
    // With one tuple, only a loop of its own can try again with fewer contexts.
    const inOneBatch = contexts.dense && frame.rows > 1 && plan.step.predicates.length === 0;
    if (!hasSeveral || inOneBatch) {
      const rows = rowOfEachItem(contexts);
      const found = yield* stepper.fromEach(frame.extend(rows), vector);
      if (!hasSeveral && !found.dense) return mergeBranches(frame, [{ rows, column: found }]);
      const column = regroup(compact(found, frame), contexts);
      return hasSeveral && plan.sorts ? sortNodes(frame, column) : column;
    }
    const out = new ColumnBuilder(frame);
    yield* new Loop(run.clock).overItems(frame, contexts, function* ({ frame: inner, items }) {
      out.append(inner, yield* stepper.fromEach(inner, items));
      return false;
    });
    return plan.sorts ? sortNodes(frame, out.build()) : out.build();
  }

  override value(row: Row): Outcome {
    const contexts = this.#input.value(row);
    return contexts === null
      ? this.run.machine.later(this, this.#fromValue, row, null)
      : this.#fromValue(contexts, row);
  }

  #fromValue(contexts: Value, row: Row): Outcome {
    if (lengthOf(contexts) === 0) return contexts;
    const found = contexts instanceof XNode ? this.#stepper.fromNode(contexts, row) : undefined;
    return found !== undefined
      ? found
      : this.awaitColumn(this.#fromColumn(row.toFrame(), columnOfValue(this.run.snapshot, contexts)));
  }
}
