/** `db.tables`: finds the tables of a layout, and writes them to a target. */
import { SCHEMA_FORMATS } from '../../basics/formats.js';
import { TwigError } from '../../errors.js';
import { newTally } from '../../reconstruct/tally.js';
import { linkedRelations } from '../../relational/linked/relations.js';
import { nodeRelations } from '../../relational/node-layout.js';
import type { Relation, Row } from '../../relational/relation.js';
import { describeRelation, renderSchema } from '../../relational/schema-views.js';
import { writeToFolder } from '../../relational/targets/folder.js';
import { writeToPostgres } from '../../relational/targets/postgres.js';
import { COMMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import { checkArgument } from '../arguments.js';
import { oneOf } from '../options.js';
import type { Reading } from '../reading/reading.js';
import type { Schema, TablesOptions } from '../types/tables.js';
import { warnOfGuardedCells } from './guard-warning.js';

const DEFAULT_PARTITIONS = 64;

export async function exportTables(reading: Reading, options: TablesOptions): Promise<Schema> {
  const { to, format, replace = false, layout, partitions, formulaGuard, signal } = options;
  const toPostgres = to !== undefined && /^postgres(ql)?:\/\//i.test(to);
  const refuse = (message: string): never => {
    throw new TwigError('INVALID_ARGUMENT', message);
  };
  if (!toPostgres && /^[a-z][\w+]+:\/\//i.test(to ?? ''))
    refuse('Tables go to a local folder, or to postgres://USER@HOST/DATABASE.');
  if (toPostgres && format !== undefined) refuse('A format is for files. PostgreSQL needs none.');
  if (layout !== 'nodes' && partitions !== undefined) refuse('Only the layout "nodes" has partitions.');

  const { snapshot } = reading;
  const relations = await reading.perform(
    layout === 'nodes'
      ? nodeRelations(snapshot, partitions ?? DEFAULT_PARTITIONS)
      : linkedRelations(snapshot, toPostgres),
  );
  const total = relations.reduce((sum, { rowCount }) => sum + rowCount, 0);
  let done = 0;
  async function* rowsOf(relation: Relation): AsyncGenerator<Row[]> {
    for (const rows of relation.rows()) {
      await reading.pause((done += rows.length) / total);
      yield rows;
    }
  }

  const tally = newTally();
  if (toPostgres) await writeToPostgres(to, relations, rowsOf, { replace, signal });
  else if (to !== undefined)
    await writeToFolder(to, relations, rowsOf, { replace, format, guard: formulaGuard === false ? null : tally });
  if (formulaGuard === undefined) warnOfGuardedCells(tally.guarded);

  const { kind, count } = snapshot.summary;
  const isLeftOut = (path: number): boolean => kind[path] === COMMENT || kind[path] === PROCESSING_INSTRUCTION;
  const leftOut = layout === 'nodes' ? 0 : count.reduce((sum, nodes, path) => sum + (isLeftOut(path) ? nodes : 0), 0);
  const tables = relations.map(describeRelation);
  return {
    tables,
    leftOut,
    cellsGuarded: tally.guarded,
    async render(as = 'text') {
      checkArgument('The format of a schema', as, oneOf(SCHEMA_FORMATS));
      return Buffer.from(await renderSchema(tables, as));
    },
  };
}
