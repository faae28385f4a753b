/** Runs queries on a snapshot, and compares the ways to plan them. */
import { TwigError } from '../../errors.js';
import { itemAt } from '../../planner/batches/items.js';
import { Execution } from '../../planner/execution.js';
import { prepareQuery, type PlanOptions } from '../../planner/query.js';
import { REWRITES, STRATEGIES } from '../../planner/rewrites/switches.js';
import { createWriter, type Writer } from '../../reconstruct/output.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Vector } from '../../reconstruct/vector.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { Atomic, stringOf, xsString, type Item } from '../../xquery/model/item.js';

export const SWITCHES = [...REWRITES, ...STRATEGIES];

function drive(execution: Execution): void {
  while (!execution.step());
}

function written(writer: Writer): string {
  drive(new Execution(writer.finish()));
  return Buffer.concat(writer.take()).toString();
}

/** The result in the `xml` format. */
export function print(snapshot: Snapshot, query: string, options: PlanOptions = {}): string {
  const writer = createWriter(snapshot);
  drive(prepareQuery(query, snapshot, options).start(writer));
  return written(writer);
}

export function items(snapshot: Snapshot, query: string, options: PlanOptions = {}): Item[] {
  const found: Item[] = [];
  const sink: ResultSink = {
    // eslint-disable-next-line require-yield
    *write(vector) {
      for (let i = 0; i < vector.length; i++) found.push(itemAt(snapshot, vector, i));
    },
  };
  drive(prepareQuery(query, snapshot, options).start(sink));
  return found;
}

/** Like `print`, but shows what printing hides: the identity of stored nodes and the types of atomic values. */
export function fingerprint(snapshot: Snapshot, query: string, options: PlanOptions = {}): string {
  const writer = createWriter(snapshot);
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
  const sink: ResultSink = { markup: writer.markup, write: (vector) => writer.write(labelled(vector)) };
  drive(prepareQuery(query, snapshot, options).start(sink));
  return written(writer);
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

export interface Verdict {
  readonly canonical: string;
  /** Null if all plans agree. */
  readonly disagreement: string | null;
}

/**
 * Compares the canonical plan with the optimised one, whole and with each of the switches off. Where the canonical plan
 * raises an error the others may skip it, so they need only end properly.
 */
export function comparePlans(
  snapshot: Snapshot,
  query: string,
  options: PlanOptions = {},
  switches: readonly string[] = SWITCHES,
): Verdict {
  const resultOf = (more: PlanOptions): string => {
    try {
      return outcome(() => fingerprint(snapshot, query, { ...options, ...more }));
    } catch (error) {
      throw new Error(`${query} with ${JSON.stringify(more)}`, { cause: error });
    }
  };
  const canonical = resultOf({ optimize: false });
  for (const disable of [[], ...switches.map((name) => [name])]) {
    const result = resultOf({ disable });
    if (result === canonical || isError(canonical)) continue;
    let at = 0;
    while (result[at] === canonical[at]) at++;
    const [ours, theirs] = [result, canonical].map((text) => JSON.stringify(text.substr(Math.max(0, at - 40), 160)));
    return { canonical, disagreement: `${query}\n  without [${disable}]: ${ours}\n  canonical: ${theirs}` };
  }
  return { canonical, disagreement: null };
}
