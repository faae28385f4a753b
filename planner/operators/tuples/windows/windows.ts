/**
 * Window clauses (XQuery 3.1, section 3.12.4). For a single tuple the input is a stream, of which only the items from
 * the start of the open window are held.
 */
import { ints } from '../../../../basics/typed-arrays.js';
import { rowOf } from '../../../../vectors/column.js';
import type { Frame } from '../../../../vectors/frame.js';
import { Loop } from '../../../../vectors/loop.js';
import type { Task } from '../../../../vectors/task.js';
import { thresholds } from '../../../../vectors/thresholds.js';
import type { Vector } from '../../../../vectors/vector.js';
import type { WindowEdge, ClauseOf } from '../../../algebra/plan.js';
import type { Physical, PhysicalClause } from '../../../physical/plan.js';
import type { Operator } from '../../operator.js';
import type { Run } from '../../run.js';
import type { TupleConsumer } from '../stage.js';
import { ItemSearch, NOT_FOUND, PairSearch, type EdgeSearch, type EdgeTest } from './edge-search.js';
import { HeldItems } from './held-items.js';

type WindowClause = ClauseOf<'window', Physical> & PhysicalClause;

/** `operands` are the source and the conditions. */
export function windows(
  run: Run,
  clause: WindowClause,
  operands: readonly Operator[],
  next: TupleConsumer,
): TupleConsumer {
  const [source] = operands;
  return function* (frame) {
    const inputs = frame.rows > 1 ? yield* source.evaluate(frame) : null;
    for (let row = 0; row < frame.rows; row++) {
      const scan = new WindowScan(run, clause, operands, frame.row(row), next);
      if (inputs) scan.items.add(rowOf(inputs, row));
      else if (yield* source.stream(frame, (batch) => scan.take(batch))) return true;
      if (yield* scan.finish()) return true;
    }
    return false;
  };
}

function* testInto(truths: Uint8Array, from: number, test: Task<Uint8Array>): Task<boolean> {
  truths.set(yield* test, from);
  return false;
}

/** The windows of one tuple. Its tasks return true if the consumer wants no more. */
class WindowScan {
  readonly items: HeldItems;
  readonly #loop: Loop;
  readonly #starts: EdgeSearch;
  readonly #ends: EdgeSearch | null;
  /** The first item of the open window. */
  #start = NOT_FOUND;
  /** Where the search goes on: for the end of the open window, or else for a start. */
  #cursor = 0;
  /** The windows that have not been passed on yet. */
  #firsts: number[] = [];
  #lasts: number[] = [];

  constructor(
    private readonly run: Run,
    private readonly clause: WindowClause,
    [, startCondition, endCondition]: readonly Operator[],
    private readonly tuple: Frame,
    private readonly next: TupleConsumer,
  ) {
    this.items = new HeldItems(run);
    this.#loop = new Loop(run.clock);
    this.#starts = new ItemSearch(run, this.#testOf(clause.start, startCondition));
    const endTest = clause.end && this.#testOf(clause.end, endCondition);
    this.#ends =
      endTest && (clause.endSeesStart ? new PairSearch(run, endTest, clause.sliding) : new ItemSearch(run, endTest));
  }

  *take(batch: Vector): Task<boolean> {
    // An update copies the open window. Waiting for as many new items keeps a long one linear.
    const open = this.#start === NOT_FOUND ? 0 : this.items.known - this.#start;
    return this.items.add(batch) >= open && (yield* this.#advance());
  }

  finish(): Task<boolean> {
    this.items.isComplete = true;
    return this.#advance();
  }

  *#advance(): Task<boolean> {
    const { items } = this;
    const { sliding, onlyEnd } = this.clause;
    this.run.at = this.clause.at;
    items.update(this.#start === NOT_FOUND ? this.#cursor : this.#start);
    const { known } = items;
    for (;;) {
      if (this.#start === NOT_FOUND) {
        this.#start = yield* this.#starts.find(this.#cursor, known, NOT_FOUND);
        if (this.#start === NOT_FOUND) break;
        this.#cursor = this.#ends ? this.#start : this.#start + 1;
      }
      // With no condition for its end, a window ends before the next start.
      const found = yield* (this.#ends ?? this.#starts).find(this.#cursor, known, this.#start);
      if (found === NOT_FOUND && !items.isComplete) break;
      const last = found === NOT_FOUND ? known - 1 : found - (this.#ends ? 0 : 1);
      if (found !== NOT_FOUND || !onlyEnd) this.#lasts[this.#firsts.push(this.#start) - 1] = last;
      this.#cursor = (sliding ? this.#start : last) + 1;
      this.#start = NOT_FOUND;
      if (this.#firsts.length === thresholds.batchRows && (yield* this.#passOn())) return true;
    }
    this.#cursor = Math.max(this.#cursor, known);
    return yield* this.#passOn();
  }

  #passOn(): Task<boolean> {
    const { variable, start, end } = this.clause;
    const [firsts, lasts] = [this.#firsts, this.#lasts];
    [this.#firsts, this.#lasts] = [[], []];
    return this.#loop.batches(firsts.length, (from, to, batch) => {
      const frame = this.tuple.extend(ints(to - from), batch);
      const [first, last] = [firsts.slice(from, to), lasts.slice(from, to)];
      frame.bind(variable, this.items.column(first, last));
      this.items.bindEdge(frame, start.variables, first);
      if (end) this.items.bindEdge(frame, end.variables, last);
      return this.next(frame);
    });
  }

  #testOf({ variables }: WindowEdge<Physical>, condition: Operator): EdgeTest {
    const loop = new Loop(this.run.clock);
    return (items, starts) => this.#test(loop, variables, condition, items, starts);
  }

  *#test(
    loop: Loop,
    variables: readonly number[],
    condition: Operator,
    items: readonly number[],
    starts: readonly number[],
  ): Task<Uint8Array> {
    const truths = new Uint8Array(items.length);
    yield* loop.batches(items.length, (from, to, batch) => {
      const frame = this.tuple.extend(ints(to - from), batch);
      this.items.bindEdge(frame, variables, items.slice(from, to));
      if (starts.length > 0) this.items.bindEdge(frame, this.clause.start.variables, starts.slice(from, to));
      return testInto(truths, from, condition.test(frame));
    });
    return truths;
  }
}
