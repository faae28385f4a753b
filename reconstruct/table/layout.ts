/** The columns of a table, and where the nodes of each row path find their values. */
import { TwigError } from '../../errors.js';
import { newStep, repeatingSteps, type Step } from './step.js';

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;

/** The nodes of `path` in a row's subtree fill `column`. */
export interface ColumnSource {
  readonly path: number;
  readonly column: number;
}

/** Where the stored rows of one path have their values and their elements. */
export interface RowPaths {
  readonly sources: readonly ColumnSource[];
  /** The path of each element below the row. */
  readonly elements: ReadonlyMap<Step, number>;
}

/** A column whose cells have slots. */
export interface SlottedColumn {
  readonly column: number;
  /** The repeating elements on the way to its values, outermost first. */
  readonly levels: readonly Step[];
}

export interface TableLayout {
  readonly names: readonly string[];
  /** By column: some row may have several values. */
  readonly repeats: readonly boolean[];
  /** The column of each label, which is a path relative to the row. */
  readonly columns: ReadonlyMap<string, number>;
  /** By the path of a stored row. */
  readonly rowPaths: ReadonlyMap<number, RowPaths>;
  /** The step of the row itself. */
  readonly root: Step;
  readonly slotted: readonly SlottedColumn[];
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
    rowPaths: new Map(),
    root: newStep(),
    slotted: [],
  };
}

/** The label of an array's member. */
export function memberLabel(index: number): string {
  return String(index + 1);
}

export class LayoutBuilder {
  readonly root = newStep();
  readonly rowPaths = new Map<number, RowPaths>();
  readonly #columns = new Map<string, number>();
  readonly #steps = new Map<number, Step>();
  readonly #sequences = new Set<number>();

  /** Finds or adds the column of the nodes at a step. */
  columnAt(step: Step): number {
    const column = this.column(step.label);
    this.#steps.set(column, step);
    return column;
  }

  /** Finds or adds the column of a label. `several` says that a map or an array has several items for it. */
  column(label: string, several = false): number {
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
    if (several) this.#sequences.add(column);
    return column;
  }

  build(): TableLayout {
    const names = [...this.#columns.keys()].map((label) => this.#nameOf(label));
    const slotted = [...this.#steps]
      .map(([column, step]) => ({ column, levels: repeatingSteps(step) }))
      .filter(({ levels }) => levels.length > 0);
    const repeats = names.map((_, column) => this.#sequences.has(column));
    for (const { column } of slotted) repeats[column] = true;
    return { names, repeats, columns: this.#columns, rowPaths: this.rowPaths, root: this.root, slotted };
  }

  /** A spreadsheet takes a cell that starts with `@` for a formula, so the row's own attributes go without it. */
  #nameOf(label: string): string {
    if (!label.startsWith('@')) return label;
    return this.#columns.has(label.slice(1)) ? `./${label}` : label.slice(1);
  }
}
