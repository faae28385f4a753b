/**
 * The first pass over a table's rows. Of a stored row it notes only the path, since the summary then gives the
 * columns: one for each attribute below it, and one for each element without child elements. An element with mixed
 * content is one column too, with its whole text, and below it only attributes get further ones.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { itemAt, storedNodesOf } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES } from '../../xml/node-kind.js';
import type { Item, Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { PathShapes, TEXT_KEY } from '../json/path-shapes.js';
import type { ResultSink } from '../sink.js';
import { PathValues, type Content } from '../values/path-values.js';
import { addToType } from './cell-values.js';
import { fieldsOf, labelOf } from './fields.js';
import { LayoutBuilder, type CellOptions, type FieldSource, type TableLayout } from './layout.js';
import { splitRow, type RowParts, type SplitRow } from './row-parts.js';
import { attributeStep, childStep, type Step } from './step.js';

/** An element path at or below the row, on the way down. */
interface Ancestor {
  readonly step: Step;
  readonly insideMixed: boolean;
}

export class ColumnFinder implements ResultSink {
  readonly #snapshot: Snapshot;
  readonly #options: CellOptions;
  readonly #parts: RowParts | null;
  readonly #values: PathValues;
  readonly #shapes: PathShapes;
  readonly #builder: LayoutBuilder;
  /** By field: the paths whose stored nodes fill it. A stored value has the type of its path. */
  readonly #paths = new Map<number, Set<number>>();

  constructor(snapshot: Snapshot, options: CellOptions = {}, parts: RowParts | null = null) {
    this.#snapshot = snapshot;
    this.#options = options;
    this.#parts = parts;
    this.#values = new PathValues(snapshot);
    this.#shapes = PathShapes.of(snapshot.summary);
    this.#builder = new LayoutBuilder(options, parts);
  }

  /** If not, the layout is known without any. */
  get needsRows(): boolean {
    const parts = this.#parts;
    return !parts || parts.chosen.length === 0 || parts.pivots.length > 0 || this.#options.types === true;
  }

  *write(rows: Vector): Task {
    const { rowPaths } = this.#builder;
    const stored = storedNodesOf(this.#snapshot, rows);
    for (let index = 0; index < rows.length; index++) {
      const known = rowPaths.size;
      if (stored && stored.paths[index] >= 0) this.#addStored(stored.paths[index]);
      else if (this.#parts) this.#addParts(splitRow(itemAt(this.#snapshot, rows, index), this.#parts));
      else this.#addOther(itemAt(this.#snapshot, rows, index));
      if (rowPaths.size > known) yield;
    }
  }

  *layout(): Task<TableLayout> {
    for (const [field, paths] of this.#paths) {
      const { types } = this.#builder.fields[field];
      for (const path of paths) types.join(yield* this.#values.type(path, this.#options.trim));
    }
    return this.#builder.build();
  }

  #isStored(item: Item): item is StoredNode {
    return item instanceof StoredNode && item.snapshot === this.#snapshot;
  }

  #addParts({ own, pivots, named }: SplitRow): void {
    if (own !== undefined && this.#isStored(own)) this.#addStored(own.path);
    else if (own !== undefined) this.#addOther(own);
    named.forEach((items, field) => this.#addItems(field, items, items.length > 1));
    pivots.forEach((entries, pivot) => {
      const filled = new Set<number>();
      for (const { node, key, values } of entries) {
        const field = this.#builder.pivoted(pivot, key);
        const draft = this.#builder.fields[field];
        draft.several ||= values.length > 1 || filled.has(field);
        // The values of all keys lie on one path, whose type says nothing about those of one key.
        if (this.#options.types) for (const value of values) addToType(draft.types, value, this.#options);
        filled.add(field);
        const label = this.#labelBelow(own, node);
        if (label) this.#builder.pivotLabels[pivot].add(label);
      }
    });
  }

  /** The path from a row down to a node. Empty if the node is not below it. */
  #labelBelow(row: Item | undefined, node: Item): string {
    if (!(row instanceof XNode && node instanceof XNode)) return '';
    const keys: string[] = [];
    if (this.#isStored(row) && this.#isStored(node)) {
      const { parent } = this.#snapshot.summary;
      let path = node.path;
      for (; path > row.path; path = parent[path]) keys.push(this.#shapes.key(path));
      return path === row.path ? keys.reverse().join('/') : '';
    }
    let at: XNode | null = node;
    for (; at?.name() && at.order > row.order; at = at.parent()) keys.push(labelOf(at));
    return at?.tree === row.tree && at.order === row.order ? keys.reverse().join('/') : '';
  }

  #addOther(row: Item): void {
    const { fields, repeating } = fieldsOf(row, this.#builder.root);
    for (const step of repeating) step.repeats = true;
    for (const { label, step, items } of fields) {
      this.#addItems(this.#builder.found(label, step), items, !step && items.length > 1);
    }
  }

  #addItems(field: number, items: Sequence, several: boolean): void {
    const draft = this.#builder.fields[field];
    draft.several ||= several;
    if (!this.#options.types) return;
    for (const item of items) {
      if (this.#isStored(item)) this.#addSource(field, item.path);
      else addToType(draft.types, item, this.#options);
    }
  }

  #addSource(field: number, path: number): FieldSource {
    if (this.#options.types) this.#paths.set(field, (this.#paths.get(field) ?? new Set<number>()).add(path));
    return { path, field };
  }

  #addStored(row: number): void {
    const builder = this.#builder;
    if (builder.rowPaths.has(row)) return;
    const { summary } = this.#snapshot;
    const { kind, end, depth, count, holders } = summary;
    const sources: FieldSource[] = [];
    const elements = new Map<Step, number>();
    const addSource = (path: number, step: Step, label = step.label): void =>
      void sources.push(this.#addSource(builder.found(label, step), path));
    const ownLabel = this.#labelOfOwnValue(row);
    if (ownLabel !== null) addSource(row, builder.root, ownLabel);

    const ancestors: Ancestor[] = [{ step: builder.root, insideMixed: false }];
    for (let path = row + 1; path < end[row]; path++) {
      if (kind[path] !== ELEMENT && kind[path] !== ATTRIBUTE) continue;
      const level = depth[path] - depth[row];
      const above = ancestors[level - 1];
      if (kind[path] === ATTRIBUTE) {
        addSource(path, attributeStep(above.step, this.#shapes.key(path), summary.nameOf(path)));
        continue;
      }
      const step = childStep(above.step, this.#shapes.key(path));
      step.repeats ||= count[path] > holders[path];
      elements.set(step, path);
      const content = above.insideMixed ? 'none' : this.#contentOf(path);
      if (content === 'text' || content === 'mixed') addSource(path, step);
      ancestors[level] = { step, insideMixed: above.insideMixed || content === 'mixed' };
    }
    builder.rowPaths.set(row, { sources, elements });
  }

  #contentOf(path: number): Content {
    return this.#options.types ? this.#values.typedContent(path) : this.#values.content(path);
  }

  /** Null if the row has no text of its own. */
  #labelOfOwnValue(row: number): string | null {
    const kind = this.#snapshot.summary.kind[row];
    if (kind > ELEMENT) return kind === ATTRIBUTE ? this.#shapes.key(row) : KIND_NAMES[kind];
    const content = this.#contentOf(row);
    if (content === 'text') return this.#shapes.key(row);
    return content === 'mixed' ? TEXT_KEY : null;
  }
}
