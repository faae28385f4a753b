/** The commands, put together. */
import { Command } from 'commander';
import { defineExport } from './commands/export.js';
import { defineInteractiveCommands } from './commands/interactive.js';
import { defineLoad } from './commands/load.js';
import { defineManagementCommands } from './commands/manage.js';
import { defineExplain, defineQuery } from './commands/query.js';
import { defineSummary } from './commands/summary.js';
import { defineTable } from './commands/table.js';
import { defineTables, defineSql } from './commands/tables.js';
import { defineUpdate } from './commands/update.js';
import { defineWorker } from './commands/worker.js';
import { addExamples } from './examples.js';

import manifest from '../package.json' with { type: 'json' };

/** A query is often over in less time than it takes to define the other commands, so `chosen` spares them. */
export function createProgram(chosen?: string): Command {
  const program = new Command('twigdb')
    .description(
      `${manifest.description}.\n\nSOURCE is a store, or XML for one question: files, folders, globs, or - for standard input.`,
    )
    .version(manifest.version)
    .showHelpAfterError('(add --help for usage and examples)')
    .configureHelp({
      subcommandTerm: (command) => `${command.name()} ${command.usage().replace('[options]', '').trim()}`,
    })
    .exitOverride();
  if (chosen === 'query') {
    defineQuery(program);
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
  ])
    define(program);
  return addExamples(program, [
    'summary planets.xml',
    "query planets.xml '//planet[moon]/name'",
    'load space.twig planets.xml',
    'table space.twig //moon -o moons.csv',
  ]);
}
