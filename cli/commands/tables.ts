/** `twigdb tables` and `twigdb sql`. */
import { Option, type Command } from 'commander';
import { withoutSecrets } from '../../basics/addresses.js';
import { counted, withCommas } from '../../basics/counted.js';
import { FILE_FORMATS, SCHEMA_FORMATS } from '../../basics/formats.js';
import { sql, TwigError, type TablesOptions } from '../../index.js';
import { addExamples } from '../examples.js';
import { namesFolder } from '../files/places.js';
import { wholeNumber } from '../flag-values.js';
import { addNamespaceFlags, addSourceFlags, type InputFlags, type QueryFlags, type ResourceFlags } from '../flags.js';
import { readQuery } from '../operands.js';
import { chooseFormat, writeOutput } from '../output.js';
import { withSource } from '../source.js';
import { syntaxOf } from '../terminal/display.js';
import { formatDuration } from '../terminal/figures.js';
import { note, warn, warnOfFormulaGuard } from '../terminal/messages.js';
import { whileShowingProgress } from '../terminal/progress.js';

type TablesFlags = InputFlags & ResourceFlags & TablesOptions & { readonly output?: string };
type SqlFlags = Pick<QueryFlags, 'file' | 'ns' | 'ignoreNs'> & {
  readonly partitions: boolean;
  readonly output?: string;
};

export function defineTables(program: Command): void {
  const command = program
    .command('tables')
    .description('write everything as linked tables: Parquet, CSV or PostgreSQL')
    .argument('<source...>')
    .option('--to <place>', 'a folder, or postgres://USER@HOST/DATABASE; without it, only the schema is shown')
    .addOption(new Option('--format <format>', 'of the files in a folder, by default parquet').choices(FILE_FORMATS))
    .option('--replace', 'replace tables that have the same names')
    .addOption(
      new Option('--layout <layout>', 'nodes gives the tables that "twigdb sql" queries').choices(['linked', 'nodes']),
    )
    .option(
      '--partitions <n>',
      'for --layout nodes: the stretches of pre and of post, by default 64',
      wholeNumber(1, 65536),
    )
    .option('--no-formula-guard', "in CSV, do not put ' before text that a spreadsheet would run as a formula")
    .option('-o, --output <file>', 'write the schema to a file: .txt, .json, or drawn as .svg, .png or .dot')
    .action(writeTables);
  addExamples(addSourceFlags(command), [
    'tables planets.xml --to tables/ --replace',
    'tables recipes/ -o schema.svg',
    'tables space.twig --layout nodes --to nodes/ --replace',
  ]);
}

function writeTables(sources: string[], flags: TablesFlags): Promise<void> {
  const { to, format, replace, layout, partitions, formulaGuard, output } = flags;
  if (to === undefined && output !== undefined && (namesFolder(output) || /\.(parquet|csv)$/i.test(output))) {
    throw new TwigError(
      'INVALID_ARGUMENT',
      '-o takes a file for the schema. Name the folder for the tables with --to.',
    );
  }
  const schemaFormat = chooseFormat({ output }, SCHEMA_FORMATS);
  return withSource(sources, { ...flags, replace: undefined, readsOnce: true }, async (db, signal) => {
    const started = Date.now();
    const schema = await whileShowingProgress((onQueryProgress) =>
      db.tables({ to, format, replace, layout, partitions, formulaGuard, signal, onQueryProgress }),
    );
    await writeOutput([await schema.render(schemaFormat)], output, { syntax: syntaxOf(schemaFormat) });
    warnOfFormulaGuard(schema.cellsGuarded);
    if (schema.leftOut > 0) {
      warn(
        `Comments and processing instructions are in no table: ${withCommas(schema.leftOut)}. --layout nodes keeps them.`,
      );
    }
    const rows = schema.tables.reduce((sum, table) => sum + table.rows, 0);
    const all = `${counted(schema.tables.length, 'table')} with ${counted(rows, 'row')}`;
    if (to === undefined) note(`Found ${all}. Write them with --to FOLDER or --to postgres://USER@HOST/DATABASE.`);
    else note(`Wrote ${all} to ${withoutSecrets(to)} in ${formatDuration(Date.now() - started)}.`);
  });
}

export function defineSql(program: Command): void {
  const command = program
    .command('sql')
    .description('translate XPath to SQL over the tables of "tables --layout nodes"')
    .argument('[xpath]')
    .option('-f, --file <file>', 'read the XPath from a file, or from - for standard input')
    .option('--no-partitions', 'do not use the table part')
    .option('-o, --output <file>', 'write to a file')
    .action(async (xpath: string | undefined, { file, ns = [], ignoreNs, partitions, output }: SqlFlags) => {
      if ((xpath === undefined) === (file === undefined)) {
        throw new TwigError('INVALID_ARGUMENT', 'Give the XPath either as an argument, in quotes, or with -f FILE.');
      }
      const options = { partitions, namespaces: Object.fromEntries(ns), ignoreNamespaces: ignoreNs };
      await writeOutput([`${await sql(xpath ?? readQuery(file!), options)}\n`], output);
    });
  addExamples(addNamespaceFlags(command), [
    "sql '//planet[moon/radius > 2000]/name'",
    "sql '//moon[1]/ancestor::*' --no-partitions",
  ]);
}
