import type { Task } from '../vectors/task.js';
import type { Vector } from '../vectors/vector.js';
import type { QName } from '../xml/handler.js';
import type { NamespaceBinding } from '../xquery/model/node.js';
import type { Tally } from './tally.js';

/** Receives a query's result in order, a batch at a time. */
export interface ResultSink {
  write(items: Vector): Task;
  /** Present if the sink prints XML. Only then is it given element and mixed vectors. */
  readonly markup?: MarkupSink;
  /** Present if it can take the next items already printed. */
  append?(printed: Printed): Task;
}

/** Some items, as a writer of the same kind has printed them after `beginPart`. */
export interface Printed extends Readonly<Tally> {
  readonly chunks: readonly Uint8Array[];
}

/** Prints the items of one part, as they would stand in the whole output. */
export interface PartOutput {
  readonly sink: ResultSink;
  /** So far. */
  bytes(): number;
  finish(): Printed;
}

/** A constructed element around the items of a part, whose namespaces they inherit. */
export interface Enclosing {
  readonly name: QName;
  readonly bindings: readonly NamespaceBinding[];
}

/** Prints constructed elements piece by piece. Calls nest. */
export interface MarkupSink {
  /** Starts an element, as an item of the result or inside the open one. It inherits the namespaces that it lacks. */
  open(name: QName, namespaces: readonly NamespaceBinding[]): void;
  /** Only right after `open`, or after another attribute. */
  attribute(name: QName, value: string): void;
  text(value: string): void;
  /** Content as in `ElementVector`. With `afterAtomic`, a space goes before it if it begins with an atomic value. */
  content(items: Vector, afterAtomic: boolean): Task;
  close(): void;
  /** Whether a chunk has filled since the last call. Then the caller should pause. */
  takeDue(): boolean;
}
