/** The columns of a table, and where the nodes of each row path find their values. */
import { TwigError } from '../../errors.js';

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;

/** The nodes of `path` in a row's subtree fill `column`. */
export interface ColumnSource {
  readonly path: number;
  readonly column: number;
}

export interface TableLayout {
  readonly names: readonly string[];
  /** By column: some row may have several values. */
  readonly repeats: readonly boolean[];
  /** The column of each label, which is a path relative to the row. */
  readonly columns: ReadonlyMap<string, number>;
  /** By the path of a stored row. */
  readonly sources: ReadonlyMap<number, readonly ColumnSource[]>;
}

/** Columns that the user chose. Each row is then an array, with a member for each name. */
export function namedLayout(names: readonly string[]): TableLayout {
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated !== undefined) {
    throw new TwigError('INVALID_ARGUMENT', `Two columns are named "${repeated}". Give each a name of its own.`);
  }
  return {
    names,
    repeats: names.map(() => false),
    columns: new Map(names.map((_, at) => [memberLabel(at), at])),
    sources: new Map(),
  };
}

/** The label of an array's member. */
export function memberLabel(index: number): string {
  return String(index + 1);
}

export class LayoutBuilder {
  readonly sources = new Map<number, ColumnSource[]>();
  readonly #columns = new Map<string, number>();
  readonly #repeats: boolean[] = [];

  /** Finds or adds the column of a label. */
  column(label: string, repeats: boolean): number {
    let column = this.#columns.get(label);
    if (column === undefined) {
      if (this.#columns.size === MOST_COLUMNS) {
        throw new TwigError(
          'LIMIT_EXCEEDED',
          `These rows have over ${MOST_COLUMNS} different fields. Choose the columns, or select smaller rows.`,
        );
      }
      this.#columns.set(label, (column = this.#columns.size));
    }
    this.#repeats[column] ||= repeats;
    return column;
  }

  build(): TableLayout {
    const names = [...this.#columns.keys()].map((label) => this.#nameOf(label));
    return { names, repeats: this.#repeats, columns: this.#columns, sources: this.sources };
  }

  /** A spreadsheet takes a cell that starts with `@` for a formula, so the row's own attributes go without it. */
  #nameOf(label: string): string {
    if (!label.startsWith('@')) return label;
    return this.#columns.has(label.slice(1)) ? `./${label}` : label.slice(1);
  }
}
