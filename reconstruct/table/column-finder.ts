/**
 * The first pass over a table's rows. Of a stored row it notes only the path, since the summary then gives the
 * columns: one for each attribute below it, and one for each element without child elements. An element with mixed
 * content is one column too, with its whole text, and below it only attributes get further ones.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES, TEXT } from '../../xml/node-kind.js';
import { PathReaders } from '../gather/path-reader.js';
import { PathShapes, TEXT_KEY } from '../json/path-shapes.js';
import type { ResultSink, Task } from '../sink.js';
import { itemAt, storedNodesOf } from '../vector-items.js';
import type { Vector } from '../vector.js';
import { fieldsOf } from './fields.js';
import { LayoutBuilder, type ColumnSource, type TableLayout } from './layout.js';

/** `none` has attributes and nothing else. An element with nothing at all counts as `text`. */
type Content = 'none' | 'text' | 'elements' | 'mixed';

/** A path below the row, on the way down. */
interface Step {
  /** Ends with a slash, except for the row itself, where it is empty. */
  readonly prefix: string;
  readonly repeats: boolean;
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
    const { sources } = this.#builder;
    const stored = storedNodesOf(this.#snapshot, rows);
    for (let index = 0; index < rows.length; index++) {
      const path = stored ? stored.paths[index] : -1;
      if (path < 0) {
        const fields = fieldsOf(itemAt(this.#snapshot, rows, index));
        for (const [label, values] of fields) this.#builder.column(label, values.length > 1);
      } else if (!sources.has(path)) {
        sources.set(path, this.#sourcesOf(path));
        yield;
      }
    }
  }

  layout(): TableLayout {
    return this.#builder.build();
  }

  #sourcesOf(row: number): ColumnSource[] {
    const { kind, end, depth, count, holders } = this.#snapshot.summary;
    const sources: ColumnSource[] = [];
    const add = (path: number, label: string, repeats: boolean): void => {
      sources.push({ path, column: this.#builder.column(label, repeats) });
    };
    if (kind[row] > ELEMENT) add(row, kind[row] === ATTRIBUTE ? this.#shapes.key(row) : KIND_NAMES[kind[row]], false);
    else if (this.#contentOf(row) === 'text') add(row, this.#shapes.key(row), false);
    else if (this.#contentOf(row) === 'mixed') add(row, TEXT_KEY, false);

    const steps: Step[] = [{ prefix: '', repeats: false, insideMixed: false }];
    for (let path = row + 1; path < end[row]; path++) {
      if (kind[path] !== ELEMENT && kind[path] !== ATTRIBUTE) continue;
      const level = depth[path] - depth[row];
      const above = steps[level - 1];
      const label = above.prefix + this.#shapes.key(path);
      const repeats = above.repeats || count[path] > holders[path];
      if (kind[path] === ATTRIBUTE) {
        add(path, label, repeats);
        continue;
      }
      const content = above.insideMixed ? 'none' : this.#contentOf(path);
      if (content === 'text' || content === 'mixed') add(path, label, repeats);
      steps[level] = { prefix: `${label}/`, repeats, insideMixed: above.insideMixed || content === 'mixed' };
    }
    return sources;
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
