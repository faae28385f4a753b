/** Sorting and duplicate elimination for the nodes of each row, and the operators that are built on them. */
import { TwigError } from '../../../errors.js';
import type { Snapshot } from '../../../store/read/snapshot.js';
import { ascends, bytes, doubles, indexesOf, ints, part } from '../../../basics/typed-arrays.js';
import { concatRows, mergeBranches } from '../../../vectors/column-builder.js';
import {
  allRowsHave,
  compact,
  denseColumn,
  isConstant,
  keepMarked,
  pickRows,
  totalLength,
  trim,
  withVector,
} from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt, itemsOf, positionsOf, vectorOf } from '../../../vectors/items.js';
import { concat, take } from '../../../vectors/reshape.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { DOCUMENT } from '../../../xml/node-kind.js';
import { typeNameOf } from '../../../xquery/model/item.js';
import { compareDocumentOrder, XNode } from '../../../xquery/model/node.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import type { Row } from '../rows/row.js';
import { NOTHING, type Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { ColumnOperator } from '../values/strict.js';

/** Fails unless all items are nodes. Every item of the vector must belong to some row. */
export function requireNodes({ snapshot }: Run, vector: Vector, code: string, role: string): void {
  if (vector.kind === 'nodes') return;
  for (let i = 0; i < vector.length; i++) {
    const item = itemAt(snapshot, vector, i);
    if (!(item instanceof XNode)) throw new TwigError(code, `${role} must be nodes, but one is ${typeNameOf(item)}.`);
  }
}

/** Numbers that order and identify the nodes of a vector: their own within one tree, and otherwise ranks. */
function orderKeys(snapshot: Snapshot, vector: Vector): Float64Array {
  if (vector.kind === 'nodes') return positionsOf(snapshot, vector);
  const nodes = itemsOf(snapshot, vector, 0, vector.length) as readonly XNode[];
  if (nodes.every(({ tree }) => tree === nodes[0].tree)) return Float64Array.from(nodes, ({ order }) => order);
  const keys = doubles(vector.length);
  const sorted = nodes.map((_, i) => i).sort((a, b) => compareDocumentOrder(nodes[a], nodes[b]));
  for (let i = 1; i < sorted.length; i++) {
    keys[sorted[i]] = keys[sorted[i - 1]] + Number(compareDocumentOrder(nodes[sorted[i - 1]], nodes[sorted[i]]) !== 0);
  }
  return keys;
}

/** Each row in document order, without duplicates. */
export function sortNodes(frame: Frame, nodes: Column): Column {
  if (allRowsHave(nodes, 0, 1)) return nodes;
  const column = compact(nodes, frame);
  const { rows, starts, ends, vector } = column;
  const keys = orderKeys(frame.workspace.snapshot, vector);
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

/** An operator that has nothing to do for one node. */
abstract class NodesOperator<Plan extends Physical> extends ColumnOperator<Plan> {
  protected override onValues(values: readonly Value[], row: Row): Value {
    return values[0] instanceof XNode || values[0] === NOTHING ? values[0] : super.onValues(values, row);
  }
}

export class RequireNodesOperator extends NodesOperator<PhysicalOf<'require-nodes'>> {
  protected onColumns(frame: Frame, [input]: readonly Column[]): Column {
    const column = trim(input, frame);
    requireNodes(this.run, column.vector, 'XPTY0019', 'The items on the left of "/"');
    return column;
  }
}

/** A row of nodes is sorted, and a row of other items is left as it is. */
export class DocumentOrderOperator extends NodesOperator<PhysicalOf<'document-order'>> {
  protected onColumns(frame: Frame, [column]: readonly Column[]): Column {
    const { vector, rows, starts, ends } = column;
    if (vector.kind !== 'items') return vector.kind === 'nodes' ? sortNodes(frame, column) : column;
    const ofNodes = bytes(rows);
    for (let row = 0; row < rows; row++) {
      const isNode = ends[row] > starts[row] && vector.values[starts[row]] instanceof XNode;
      ofNodes[row] = Number(isNode);
      for (let i = starts[row]; i < ends[row]; i++) {
        if (vector.values[i] instanceof XNode === isNode) continue;
        throw new TwigError(
          'XPTY0018',
          'The last step of a path gave both nodes and other items. Use "!" in place of "/".',
        );
      }
    }
    const [others, nodes] = [indexesOf(ofNodes, 0), indexesOf(ofNodes, 1)];
    if (nodes.length === 0) return column;
    const sorted = { rows: nodes, column: sortNodes(frame, pickRows(column, nodes)) };
    return mergeBranches(
      frame,
      others.length === 0 ? [sorted] : [sorted, { rows: others, column: pickRows(column, others) }],
    );
  }
}

/** `union`, `intersect` and `except`. */
export class CombineOperator extends ColumnOperator<PhysicalOf<'combine'>> {
  /** A long operand that all rows share is looked up in a table. */
  readonly #shared = new WeakMap<Vector, Set<string | number>>();

  protected onColumns(frame: Frame, operands: readonly Column[]): Column {
    const { operator } = this.plan;
    const columns = operands.map((operand) => trim(operand, frame));
    for (const { vector } of columns) {
      if (!this.#shared.has(vector)) requireNodes(this.run, vector, 'XPTY0004', `The operands of "${operator}"`);
    }
    if (operator === 'union') return sortNodes(frame, concatRows(frame, columns));
    const swaps = operator === 'intersect' && totalLength(columns[0]) > totalLength(columns[1]);
    const [own, other] = swaps ? columns.reverse() : columns;
    const left = compact(sortNodes(frame, own), frame);
    const isShared = isConstant(other) && other.vector.length > thresholds.longRow;
    const found = isShared ? this.#foundInTable(left.vector, other.vector) : foundInSameRow(frame, left, other);
    return keepMarked(left, operator === 'intersect' ? found : found.map((mark) => mark ^ 1));
  }

  #foundInTable(nodes: Vector, others: Vector): Uint8Array {
    if (!this.#shared.has(others)) this.#shared.set(others, new Set(this.#identities(others)));
    const table = this.#shared.get(others)!;
    return Uint8Array.from(this.#identities(nodes), (identity) => Number(table.has(identity)));
  }

  #identities(nodes: Vector): Iterable<string | number> {
    const { snapshot } = this.run;
    if (nodes.kind === 'nodes') return positionsOf(snapshot, nodes);
    const all = itemsOf(snapshot, nodes, 0, nodes.length) as readonly XNode[];
    return all.map(({ tree, order }) => (tree === snapshot.tree ? order : `${tree} ${order}`));
  }
}

/** Marks the nodes of a dense, sorted column that the same row of another has too. */
function foundInSameRow(frame: Frame, left: Column, others: Column): Uint8Array {
  const { snapshot } = frame.workspace;
  const right = compact(sortNodes(frame, others), frame);
  const keys = orderKeys(snapshot, concat(snapshot, [left.vector, right.vector]));
  const base = left.vector.length;
  const found = bytes(base);
  for (let row = 0; row < left.rows; row++) {
    const end = base + right.ends[row];
    for (let i = left.starts[row], j = base + right.starts[row]; i < left.ends[row]; i++) {
      while (j < end && keys[j] < keys[i]) j++;
      if (j < end && keys[j] === keys[i]) found[i] = 1;
    }
  }
  return found;
}

/** A leading `/`. */
export class RootOperator extends ColumnOperator<PhysicalOf<'root'>> {
  protected onColumns(frame: Frame, [contexts]: readonly Column[]): Column {
    const { snapshot } = this.run;
    const column = trim(contexts, frame);
    const { vector } = column;
    if (vector.kind === 'nodes') {
      const documents = snapshot.ids(0);
      const ordinals = ints(vector.length);
      if (documents.count > 1)
        positionsOf(snapshot, vector).forEach((pre, i) => (ordinals[i] = documents.seek(pre + 1) - 1));
      return withVector(column, { kind: 'nodes', length: vector.length, paths: ints(vector.length), ordinals });
    }
    requireNodes(this.run, vector, 'XPTY0020', 'The context items of a leading "/"');
    const documents = itemsOf(snapshot, vector, 0, vector.length).map((node) => (node as XNode).root());
    if (documents.some(({ kind }) => kind !== DOCUMENT)) {
      throw new TwigError(
        'XPDY0050',
        'A leading "/" needs a document, but the context node is in none. Start the path with "." instead.',
      );
    }
    return withVector(column, vectorOf(snapshot, documents));
  }
}
