/** Calls of declared functions. Row by row, a call in tail position takes no room, so there is no limit to those. */
import { TwigError } from '../../../errors.js';
import { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { evaluateAll, Operator, type Consumer, type FunctionOperator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import { Row } from '../rows/row.js';
import type { Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { evaluateRows } from './row-by-row.js';

const DEEPEST_RECURSION = 50_000;

/** The depth of a call that is made at `depth`, from the place `at`. */
export function depthOfCall(run: Run, depth: number, name: string, at: number): number {
  if (depth < DEEPEST_RECURSION) return depth + 1;
  run.at = at;
  throw new TwigError(
    'XPDY0130',
    `Calls of ${name}() are nested more than ${DEEPEST_RECURSION} deep. Does its recursion end?`,
  );
}

export class UserCallOperator extends Operator<PhysicalOf<'user-call'>> {
  readonly #args = this.plan.args.map((arg) => this.builder.build(arg));
  #function: FunctionOperator | null = null;

  get #callee(): FunctionOperator {
    return (this.#function ??= this.builder.declaredFunction(this.plan.index));
  }

  #deeper(depth: number): number {
    return depthOfCall(this.run, depth, this.#callee.name, this.plan.at);
  }

  /** A frame with the same rows, in which only the parameters are bound. */
  *#frameOfCall(frame: Frame, depth: number): Task<Frame> {
    const inner = new Frame(this.run, frame.rows, frame.batch);
    inner.depth = depth;
    const args = yield* evaluateAll(this.#args, frame);
    this.#callee.parameters.forEach((parameter, i) => inner.bind(parameter, args[i]));
    return inner;
  }

  *evaluate(frame: Frame): Task<Column> {
    const inner = yield* this.#frameOfCall(frame, this.#deeper(frame.depth));
    const { body, slots } = this.#callee;
    if (this.run.clock.charge(frame.rows)) yield;
    if (!this.plan.rowByRow) return (yield body.evaluate(inner)) as Column;
    return yield* evaluateRows(inner, this.run, slots, (row) => body.value(row));
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    if (!this.plan.printed || !this.builder.printer) return yield* super.stream(frame, consume);
    const inner = yield* this.#frameOfCall(frame, this.#deeper(frame.depth));
    const { body, slots } = this.#callee;
    if (!this.plan.rowByRow) return (yield body.stream(inner, consume)) as boolean;
    yield* evaluateRows(inner, this.run, slots, (row) => body.emit(row));
    return false;
  }

  override value(row: Row): Outcome {
    return this.#passFrom(0, row, this.#rowOfCall(row), false);
  }

  override emit(row: Row): Outcome {
    return this.plan.printed ? this.#passFrom(0, row, this.#rowOfCall(row), true) : super.emit(row);
  }

  #rowOfCall({ depth }: Row): Row {
    return new Row(this.#callee.slots, this.plan.tail ? depth : this.#deeper(depth), this.run.top, 0);
  }

  #passFrom(index: number, row: Row, inner: Row, prints: boolean): Outcome {
    const { machine, clock } = this.run;
    for (; index < this.#args.length; index++) {
      const value = this.#args[index].value(row);
      if (value === null) return machine.later(this, this.#resume, index, { row, inner, prints });
      inner.values[index] = value;
    }
    const pauses = clock.charge(0);
    if (pauses || machine.nativeCalls >= thresholds.nativeCalls) return this.#defer(inner, prints, pauses);
    machine.nativeCalls++;
    const value = this.#enter(inner, prints);
    machine.nativeCalls--;
    return value;
  }

  #resume(value: Value, index: number, { row, inner, prints }: { row: Row; inner: Row; prints: boolean }): Outcome {
    inner.values[index] = value;
    return this.#passFrom(index + 1, row, inner, prints);
  }

  #enter(inner: Row, prints: boolean): Outcome {
    const { body } = this.#callee;
    return prints ? body.emit(inner) : body.value(inner);
  }

  #defer(inner: Row, prints: boolean, pauses: boolean): null {
    return this.run.machine.defer(() => this.#enter(inner, prints), pauses);
  }
}
