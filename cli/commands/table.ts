/** `twigdb table`. */
import { Command } from 'commander';
import { TABLE_FORMATS, type TableFormat } from '../../basics/formats.js';
import { TwigError, type TableOutputOptions } from '../../index.js';
import { addExamples } from '../examples.js';
import { collectPairs, collectTexts, wholeNumber, type Pair } from '../flag-values.js';
import {
  addJsonFlags,
  addOutputFlags,
  addQueryFlags,
  addSourceFlags,
  type InputFlags,
  type QueryFlags,
} from '../flags.js';
import { onlyQuery, queryOptions } from '../library-options.js';
import { splitOperands } from '../operands.js';
import { chooseFormat, refuseBinaryOnTerminal, type OutputFlags } from '../output.js';
import { printTable } from '../printing/print-table.js';
import { withSource } from '../source.js';
import { isTerminal } from '../terminal/display.js';
import { warnOfNumbersAsText } from '../variable-warnings.js';

interface Flags extends InputFlags, QueryFlags, OutputFlags<TableFormat>, Omit<TableOutputOptions, 'format'> {
  readonly column?: Pair[];
  readonly addColumn?: Pair[];
  readonly pivot?: string[];
}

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
    .option('--add-column <name=expr>', 'a column after those that are found (repeatable)', collectPairs)
    .option('--pivot <step/key=value>', 'a column for each key, such as tag/@k=@v (repeatable)', collectTexts)
    .option('--trim', 'take the white space off both ends of each value')
    .option('--separator <text>', 'joins repeated values in a cell, by default |')
    .option('--delimiter <character>', 'stands between the fields of CSV, by default a comma', (text) =>
      text === '\\t' ? '\t' : text,
    )
    .option('--width <columns>', 'the widest that a box may be, by default the terminal', wholeNumber(10))
    .option('--bom', 'begin with a byte-order mark, by which Excel knows UTF-8')
    .option('--no-formula-guard', "do not put ' before text that a spreadsheet would run as a formula")
    .action(writeTable);
  addExamples(addSourceFlags(addJsonFlags(addOutputFlags(addQueryFlags(command), TABLE_FORMATS))), [
    'table planets.xml //mission',
    'table planets.xml //moon --add-column planet=../name -o moons.parquet',
    "table space.twig //moon --column moon=name --column planet=../name --column 'km=radius * 2' -o moons.tsv",
  ]);
}

function writeTable(operands: string[], flags: Flags): Promise<void> {
  const { sources, text: rows } = splitOperands(operands, flags);
  const { column, addColumn, pivot, separator, delimiter, bom, formulaGuard, types, trim, mixed } = flags;
  warnOfNumbersAsText(rows, flags);
  const isForReading = isTerminal(flags.output) && delimiter === undefined && !bom;
  const format = flags.format ?? (isForReading ? 'box' : chooseFormat(flags, TABLE_FORMATS));
  if (format === 'parquet') refuseBinaryOnTerminal(format, flags);
  if ([column, addColumn].some((pairs) => pairs && new Map(pairs).size < pairs.length)) {
    throw new TwigError('INVALID_ARGUMENT', 'Two columns have the same name. Give each --column its own.');
  }
  const expressionsOf = (pairs?: Pair[]): string[] | undefined => pairs?.map(([, expression]) => expression);
  const onlyFor = {
    ...onlyQuery(rows, flags),
    columns: expressionsOf(column),
    addColumns: expressionsOf(addColumn),
    pivot,
  };

  return withSource(sources, { ...flags, onlyFor }, async (db, signal) => {
    const shape = {
      columns: column && new Map(column),
      addColumns: addColumn && new Map(addColumn),
      pivot,
      types,
      trim,
      mixed,
    };
    const options = { ...(await queryOptions(db, flags, signal)), ...shape };
    const { width, output: file } = flags;
    await printTable(db, rows, options, { format, separator, delimiter, bom, formulaGuard, width, file });
  });
}
