/** `count` and `exists`. For a single tuple they need only the size of a set, or consume a stream, and `exists` stops early. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import { xsInteger } from '../../../xquery/model/item.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { doubles } from '../../batches/arrays.js';
import { singleColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { vectorOf } from '../../batches/items.js';
import { numberVector } from '../../batches/vectors.js';
import { sizeOfSet } from '../../structure/node-set.js';
import { nonEmptyRows } from '../conditions.js';
import { evaluate, evaluateAll } from '../evaluate.js';
import { evaluateNodes, isPath, isSet } from '../paths/path.js';
import { finished, stream } from '../stream.js';
import { countJoin } from '../tuples/join.js';
import { rangeAt } from './range.js';
import { thresholds } from '../../thresholds.js';

function startsAtNodes(plan: Plan): boolean {
  return plan.kind === 'filter' ? startsAtNodes(plan.inputs[0]) : isPath(plan);
}

function* countOne(plan: Plan, frame: Frame): Task<number> {
  if (startsAtNodes(plan)) {
    const nodes = yield* evaluateNodes(plan, frame);
    return isSet(nodes) ? sizeOfSet(nodes) : nodes.ends[0] - nodes.starts[0];
  }
  let total = 0;
  yield* stream(plan, frame, (items) => {
    total += items.length;
    return finished(false);
  });
  return total;
}

export function* count(plan: Plan, frame: Frame): Task<Column> {
  const { rows, run } = frame;
  if (plan.kind === 'range') {
    const [from, to] = yield* evaluateAll(plan.inputs, frame);
    const lengths = Array.from({ length: rows }, (_, row) => xsInteger(rangeAt(frame, from, to, row).length));
    return singleColumn(vectorOf(run.snapshot, lengths));
  }
  let counts = plan.kind === 'join' ? yield* countJoin(plan, frame) : null;
  if (!counts) {
    counts = doubles(rows);
    if (rows === 1 || (rows <= thresholds.rowsCountedAsSets && plan.kind === 'step' && plan.axis === 'descendant')) {
      for (let row = 0; row < rows; row++) counts[row] = yield* countOne(plan, frame.row(row));
    } else {
      const { starts, ends } = yield* evaluate(plan, frame);
      for (let row = 0; row < rows; row++) counts[row] = ends[row] - starts[row];
    }
  }
  return singleColumn(numberVector('integers', counts));
}

function firstOnAxis(step: PlanOf<'step'>): Plan {
  const first: Plan = { kind: 'positions', at: step.at, inputs: [], range: { first: 1, last: 1, fromEnd: false } };
  return { ...step, order: 'any', inputs: [step.inputs[0], first] };
}

export function* existence(exists: Plan, frame: Frame): Task<Uint8Array> {
  const [plan] = exists.inputs;
  const counts = plan.kind === 'join' ? yield* countJoin(plan, frame) : null;
  if (counts) return Uint8Array.from(counts, (each) => (each > 0 ? 1 : 0));
  const stops = frame.run.switches.has('early-aggregates');
  if (frame.rows > 1 || plan.kind === 'variable') {
    const first =
      stops && plan.kind === 'step' && plan.inputs.length === 1
        ? frame.run.top.cache(exists, () => firstOnAxis(plan))
        : plan;
    return nonEmptyRows(yield* evaluate(first, frame));
  }
  const early = stops && plan.kind !== 'step';
  return Uint8Array.of(
    (early ? yield* stream(plan, frame, () => finished(true)) : (yield* countOne(plan, frame)) > 0) ? 1 : 0,
  );
}
