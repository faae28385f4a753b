/** The linked tables: names, types and keys for what `mapping.ts` has found. */
import { PathValues } from '../../reconstruct/values/path-values.js';
import { joinTypes, NO_TYPE, STRING_TYPE } from '../../reconstruct/values/value-type.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Task } from '../../vectors/task.js';
import {
  inBatches,
  integerColumn,
  PARENT_TABLE,
  stringColumn,
  type Column,
  type Relation,
  type Row,
} from '../relation.js';
import { mapToTables, type Field, type RowPath } from './mapping.js';
import { Names } from './names.js';
import { readRows } from './rows.js';

/**
 * A row of PostgreSQL has 8,160 bytes, and a value takes up to 28 of them however long it is.
 * Further fields go into a table that continues the first.
 */
const MOST_FIELDS = 250;

const KEY_NAMES = ['_id', '_parent', '_document', PARENT_TABLE, '_path'];

/** `lowerCase` folds the names as PostgreSQL folds those without quotes. */
export function* linkedRelations(snapshot: Snapshot, lowerCase: boolean): Task<Relation[]> {
  const { summary } = snapshot;
  const tables = yield* mapToTables(snapshot);
  const tableNames = new Names(lowerCase);
  const nameOf = new Map(Array.from(tables, ([name, { element }]) => [name, tableNames.take(element)]));
  const tableAbove = ({ above }: RowPath): string | null => (above === 0 ? null : nameOf.get(summary.name[above])!);

  const relations: Relation[] = [];
  for (const [id, { element, rowPaths, fields: byKey }] of tables) {
    const name = nameOf.get(id)!;
    const rowCount = rowPaths.reduce((sum, { path }) => sum + summary.count[path], 0);
    const fields = [...byKey.values()];
    const columnNames = new Names(lowerCase, KEY_NAMES);
    const columns: Column[] = [];
    for (const field of fields) {
      const wish = field.label === '.' ? element : field.label.replaceAll('@', '');
      columns.push({
        name: columnNames.take(wish),
        source: field.label,
        ...(yield* typeOf(snapshot, field, rowCount)),
      });
    }

    for (let from = 0; from === 0 || from < fields.length; from += MOST_FIELDS) {
      const parents = from > 0 ? [name] : [...new Set(rowPaths.flatMap((rowPath) => tableAbove(rowPath) ?? []))];
      const hasRoots = from === 0 && rowPaths.some(({ above }) => above === 0);
      const extras: Extra[] = [];
      if (parents.length > 1) extras.push({ column: stringColumn(PARENT_TABLE, !hasRoots), of: tableAbove });
      if (from === 0 && hasSeveralRoutes(rowPaths, tableAbove))
        extras.push({ column: stringColumn('_path'), of: ({ route }) => route });
      const keys = [integerColumn('_id'), integerColumn('_parent', !hasRoots), stringColumn('_document')];
      const own = from > 0 ? rowPaths.map((rowPath) => ({ ...rowPath, above: rowPath.path })) : rowPaths;
      const constantsOf = (rowPath: RowPath): Row => extras.map(({ of }) => of(rowPath));
      relations.push({
        name: from > 0 ? tableNames.take(element) : name,
        element,
        columns: [...keys, ...extras.map(({ column }) => column), ...columns.slice(from, from + MOST_FIELDS)],
        references: parents.length > 0 ? [{ column: '_parent', tables: parents }] : [],
        indexed: [],
        rowCount,
        rows: () => inBatches(readRows(snapshot, own, constantsOf, fields.slice(from, from + MOST_FIELDS))),
      });
    }
  }
  return relations;
}

/** A column whose value follows from the row's path. */
interface Extra {
  readonly column: Column;
  of(rowPath: RowPath): string | null;
}

/** Whether the rows of one parent table have them in different places, as XMark's items are in six regions. */
function hasSeveralRoutes(rowPaths: readonly RowPath[], tableAbove: (rowPath: RowPath) => string | null): boolean {
  const routes = new Map(rowPaths.map((rowPath) => [tableAbove(rowPath), rowPath.route]));
  return rowPaths.some((rowPath) => routes.get(tableAbove(rowPath)) !== rowPath.route);
}

function* typeOf(snapshot: Snapshot, { sources }: Field, rowCount: number): Task<Pick<Column, 'type' | 'required'>> {
  const { summary } = snapshot;
  const values = new PathValues(snapshot);
  let [type, filled, mayBeNil] = [NO_TYPE, 0, false];
  for (const { path } of sources) {
    if (type.name !== 'string') type = joinTypes(type, yield* values.type(path));
    filled += summary.count[path];
    mayBeNil ||= values.mayBeNil(path);
  }
  if (type.name === null) type = STRING_TYPE;
  return { type, required: filled === rowCount && !mayBeNil && (type.name === 'string' || !type.hasEmpty) };
}
