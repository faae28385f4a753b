/** Runs parts of exchanges for another thread or machine, and gathers their results as plain data. */
import type { PartOutput } from '../../../reconstruct/sink.js';
import { now } from '../../../vectors/clock.js';
import { constantColumn, trim } from '../../../vectors/column.js';
import { Execution } from '../../../vectors/execution.js';
import { Frame } from '../../../vectors/frame.js';
import { NotPortable, type PortableColumn, Porter } from '../../../vectors/portable.js';
import { finished } from '../../../vectors/task.js';
import type { ExchangePlan } from '../../physical/plan.js';
import { bytesOf } from '../holding/tuple-buffer.js';
import type { Printer } from '../printer.js';
import type { Run } from '../run.js';
import type { Assignment, PartOutcome, Stretch } from '../crew.js';
import { type BatchConsumer, type Producer, runPart } from './exchange.js';

export class PartRunner {
  readonly #frame: Frame;
  readonly #porter: Porter;

  /** `printer` is the one that the operators of `produce` print through. */
  constructor(
    private readonly run: Run,
    private readonly plan: ExchangePlan,
    private readonly assignment: Assignment,
    private readonly produce: Producer,
    private readonly printer: Printer,
  ) {
    this.#porter = new Porter(run.snapshot);
    this.#frame = new Frame(run, 1, run);
    for (const [variable, value] of assignment.bindings) {
      this.#frame.bind(variable, constantColumn(this.#porter.unpack(value), 1));
    }
  }

  /**
   * `output` is for an assignment that prints. After a refusal, its operators may have stopped anywhere, so it must not be
   * used again.
   */
  runPart(stretch: Stretch, output: PartOutput | null): PartOutcome {
    const { run, printer } = this;
    const started = now();
    const batches: PortableColumn[][] = [];
    let held = 0;
    const bytes = (): number => held + (output?.bytes() ?? 0);
    const keep: BatchConsumer = (columns) => {
      const trimmed = columns.map((column) => trim(column, run.top));
      for (const { vector, rows } of trimmed) held += bytesOf(vector) + 8 * rows;
      batches.push(trimmed.map((column) => this.#porter.packColumn(column)));
      return finished(false);
    };
    if (output) printer.redirect(output.sink, this.assignment.printsWithin!.length);
    const consume: BatchConsumer = output ? ([{ vector }]) => printer.write(vector) : keep;

    try {
      const execution = new Execution(
        runPart(run, this.plan, stretch, true, () => this.produce(this.#frame, consume, true)),
      );
      for (let done = false; !done;) {
        done = execution.step();
        if (bytes() > this.assignment.mostBytes) return { kind: 'too-large' };
      }
      return {
        kind: 'done',
        batches,
        bytes: bytes(),
        printed: output?.finish() ?? null,
        milliseconds: now() - started,
      };
    } catch (error) {
      return { kind: error instanceof NotPortable ? 'not-portable' : 'failed' };
    }
  }

  close(): void {
    this.run.close();
  }
}
