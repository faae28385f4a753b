/** The columns of a table, and where the nodes of each row path find their values. */
import { pushAll } from '../../basics/arrays.js';
import { TwigError } from '../../errors.js';
import { STRING_TYPE, TypeFinder, type ValueType } from '../values/value-type.js';
import type { RowParts } from './row-parts.js';
import { newStep, repeatingSteps, type Step } from './step.js';

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;

/** How a node becomes the value of a cell. */
export interface CellOptions {
  /** Columns get types, and `xsi:nil` is null. */
  readonly types?: boolean;
  readonly trim?: boolean;
  /** With `xml`, mixed content keeps its markup. */
  readonly mixed?: 'text' | 'xml';
}

/** The nodes of `path` in a row's subtree fill `field`. */
export interface FieldSource {
  readonly path: number;
  readonly field: number;
}

/** Where the stored rows of one path have their values and their elements. */
export interface RowPaths {
  readonly sources: readonly FieldSource[];
  /** The path of each element below the row. */
  readonly elements: ReadonlyMap<Step, number>;
}

/** A field whose cells have slots. */
export interface SlottedField {
  readonly field: number;
  /** The repeating elements on the way to its values, outermost first. */
  readonly levels: readonly Step[];
}

export interface TableColumn {
  readonly name: string;
  /** A row is read into fields, in the order in which they were met. Not each becomes a column. */
  readonly field: number;
  /** How deep its lists are nested. 0 if no row is known to have several values. */
  readonly depth: number;
  /** `string` unless types were asked for. */
  readonly type: ValueType;
}

export interface TableLayout {
  readonly columns: readonly TableColumn[];
  readonly options: CellOptions;
  readonly parts: RowParts | null;
  readonly fieldCount: number;
  /** The field of each label, which is a path relative to the row. The named columns have the first fields. */
  readonly found: ReadonlyMap<string, number>;
  /** For each pivot, the field of each key. */
  readonly pivoted: readonly ReadonlyMap<string, number>[];
  /** For each pivot, the labels of the found fields that have made way for it. */
  readonly replaced: readonly (readonly string[])[];
  /** By the path of a stored row. */
  readonly rowPaths: ReadonlyMap<number, RowPaths>;
  /** The step of the row itself. */
  readonly root: Step;
  readonly slotted: readonly SlottedField[];
}

/** The layout of one column alone. Of a stored row, it reads no other column's nodes. */
export function narrowLayout(layout: TableLayout, column: TableColumn): TableLayout {
  const fillsColumn = ({ field }: { readonly field: number }): boolean => field === column.field;
  const rowPaths = new Map<number, RowPaths>();
  for (const [row, { sources, elements }] of layout.rowPaths) {
    rowPaths.set(row, { sources: sources.filter(fillsColumn), elements });
  }
  return { ...layout, columns: [column], rowPaths, slotted: layout.slotted.filter(fillsColumn) };
}

interface FieldDraft {
  /** Where a found field's nodes are. The root for the row's own value. */
  step?: Step;
  several: boolean;
  readonly types: TypeFinder;
}

type NamedField = readonly [name: string, field: number];

export class LayoutBuilder {
  readonly root = newStep();
  readonly rowPaths = new Map<number, RowPaths>();
  readonly fields: FieldDraft[] = [];
  /** For each pivot, the labels of the nodes that it has turned into columns. */
  readonly pivotLabels: Set<string>[];
  readonly #found = new Map<string, number>();
  readonly #pivoted: Map<string, number>[];

  constructor(
    private readonly options: CellOptions,
    private readonly parts: RowParts | null,
  ) {
    const { chosen = [], pivots = [], added = [] } = parts ?? {};
    while (this.fields.length < chosen.length + added.length) this.#newField();
    this.#pivoted = pivots.map(() => new Map());
    this.pivotLabels = pivots.map((step) => new Set([step]));
  }

