/** The operators that give a node set for one tuple, and the merge that reads such a set in document order. */
import { maxOf } from '../../../basics/arrays.js';
import type { Snapshot } from '../../../store/read/snapshot.js';
import { bytes, doubles, ints } from '../../../basics/typed-arrays.js';
import { constantColumn, denseColumn, rowOf, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { storedNodesOf } from '../../../vectors/items.js';
import { concat } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import {
  intersectSets,
  NO_NODES,
  NodeSet,
  NodeSetBuilder,
  setOfVector,
  subtractSets,
  uniteSets,
} from '../../joins/node-set.js';
import { intersectRuns, oneRun, sizeOfRuns, type Runs } from '../../joins/runs.js';
import { stepSet } from '../../joins/set-axes.js';
import { SetReader } from '../../joins/set-reader.js';
import { targetsOf } from '../../joins/view.js';
import type { PhysicalOf, SetPlan, SetPlanOf } from '../../physical/plan.js';
import { assertOneRow, Operator, type Builder, type Consumer, type SetOperator } from '../operator.js';
import { AxisStepper } from '../paths/axis-step.js';
import type { Run } from '../run.js';
import { overSet } from './set-loop.js';
import { cutSet } from '../exchange/exchange-operator.js';

type PartConsumer = (part: NodeSet) => Task<boolean>;

export function createSetOperator(plan: SetPlan, builder: Builder): SetOperator {
  const { run } = builder;
  switch (plan.kind) {
    case 'documents':
      return whole(() => finished(new NodeSet().add(0, oneRun(0, run.summary.count[0]))));
    case 'to-set':
      return toSet(builder.build(plan.input), run);
    case 'set-step': {
      const targets = targetsOf(run.summary, plan.step.axis, plan.step.paths);
      return mapped(builder.buildSet(plan.input), plan.keepsOrder, (_, contexts) =>
        stepSet(run, contexts, plan.step, targets),
      );
    }
    case 'cut':
      return whole(cutSet(plan, builder));
    case 'gather':
      return gathered(builder.build(plan.input), run);
    case 'step-from-each':
      return stepFromEach(plan, builder);
    case 'select':
      return selection(plan, builder);
    case 'set-combine': {
      const operands = plan.operands.map((operand) => builder.buildSet(operand));
      const combine = { union: uniteSets, intersect: intersectSets, except: subtractSets }[plan.operator];
      return whole(function* (frame) {
        let set = yield* operands[0].set(frame);
        for (const operand of operands.slice(1)) set = combine(set, yield* operand.set(frame));
        return set;
      });
    }
  }
}

/** An operator whose only part is its whole set. */
function whole(set: SetOperator['set']): SetOperator {
  return {
    set,
    *parts(frame, consume) {
      return yield* consume(yield* set(frame));
    },
  };
}

/** With `byParts`, the function may be applied to each part of the input by itself. */
function mapped(
  input: SetOperator,
  byParts: boolean,
  apply: (frame: Frame, set: NodeSet) => Task<NodeSet>,
): SetOperator {
  // A path may have thousands of steps, so each input goes on the execution's own stack.
  const set = function* (frame: Frame): Task<NodeSet> {
    const contexts = (yield input.set(frame)) as NodeSet;
    return contexts.isEmpty ? contexts : yield* apply(frame, contexts);
  };
  if (!byParts) return whole(set);
  const parts = function* (frame: Frame, consume: PartConsumer): Task<boolean> {
    const onPart = function* (contexts: NodeSet): Task<boolean> {
      return !contexts.isEmpty && ((yield consume(yield* apply(frame, contexts))) as boolean);
    };
    return (yield input.parts(frame, onPart)) as boolean;
  };
  return { set, parts };
}

function toSet(input: Operator, { snapshot }: Run): SetOperator {
  let last: { items: Vector; set: NodeSet } | null = null;
  return whole(function* (frame) {
    const items = rowOf(yield* input.evaluate(frame), 0);
    if (last?.items !== items)
      last = { items, set: items.length === 0 ? NO_NODES : setOfVector(storedNodesOf(snapshot, items)!) };
    return last.set;
  });
}

function gathered(input: Operator, { snapshot }: Run): SetOperator {
  return whole(function* (frame) {
    const found = new NodeSetBuilder();
    yield* input.stream(frame, (nodes) => {
      found.add(storedNodesOf(snapshot, nodes)!);
      return finished(false);
    });
    return found.build();
  });
}

function stepFromEach(plan: SetPlanOf<'step-from-each'>, builder: Builder): SetOperator {
  const { snapshot } = builder.run;
  const stepper = new AxisStepper(plan, plan.step, builder);
  // A sideways join wants contexts that lie close together.
  const ordered = plan.step.method === 'SidewaysJoin';
  return mapped(builder.buildSet(plan.input), plan.keepsOrder, function* (frame, contexts) {
    const found = new NodeSetBuilder();
    yield* overSet(frame, contexts, ordered, function* (inner, nodes) {
      const { vector } = trim(yield* stepper.fromEach(inner, nodes), inner);
      if (vector.length > 0) found.add(storedNodesOf(snapshot, vector)!);
    });
    return found.build();
  });
}

/** As a stream, it filters ever larger stretches of its input, so that a reader who stops early leaves the rest unread. */
function selection(plan: SetPlanOf<'select'>, builder: Builder): SetOperator {
  const { snapshot } = builder.run;
  const input = builder.buildSet(plan.input);
  const selector = builder.buildSelector(plan.selector);
  const first = plan.early ? thresholds.firstBatchRows : thresholds.firstSelection;
  const inStretches: SetOperator = {
    set: (frame) => input.set(frame),
    parts: (frame, consume) =>
      input.parts(frame, function* (set) {
        for (const stretch of stretchesOfSet(snapshot, set, first)) if (yield* consume(stretch)) return true;
        return false;
      }),
  };
  return mapped(inStretches, true, (frame, set) => selector.select(frame, set));
}

/** Cuts a set in document order. The cuts are at nodes of its largest path, and each part is some times the last. */
function* stretchesOfSet(snapshot: Snapshot, set: NodeSet, first: number): Generator<NodeSet> {
  for (let size = Math.max(first, 4 * set.paths.length); set.countNodes() > 2 * size; size *= thresholds.searchGrowth) {
    const sizes = set.runs.map(sizeOfRuns);
    const largest = sizes.indexOf(maxOf(sizes));
    const ordinal = nthOfRuns(set.runs[largest], Math.ceil((sizes[largest] * size) / set.countNodes()));
    if (ordinal < 0) break;
    const cut = snapshot.ids(set.paths[largest]).pre(ordinal);
    const before = set.map((path, runs) => intersectRuns(runs, oneRun(0, snapshot.ids(path).seek(cut))));
    yield before;
    set = subtractSets(set, before);
  }
  yield set;
}

/** The ordinal of the node with this index, or -1. */
function nthOfRuns(runs: Runs, index: number): number {
  for (let i = 0; i < runs.length; index -= runs[i + 1] - runs[i], i += 2)
    if (runs[i] + index < runs[i + 1]) return runs[i] + index;
  return -1;
}

export class MergeOperator extends Operator<PhysicalOf<'merge'>> {
  readonly #set = this.builder.buildSet(this.plan.set);

  *evaluate(frame: Frame): Task<Column> {
    const { snapshot } = this.run;
    const rows = this.plan.set.kind === 'documents' ? 1 : frame.rows;
    const vectors: Vector[] = [];
    const offsets = ints(rows + 1);
    for (let row = 0; row < rows; row++) {
      const reader = new SetReader(snapshot, yield* this.#set.set(frame.row(row)));
      this.run.at = this.plan.at;
      (rows === 1 ? this.run.top : frame).admit((offsets[row + 1] = offsets[row] + reader.remaining));
      vectors.push(reader.next());
    }
    return rows === 1 ? constantColumn(vectors[0], frame.rows) : denseColumn(concat(snapshot, vectors), offsets);
  }

  override *count(frame: Frame): Task<Float64Array> {
    const counts = doubles(frame.rows);
    for (let row = 0; row < frame.rows; row++) counts[row] = (yield* this.#set.set(frame.row(row))).countNodes();
    return counts;
  }

  override *exists(frame: Frame): Task<Uint8Array> {
    const found = bytes(frame.rows);
    for (let row = 0; row < frame.rows; row++)
      found[row] = Number(yield* this.#set.parts(frame.row(row), (part) => finished(!part.isEmpty)));
    return found;
  }

  override stream(frame: Frame, consume: Consumer): Task<boolean> {
    assertOneRow(frame);
    const { snapshot, clock } = this.run;
    let size = thresholds.firstBatchRows;
    return this.#set.parts(frame, function* (part) {
      for (const reader = new SetReader(snapshot, part); reader.remaining > 0; size = thresholds.batchRows) {
        const nodes = reader.next(size);
        if (yield* consume(nodes)) return true;
        if (clock.charge(nodes.length)) yield;
      }
      return false;
    });
  }
}
