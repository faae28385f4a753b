/** `twigdb table`. */
import type { Command } from 'commander';
import { counted } from '../../basics/counted.js';
import { TABLE_FORMATS } from '../../basics/formats.js';
import { TwigError, type Table, type TableFormat } from '../../index.js';
import { addExamples } from '../examples.js';
import { collectPairs, type Pair } from '../flag-values.js';
import { addSourceFlags, addOutputFlags, addQueryFlags, type InputFlags, type QueryFlags } from '../flags.js';
import { onlyQuery, queryOptions } from '../library-options.js';
import { showHints, warn } from '../terminal/messages.js';
import { splitOperands } from '../operands.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import { withSource } from '../source.js';
import { warnOfNumbersAsText } from '../variable-warnings.js';
import { withProgress } from '../terminal/progress.js';

type Flags = InputFlags &
  QueryFlags &
  OutputFlags<TableFormat> & { column?: Pair[]; separator?: string; formulaGuard: boolean };

export function defineTable(program: Command): void {
  const command = program
    .command('table')
    .description('write one row for each item of a query')
    .usage('[options] <source...> [rows]')
    .argument('<source...>')
    .option(
      '--column <name=expr>',
      'a column, evaluated from each row; by default all are found (repeatable)',
      collectPairs,
    )
    .option('--separator <text>', 'joins repeated values in a cell, by default |')
    .option('--no-formula-guard', "do not put ' before text that a spreadsheet would run as a formula")
    .action((operands: string[], flags: Flags) => {
      const { sources, text: rows } = splitOperands(operands, flags);
      warnOfNumbersAsText(rows, flags);
      const output = {
        format: chooseFormat(flags, TABLE_FORMATS),
        separator: flags.separator,
        formulaGuard: flags.formulaGuard,
      };
      if (flags.column && new Map(flags.column).size < flags.column.length) {
        throw new TwigError('INVALID_ARGUMENT', 'Two columns have the same name. Give each --column its own.');
      }
      const onlyFor = onlyQuery(
        rows,
        flags,
        flags.column?.map(([, expression]) => expression),
      );
      return withSource(sources, { ...flags, onlyFor }, async (db, signal) => {
        const options = await queryOptions(db, flags, signal);
        let table!: Table;
        const lines = withProgress(flags.output, (onQueryProgress) => {
          table = db.table(rows, { ...options, onQueryProgress, columns: flags.column && new Map(flags.column) });
          return table.stream(output);
        });
        await writeOutput(lines, flags.output);
        if (table.cellsGuarded > 0) {
          const cells = counted(table.cellsGuarded, 'cell');
          warn(
            `${cells} got a leading ' so that a spreadsheet runs no formula. --no-formula-guard keeps the text as it is.`,
          );
        }
        if (table.rowsRead === 0) showHints(await db.hints(rows, options));
      });
    });
  addExamples(addSourceFlags(addOutputFlags(addQueryFlags(command), TABLE_FORMATS)), [
    'table planets.xml //mission',
    "table space.twig //moon --column moon=name --column planet=../name --column 'km=radius * 2' -o moons.tsv",
  ]);
}
