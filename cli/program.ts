/** The commands, put together. */
import { Command } from 'commander';
import { isXmlFileName } from '../basics/xml-file-name.js';
import { defineCompletion } from './commands/completion.js';
import { defineExport } from './commands/export.js';
import { defineInteractiveCommands } from './commands/interactive.js';
import { defineLoad } from './commands/load.js';
import { defineLook } from './commands/look.js';
import { defineManagementCommands } from './commands/manage.js';
import { defineExplain, defineQuery } from './commands/query.js';
import { defineSummary } from './commands/summary.js';
import { defineTable } from './commands/table.js';
import { defineTables, defineSql } from './commands/tables.js';
import { defineUpdate } from './commands/update.js';
import { defineWorker } from './commands/worker.js';
import { addExamples } from './examples.js';
import { namesInput } from './operands.js';
import { addDisplayFlags } from './terminal/display.js';

import manifest from '../package.json' with { type: 'json' };

const PRINT_RESULTS = ['query', 'explain', 'summary', 'table', 'tables', 'update', 'export', 'list', 'shell'];

function emptyProgram(): Command {
  return new Command('twigdb').showHelpAfterError('(add --help for usage and examples)').exitOverride();
}

function isSource(argument: string, { commands }: Command): boolean {
  if (/^(-|help$)/.test(argument) || commands.some((command) => command.name() === argument)) return false;
  return isXmlFileName(argument) || namesInput(argument);
}

/** A query is often over in less time than it takes to define the other commands, so `chosen` spares them. */
export function createProgram(chosen?: string): Command {
  const program = emptyProgram()
    .description(
      `${manifest.description}.\n\nSOURCE is a store, or XML for one question: files, folders, globs, or - for standard input. With no command, "twigdb SOURCE" shows its summary, and what to try next.`,
    )
    .version(manifest.version)
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    });
  if (chosen === 'query') {
    defineQuery(program);
    addDisplayFlags(program.commands[0]);
    return program;
  }
  for (const define of [
    defineLoad,
    defineQuery,
    defineExplain,
    defineSummary,
    defineTable,
    defineTables,
    defineSql,
    defineUpdate,
    defineExport,
    defineManagementCommands,
    defineInteractiveCommands,
    defineWorker,
    defineCompletion,
  ])
    define(program);
  if (chosen !== undefined && isSource(chosen, program)) return defineLook(emptyProgram());
  for (const command of program.commands) if (PRINT_RESULTS.includes(command.name())) addDisplayFlags(command);
  return addExamples(program, [
    'planets.xml',
    "query planets.xml '//planet[moon]/name'",
    'load space.twig planets.xml',
    'table space.twig //moon -o moons.csv',
  ]);
}
