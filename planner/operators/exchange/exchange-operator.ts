/** An exchange of items, and the cut that confines a node set to the part that is running. */
import { constantColumn, rowOf, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { concat } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { NodeSet } from '../../joins/node-set.js';
import { intersectRuns, oneRun } from '../../joins/runs.js';
import type { PhysicalOf, SetPlanOf } from '../../physical/plan.js';
import { SeenValues } from '../aggregates/distinct.js';
import { type Builder, type Consumer, StreamingOperator } from '../operator.js';
import { valuesToFold } from '../values/folds.js';
import { type BatchConsumer, Exchange } from './exchange.js';

export class ExchangeOperator extends StreamingOperator<PhysicalOf<'exchange'>> {
  readonly #input = this.builder.build(this.plan.input);

  /** One part's result, reduced as far as the operator above allows. */
  readonly produce = (frame: Frame, consume: BatchConsumer, travels: boolean): Task<boolean> => {
    const { run } = this;
    const input = this.#input;
    const pass = (items: Vector): Task<boolean> =>
      items.length > 0 ? consume([singleColumn(items)]) : finished(false);
    switch (this.plan.gives) {
      case 'items':
      case 'output':
      case 'counts':
        return input.stream(frame, pass);
      case 'values':
        return input.stream(frame, (items) => pass(rowOf(valuesToFold(run, frame, constantColumn(items, 1)), 0)));
      case 'distinct values': {
        if (!travels) return input.stream(frame, pass);
        const seen = new SeenValues(run);
        return input.stream(frame, (items) => {
          seen.isFull ||= run.memory.fillsChunk(seen.bytes);
          return pass(seen.news(frame, items));
        });
      }
    }
  };

  #exchange(frame: Frame, prints: boolean, consume: Consumer): Task<boolean> {
    const { output } = this.builder;
    const printer = prints && output.takesParts(this.plan.givesContent) ? output : null;
    return new Exchange(this.run, this.plan.cut, frame, this.produce, printer).stream(([{ vector }]) =>
      consume(vector),
    );
  }

  override stream(frame: Frame, consume: Consumer): Task<boolean> {
    return this.#exchange(frame, this.plan.gives === 'output', consume);
  }

  *evaluate(frame: Frame): Task<Column> {
    const parts: Vector[] = [];
    let length = 0;
    // Its value is the same for all rows, or it would not have been cut.
    yield* this.#exchange(frame.row(0), false, (items) => {
      this.run.top.admit((length += items.length));
      parts.push(items);
      return finished(false);
    });
    return constantColumn(concat(this.run.snapshot, parts), frame.rows);
  }
}

/** The input is the same for all parts, so it is evaluated once. */
export function cutSet({ exchange, input }: SetPlanOf<'cut'>, builder: Builder): (frame: Frame) => Task<NodeSet> {
  const { snapshot, parts } = builder.run;
  const operator = builder.buildSet(input);
  let whole: NodeSet | undefined;
  return function* (frame) {
    const { from, to } = parts.get(exchange)!;
    return (whole ??= yield* operator.set(frame)).map((path, runs) => {
      const ids = snapshot.ids(path);
      return intersectRuns(runs, oneRun(ids.seek(from), to === Infinity ? ids.count : ids.seek(to)));
    });
  };
}
