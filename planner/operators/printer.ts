/** The top of every plan: passes the result to the sink, up to a limit. XMLize streams large constructors through it. */
import type { MarkupSink, ResultSink, Task } from '../../reconstruct/sink.js';
import type { Vector } from '../../reconstruct/vector.js';
import type { Plan, PlanOf } from '../algebra/plan.js';
import type { Frame } from '../batches/frame.js';
import { slice } from '../batches/vectors.js';
import type { Run } from '../run.js';
import { startTags } from './construct.js';
import { stream } from './stream.js';

export class Printer {
  #remaining: number;
  #depth = 0;
  /** Whether the next content goes on with the same enclosed expression as the last. */
  #continues = false;

  constructor(
    private readonly run: Run,
    private readonly sink: ResultSink,
    limit: number,
  ) {
    this.#remaining = limit;
    if (sink.markup) run.printer = this;
  }

  *print(plan: Plan): Task {
    if (this.#remaining > 0) yield* stream(plan, this.run.top, (items) => this.#write(items));
  }

  *#write(items: Vector): Task<boolean> {
    const taken = slice(items, 0, Math.min(items.length, this.#remaining));
    yield* this.sink.write(taken);
    return (this.#remaining -= taken.length) === 0;
  }

  /** Prints one element as its content arrives. Returns true if the limit is reached. */
  *element(plan: PlanOf<'element'>, frame: Frame): Task<boolean> {
    const markup = this.sink.markup!;
    markup.open(yield* startTags(plan, frame));
    this.#depth++;
    for (const part of plan.inputs) {
      this.#continues = false;
      if (part.kind !== 'attribute') yield* stream(part, frame, (items) => this.#content(markup, items));
    }
    markup.close();
    this.#continues = false;
    return --this.#depth === 0 && --this.#remaining === 0;
  }

  *#content(markup: MarkupSink, items: Vector): Task<boolean> {
    yield* markup.content(items, this.#continues);
    this.#continues = true;
    return false;
  }
}
