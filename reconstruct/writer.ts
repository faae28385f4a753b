import type { Task } from '../vectors/task.js';
import type { Vector } from '../vectors/vector.js';
import { ByteOutput } from './bytes/byte-output.js';
import type { Enclosing, Printed, ResultSink } from './sink.js';

/** A sink that prints. Its tasks pause whenever a chunk has filled, and their driver should then `take` it. */
export interface Writer extends ResultSink {
  /** Completes the output. */
  finish(): Task;
  /** Hands over the chunks that are ready. They end on character boundaries, and the caller may keep them. */
  take(): Buffer[];
  /** The bytes written so far. */
  readonly length: number;
  append(printed: Printed): Task;
  /** Call first, in a writer that prints only a stretch of another's items. It leaves out what precedes the first. */
  beginPart(within: readonly Enclosing[]): void;
  /** In the place of `finish`: all the bytes of the part. */
  endPart(): Buffer[];
}

/**
 * Prints the items of one vector. It pauses without a generator, which would cost more than a small item does: `print`
 * returns false, and goes on where it stopped when it is next called, which must be with the same arguments.
 */
export abstract class VectorPrinter {
  protected readonly output: ByteOutput;
  /** The item to go on with after a pause, or -1. */
  #next = -1;
  #begun = false;

  constructor(output: ByteOutput) {
    this.output = output;
  }

  print(from: number, to: number): boolean {
    let begun = this.#begun;
    for (let index = this.#next < 0 ? from : this.#next; index < to; begun = false) {
      if (!begun) {
        if (this.output.due) return this.#pause(index, false);
        this.begin(index);
      }
      if (!this.item(index, to)) return this.#pause(index, true);
      if (++index < to) index = this.run(index, to);
    }
    this.#next = -1;
    this.#begun = false;
    return true;
  }

  #pause(index: number, begun: boolean): false {
    this.#next = index;
    this.#begun = begun;
    return false;
  }

  /** A printer that has a faster way with the items after the first prints some here, and returns the next. */
  protected run(from: number, _to: number): number {
    return from;
  }

  /** Writes what precedes an item. It is called once for each. */
  protected abstract begin(index: number): void;
  /** Prints an item, and pauses as `print` does. The items after it and before `limit` follow. */
  protected abstract item(index: number, limit: number): boolean;
}

export abstract class ChunkedWriter implements Writer {
  protected readonly output = new ByteOutput();

  *write(items: Vector): Task {
    const printer = this.printerOf(items);
    while (!printer.print(0, items.length)) {
      this.output.due = false;
      yield;
    }
  }

  // eslint-disable-next-line require-yield -- no format has enough left at its end to pause for
  *finish(): Task {
    this.writeEnd();
    this.output.end();
  }

  take(): Buffer[] {
    return this.output.take();
  }

  get length(): number {
    return this.output.length;
  }

  *append({ chunks }: Printed): Task {
    this.beginAppended();
    this.output.addChunks(chunks);
    yield;
  }

  endPart(): Buffer[] {
    this.output.end();
    return this.take();
  }

  abstract beginPart(within: readonly Enclosing[]): void;

  /** Writes what precedes the first of some items that are printed already. */
  protected abstract beginAppended(): void;

  protected abstract printerOf(items: Vector): VectorPrinter;

  protected writeEnd(): void {}
}
