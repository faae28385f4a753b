/** Sorting and duplicate elimination for the nodes of each row, and the operators that are built on them. */
import { TwigError } from '../../../errors.js';
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { DOCUMENT } from '../../../xml/node-kind.js';
import { typeNameOf } from '../../../xquery/model/item.js';
import { compareDocumentOrder, XNode } from '../../../xquery/model/node.js';
import { ascends, doubles, ints, part } from '../../batches/arrays.js';
import { concatRows } from '../../batches/column-builder.js';
import { allRowsHave, compact, denseColumn, trim, withVector } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemAt, itemsOf, vectorOf } from '../../batches/items.js';
import { concat, take } from '../../batches/vectors.js';

/** Fails unless all items are nodes. Every item of the vector must belong to some row. */
export function requireNodes({ run }: Frame, vector: Vector, code: string, role: string): void {
  if (vector.kind === 'nodes') return;
  for (let i = 0; i < vector.length; i++) {
    const item = itemAt(run.snapshot, vector, i);
    if (!(item instanceof XNode)) throw new TwigError(code, `${role} must be nodes, but one is ${typeNameOf(item)}.`);
  }
}

/** Numbers that order and identify the nodes of a vector: the `pre` of stored ones, and otherwise ranks. */
function orderKeys({ run }: Frame, vector: Vector): Float64Array {
  const keys = doubles(vector.length);
  if (vector.kind === 'nodes') {
    for (let i = 0; i < keys.length; i++) keys[i] = run.snapshot.cursor(vector.paths[i]).pre(vector.ordinals[i]);
    return keys;
  }
  const nodes = itemsOf(run.snapshot, vector, 0, vector.length) as readonly XNode[];
  const sorted = nodes.map((_, i) => i).sort((a, b) => compareDocumentOrder(nodes[a], nodes[b]));
  for (let i = 1; i < sorted.length; i++) {
    keys[sorted[i]] =
      keys[sorted[i - 1]] + (compareDocumentOrder(nodes[sorted[i - 1]], nodes[sorted[i]]) === 0 ? 0 : 1);
  }
  return keys;
}

export function inDocumentOrder(frame: Frame, nodes: Column): Column {
  if (allRowsHave(nodes, 0, 1)) return nodes;
  const column = compact(nodes, frame);
  const { rows, starts, ends, vector } = column;
  const keys = orderKeys(frame, vector);
  const kept = ints(vector.length);
  const offsets = ints(rows + 1);
  let length = 0;
  let changed = false;
  for (let row = 0; row < rows; row++) {
    if (ascends(keys, starts[row], ends[row])) for (let i = starts[row]; i < ends[row]; i++) kept[length++] = i;
    else {
      changed = true;
      const indexes: number[] = [];
      for (let i = starts[row]; i < ends[row]; i++) indexes.push(i);
      indexes.sort((a, b) => keys[a] - keys[b]);
      for (let i = 0; i < indexes.length; i++)
        if (i === 0 || keys[indexes[i]] !== keys[indexes[i - 1]]) kept[length++] = indexes[i];
    }
    offsets[row + 1] = length;
  }
  return changed ? denseColumn(take(vector, part(kept, 0, length)), offsets) : column;
}

export function combineNodes(
  frame: Frame,
  kind: 'union' | 'intersect' | 'except',
  operands: readonly Column[],
): Column {
  const columns = operands.map((operand) => trim(operand, frame));
  for (const { vector } of columns) requireNodes(frame, vector, 'XPTY0004', `The operands of "${kind}"`);
  if (kind === 'union') return inDocumentOrder(frame, concatRows(frame, columns));
  const [left, right] = columns.map((column) => compact(inDocumentOrder(frame, column), frame));
  const keys = orderKeys(frame, concat(frame.run.snapshot, [left.vector, right.vector]));
  const base = left.vector.length;
  const kept = ints(base);
  const offsets = ints(frame.rows + 1);
  let length = 0;
  for (let row = 0; row < frame.rows; row++) {
    const end = base + right.ends[row];
    for (let i = left.starts[row], j = base + right.starts[row]; i < left.ends[row]; i++) {
      while (j < end && keys[j] < keys[i]) j++;
      if ((j < end && keys[j] === keys[i]) === (kind === 'intersect')) kept[length++] = i;
    }
    offsets[row + 1] = length;
  }
  return denseColumn(take(left.vector, part(kept, 0, length)), offsets);
}

export function roots(frame: Frame, contexts: Column): Column {
  const { snapshot } = frame.run;
  const column = trim(contexts, frame);
  const { vector } = column;
  if (vector.kind === 'nodes') {
    const documents = snapshot.cursor(0);
    const ordinals = ints(vector.length);
    for (let i = 0; i < ordinals.length && documents.count > 1; i++) {
      ordinals[i] = documents.seek(snapshot.cursor(vector.paths[i]).pre(vector.ordinals[i]) + 1) - 1;
    }
    return withVector(column, { kind: 'nodes', length: vector.length, paths: ints(vector.length), ordinals });
  }
  requireNodes(frame, vector, 'XPTY0020', 'The context items of a leading "/"');
  const documents = itemsOf(snapshot, vector, 0, vector.length).map((node) => (node as XNode).root());
  if (documents.some(({ kind }) => kind !== DOCUMENT)) {
    throw new TwigError(
      'XPDY0050',
      'A leading "/" needs a document, but the context node is in none. Start the path with "." instead.',
    );
  }
  return withVector(column, vectorOf(snapshot, documents));
}
