/** `a ! b`, and `a / b` where `b` is no axis step. */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { XNode } from '../../../xquery/model/node.js';
import { Facts, NODES } from '../../algebra/facts.js';
import { NO_VARIABLE, type PlanOf } from '../../algebra/plan.js';
import { ColumnBuilder, mergeBranches } from '../../batches/column-builder.js';
import { compact, gatherRows, rowOf, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { Loop } from '../../batches/loop.js';
import { bytes, indexesOf } from '../../batches/arrays.js';
import { evaluate } from '../evaluate.js';
import { streamVector, type Consumer } from '../stream.js';
import { inDocumentOrder, requireNodes } from './document-order.js';
import { bindFocus, streamFocus } from './filter.js';

const NOTHING_KNOWN = new Facts(null);

function checkContexts(plan: PlanOf<'map'>, frame: Frame, items: Vector): void {
  if (plan.path) requireNodes(frame, items, 'XPTY0019', 'The items on the left of "/"');
}

export function* evaluateMap(plan: PlanOf<'map'>, frame: Frame): Task<Column> {
  const focus = plan.inputs[1] as PlanOf<'focus'>;
  const out = new ColumnBuilder(frame);
  yield* new Loop().overItems(frame, yield* evaluate(plan.inputs[0], frame), function* (iteration) {
    checkContexts(plan, frame, iteration.items);
    out.append(iteration.frame, yield* evaluate(focus.inputs[0], bindFocus(focus, iteration)));
    return false;
  });
  return plan.path ? orderNodes(frame, out.build()) : out.build();
}

/** A row of nodes is sorted, and a row of other items is left as it is. */
function orderNodes(frame: Frame, column: Column): Column {
  const { vector, rows, starts, ends } = column;
  if (vector.kind !== 'items') return vector.kind === 'nodes' ? inDocumentOrder(frame, column) : column;
  const ofNodes = bytes(rows);
  for (let row = 0; row < rows; row++) {
    ofNodes[row] = vector.values[starts[row]] instanceof XNode && ends[row] > starts[row] ? 1 : 0;
    for (let i = starts[row]; i < ends[row]; i++) {
      if (vector.values[i] instanceof XNode === (ofNodes[row] === 1)) continue;
      throw new TwigError(
        'XPTY0018',
        'The last step of a path gave both nodes and other items. Use "!" in place of "/".',
      );
    }
  }
  const [others, nodes] = [indexesOf(ofNodes, 0), indexesOf(ofNodes, 1)];
  if (nodes.length === 0) return column;
  const sorted = { rows: nodes, column: inDocumentOrder(frame, trim(gatherRows(column, nodes), frame)) };
  return mergeBranches(
    frame,
    others.length === 0 ? [sorted] : [sorted, { rows: others, column: gatherRows(column, others) }],
  );
}

export function* streamMap(plan: PlanOf<'map'>, frame: Frame, consume: Consumer): Task<boolean> {
  const focus = plan.inputs[1] as PlanOf<'focus'>;
  if (focus.size !== NO_VARIABLE || (plan.path && NOTHING_KNOWN.yields(focus) & NODES)) {
    return yield* streamVector(rowOf(yield* evaluate(plan, frame), 0), frame, consume);
  }
  return yield* streamFocus(plan.inputs[0], focus, frame, function* (inner, items) {
    checkContexts(plan, frame, items);
    return yield* streamVector(compact(yield* evaluate(focus.inputs[0], inner), inner).vector, frame, consume);
  });
}
