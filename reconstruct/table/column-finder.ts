/**
 * The first pass over a table's rows. Of a stored row it notes only the path, since the summary then gives the
 * columns: one for each attribute below it, and one for each element without child elements. An element with mixed
 * content is one column too, with its whole text, and below it only attributes get further ones.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemAt, storedNodesOf } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES, TEXT } from '../../xml/node-kind.js';
import type { Item } from '../../xquery/model/item.js';
import { PathReaders } from '../gather/path-reader.js';
import { PathShapes, TEXT_KEY } from '../json/path-shapes.js';
import type { ResultSink } from '../sink.js';
import { fieldsOf } from './fields.js';
import { LayoutBuilder, type ColumnSource, type RowPaths, type TableLayout } from './layout.js';
import { childStep, type Step } from './step.js';

/** `none` has attributes and nothing else. An element with nothing at all counts as `text`. */
type Content = 'none' | 'text' | 'elements' | 'mixed';

/** An element path at or below the row, on the way down. */
interface Ancestor {
  readonly step: Step;
  readonly insideMixed: boolean;
}

export class ColumnFinder implements ResultSink {
  readonly #snapshot: Snapshot;
  readonly #readers: PathReaders;
  readonly #shapes: PathShapes;
  readonly #builder = new LayoutBuilder();
  readonly #contents = new Map<number, Content>();

  constructor(snapshot: Snapshot) {
    this.#snapshot = snapshot;
    this.#readers = new PathReaders(snapshot);
    this.#shapes = PathShapes.of(snapshot.summary);
  }

  *write(rows: Vector): Task {
    const { rowPaths } = this.#builder;
    const stored = storedNodesOf(this.#snapshot, rows);
    for (let index = 0; index < rows.length; index++) {
      const path = stored ? stored.paths[index] : -1;
      if (path < 0) {
        this.#addFields(itemAt(this.#snapshot, rows, index));
      } else if (!rowPaths.has(path)) {
        rowPaths.set(path, this.#addPaths(path));
        yield;
      }
    }
  }

  layout(): TableLayout {
    return this.#builder.build();
  }

  #addFields(row: Item): void {
    const { fields, repeating } = fieldsOf(row, this.#builder.root);
    for (const step of repeating) step.repeats = true;
    for (const { label, step, items } of fields) {
      if (step) this.#builder.columnAt(step);
      else this.#builder.column(label, items.length > 1);
    }
  }

  #addPaths(row: number): RowPaths {
    const { kind, end, depth, count, holders } = this.#snapshot.summary;
    const sources: ColumnSource[] = [];
    const elements = new Map<Step, number>();
    const ownLabel = this.#labelOfOwnValue(row);
    if (ownLabel !== null) sources.push({ path: row, column: this.#builder.column(ownLabel) });

    const ancestors: Ancestor[] = [{ step: this.#builder.root, insideMixed: false }];
    for (let path = row + 1; path < end[row]; path++) {
      if (kind[path] !== ELEMENT && kind[path] !== ATTRIBUTE) continue;
      const level = depth[path] - depth[row];
      const above = ancestors[level - 1];
      const step = childStep(above.step, this.#shapes.key(path));
      if (kind[path] === ATTRIBUTE) {
        sources.push({ path, column: this.#builder.columnAt(step) });
        continue;
      }
      step.repeats ||= count[path] > holders[path];
      elements.set(step, path);
      const content = above.insideMixed ? 'none' : this.#contentOf(path);
      if (content === 'text' || content === 'mixed') sources.push({ path, column: this.#builder.columnAt(step) });
      ancestors[level] = { step, insideMixed: above.insideMixed || content === 'mixed' };
    }
    return { sources, elements };
  }

  /** Null if the row has no text of its own. */
  #labelOfOwnValue(row: number): string | null {
    const kind = this.#snapshot.summary.kind[row];
    if (kind > ELEMENT) return kind === ATTRIBUTE ? this.#shapes.key(row) : KIND_NAMES[kind];
    const content = this.#contentOf(row);
    if (content === 'text') return this.#shapes.key(row);
    return content === 'mixed' ? TEXT_KEY : null;
  }

  #contentOf(path: number): Content {
    let content = this.#contents.get(path);
    if (!content) this.#contents.set(path, (content = this.#findContent(path)));
    return content;
  }

  /** The summary cannot tell indentation from text, so that takes a look at the values. */
  #findContent(path: number): Content {
    const { kind, end, count } = this.#snapshot.summary;
    const { hasElements, object } = this.#shapes.shape(path);
    let text = path + 1;
    while (text < end[path] && kind[text] !== TEXT) text = end[text];
    const hasText = text < end[path];
    if (hasElements) return hasText && !this.#readers.of(text).isBlank(0, count[text]) ? 'mixed' : 'elements';
    return hasText || !object ? 'text' : 'none';
  }
}