  /** Finds or adds the field of a label. */
  found(label: string, step?: Step): number {
    const field = this.#fieldIn(this.#found, label);
    this.fields[field].step ??= step;
    if (step?.parent) this.fields[field].step = step;
    return field;
  }

  pivoted(pivot: number, key: string): number {
    return this.#fieldIn(this.#pivoted[pivot], key);
  }

  #fieldIn(known: Map<string, number>, label: string): number {
    let field = known.get(label);
    if (field === undefined) known.set(label, (field = this.#newField()));
    return field;
  }

  #newField(): number {
    if (this.fields.length === MOST_COLUMNS) {
      throw new TwigError(
        'LIMIT_EXCEEDED',
        `These rows have over ${MOST_COLUMNS} different fields. Choose the columns, or select smaller rows.`,
      );
    }
    return this.fields.push({ several: false, types: new TypeFinder() }) - 1;
  }

  build(): TableLayout {
    const { options, parts, rowPaths, root } = this;
    const slotted: SlottedField[] = [];
    const columns = this.#inOrder().map(([name, field]) => {
      const { step, several, types } = this.fields[field];
      const levels = step ? repeatingSteps(step) : [];
      if (levels.length > 0) slotted.push({ field, levels });
      const type = types.type.name === null ? STRING_TYPE : types.type;
      return { name, field, depth: levels.length || Number(several), type };
    });
    const names = new Set<string>();
    const twice = columns.find(({ name }) => names.has(name) || !names.add(name));
    if (twice) {
      throw new TwigError('INVALID_ARGUMENT', `Two columns are named "${twice.name}". Give each a name of its own.`);
    }
    const fieldCount = this.fields.length;
    const replaced = this.pivotLabels.map((labels) =>
      [...this.#found].flatMap(([label, field]) => (liesWithin(this.fields[field].step, labels) ? label : [])),
    );
    return {
      columns,
      options,
      parts,
      replaced,
      fieldCount,
      found: this.#found,
      pivoted: this.#pivoted,
      rowPaths,
      root,
      slotted,
    };
  }

  /** The keys of a pivot stand where the first column of its step would. */
  #inOrder(): NamedField[] {
    const { chosen = [], pivots = [], added = [] } = this.parts ?? {};
    const places: (NamedField | number)[] = chosen.map((name, field) => [name, field]);
    const valueSteps = new Set(this.fields.map(({ step }) => step));
    for (const [label, field] of this.#found) {
      const { step } = this.fields[field];
      const pivot = this.pivotLabels.findIndex((labels) => liesWithin(step, labels));
      if (pivot >= 0) places.push(pivot);
      // The null in its element's column says it all.
      else if (!(this.options.types && step?.isNil && valueSteps.has(step.parent!)))
        places.push([this.#nameOf(label), field]);
    }
    pushAll(places, pivots.keys());
    pushAll(
      places,
      added.map((name, at): NamedField => [name, chosen.length + at]),
    );

    const taken = new Set(places.flatMap((place) => (typeof place === 'number' ? [] : place[0])));
    const pivotColumns = (pivot: number): NamedField[] =>
      Array.from(this.#pivoted[pivot], ([key, field]) => {
        let name = key || pivots[pivot];
        while (taken.has(name)) name = `${pivots[pivot]}/${name}`;
        taken.add(name);
        return [name, field];
      });
    return [...new Set(places)].flatMap((place) => (typeof place === 'number' ? pivotColumns(place) : [place]));
  }

  /** A spreadsheet takes a cell that starts with `@` for a formula, so the row's own attributes go without it. */
  #nameOf(label: string): string {
    if (!label.startsWith('@')) return label;
    return this.#found.has(label.slice(1)) ? `./${label}` : label.slice(1);
  }
}

function liesWithin(step: Step | null | undefined, labels: ReadonlySet<string>): boolean {
  for (; step?.parent; step = step.parent) if (labels.has(step.label)) return true;
  return false;
}
