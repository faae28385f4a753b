/** Runs queries on a snapshot. Tests of answers reach the planner through this file alone. */
import { TwigError } from '../../errors.js';
import { itemAt } from '../../vectors/items.js';
import { Execution } from '../../vectors/execution.js';
import { prepareQuery, type PlanDescription, type PlanOptions } from '../../planner/query.js';
import { REWRITES, STRATEGIES } from '../../planner/algebra/switches.js';
import { createWriter, type OutputOptions } from '../../reconstruct/output.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Vector } from '../../vectors/vector.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { Atomic, stringOf, xsString, type Item } from '../../xquery/model/item.js';
import { useTinyThresholds } from '../support/thresholds.js';
import { countingSink } from '../../reconstruct/counting-sink.js';
import type { OutputMaker } from '../../reconstruct/output-recipe.js';
import { newTally } from '../../reconstruct/tally.js';
import { InlineCrew } from './inline-crew.js';

export { REWRITES };
export const SWITCHES = [...REWRITES, ...STRATEGIES];

export interface RunOptions extends PlanOptions {
  /** Shrinks every threshold and batch size, so that small inputs are treated like large ones. */
  readonly tiny?: boolean;
  /** After this many milliseconds the query fails with `TIMEOUT`. */
  readonly patience?: number;
  /** For `print`. */
  readonly output?: OutputOptions;
}

function drive(execution: Execution, patience = Infinity): void {
  const deadline = performance.now() + patience;
  while (!execution.step()) {
    if (performance.now() > deadline) {
      execution.circumstances?.close();
      throw new TwigError('TIMEOUT', 'The query does not end.');
    }
  }
}

function withThresholds<Result>({ tiny }: RunOptions, run: () => Result): Result {
  if (!tiny) return run();
  useTinyThresholds(true);
  try {
    return run();
  } finally {
    useTinyThresholds(false);
  }
}

/** With tiny thresholds, parts of the query go to a crew. */
function printed(snapshot: Snapshot, query: string, options: RunOptions, makeOutput: OutputMaker): string {
  return withThresholds(options, () => {
    const planOptions = { now: Date.now(), ...options };
    const { writer, sink } = makeOutput(newTally());
    const crew = options.tiny ? new InlineCrew(snapshot, query, planOptions, makeOutput) : null;
    drive(prepareQuery(query, snapshot, planOptions).start(sink, crew), options.patience);
    drive(new Execution(writer.finish()));
    return Buffer.concat(writer.take()).toString();
  });
}

/** The names of the rewrites that change the query's plan. */
export function rewritesOf(snapshot: Snapshot, query: string, options: RunOptions = {}): readonly string[] {
  return prepareQuery(query, snapshot, options).rewrites;
}

/** The result in the `xml` format. */
export function print(snapshot: Snapshot, query: string, options: RunOptions = {}): string {
  return printed(snapshot, query, options, (tally) => {
    const writer = createWriter(snapshot, options.output);
    return { writer, sink: countingSink(writer, tally) };
  });
}

/** The plan, with `analyze` after a run. */
export function describePlan(snapshot: Snapshot, query: string, options: RunOptions = {}): PlanDescription {
  return withThresholds(options, () => {
    const prepared = prepareQuery(query, snapshot, options);
    if (options.analyze) drive(prepared.start(createWriter(snapshot)));
    return prepared.describe();
  });
}

export function items(snapshot: Snapshot, query: string, options: RunOptions = {}): Item[] {
  const found: Item[] = [];
  const sink: ResultSink = {
    // eslint-disable-next-line require-yield
    *write(vector) {
      for (let i = 0; i < vector.length; i++) found.push(itemAt(snapshot, vector, i));
    },
  };
  withThresholds(options, () => drive(prepareQuery(query, snapshot, options).start(sink), options.patience));
  return found;
}

/** Like `print`, but shows what printing hides: the identity of stored nodes and the types of atomic values. */
export function fingerprint(snapshot: Snapshot, query: string, options: RunOptions = {}): string {
  const labelled = (vector: Vector): Vector => {
    if (vector.kind === 'elements') return vector;
    if (vector.kind === 'mixed') return { ...vector, parts: vector.parts.map(labelled) };
    const values = Array.from({ length: vector.length }, (_, i) => {
      const item = itemAt(snapshot, vector, i);
      if (item instanceof StoredNode) return xsString(`#${item.order}`);
      return item instanceof Atomic ? xsString(`${item.type.name}(${stringOf(item)})`) : item;
    });
    return { kind: 'items', length: values.length, values };
  };
  return printed(snapshot, query, options, (tally) => {
    const writer = createWriter(snapshot);
    const sink = countingSink(writer, tally);
    return { writer, sink: { ...sink, write: (vector) => sink.write(labelled(vector)) } };
  });
}

/** The text that `run` gives, or `error CODE`. Anything but a `TwigError` is a fault, and is thrown on. */
export function outcome(run: () => string): string {
  try {
    return run();
  } catch (error) {
    if (error instanceof TwigError) return `error ${error.code}`;
    throw error;
  }
}

export function isError(result: string): boolean {
  return /^error [A-Z_\d]+$/.test(result);
}
