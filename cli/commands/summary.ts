/** `twigdb summary`. */
import type { Command } from 'commander';
import { SUMMARY_FORMATS } from '../../basics/formats.js';
import type { JsonOptions, SummaryFormat } from '../../index.js';
import { addExamples } from '../examples.js';
import { wholeNumber } from '../flag-values.js';
import {
  addContextFlags,
  addJsonFlags,
  addSourceFlags,
  addOutputFlags,
  type InputFlags,
  type QueryFlags,
} from '../flags.js';
import { queryOptions } from '../library-options.js';
import { chooseFormat, refuseBinaryOnTerminal, writeOutput, type OutputFlags } from '../output.js';
import { nameOfSources, withSource } from '../source.js';
import { isTerminal, syntaxOf } from '../terminal/display.js';
import { wantsColour, warn } from '../terminal/messages.js';

type Flags = InputFlags &
  QueryFlags &
  JsonOptions &
  OutputFlags<SummaryFormat> & { path?: string; depth?: number; query?: string; stats?: boolean };

export function defineSummary(program: Command): void {
  const command = program
    .command('summary')
    .description('show the structure: every path, with its count')
    .argument('<source...>')
    .option('--path <path>', 'show only what lies under this path')
    .option('--depth <n>', 'show only this many levels', wholeNumber(0))
    .option('--stats', 'read the values, and show their type, number, range and the commonest')
    .option('--query <query>', 'mark the paths that a query needs')
    .action((sources: string[], flags: Flags) => {
      const format = chooseFormat(flags, SUMMARY_FORMATS);
      if (format === 'png' || format === 'binary') refuseBinaryOnTerminal(format, flags);
      const { types, mixed } = flags;
      if ((types || mixed) && format !== 'ts') warn('--types and --mixed are for the types of JSON. Add --format ts.');
      return withSource(sources, flags, async (db, signal) => {
        const { path, depth, query, stats } = flags;
        const color = isTerminal(flags.output) && wantsColour(process.stdout);
        const title = sources[0] === '-' ? undefined : nameOfSources(sources);
        const options = { ...(await queryOptions(db, flags, signal)), format, path, depth, query, stats, color, title };
        // A tree is folded to a bearable length already.
        await writeOutput([await db.renderSummary({ ...options, types, mixed })], flags.output, {
          syntax: syntaxOf(format),
          cut: format !== 'tree',
        });
      });
    });
  addJsonFlags(addOutputFlags(command, SUMMARY_FORMATS).optionsGroup('With --format ts:'));
  addContextFlags(command.optionsGroup('With --query:'));
  addExamples(addSourceFlags(command), [
    'summary planets.xml',
    'summary planets.xml --stats --path //moon',
    'summary space.twig --path /system/planet --depth 2 -o planet.svg',
    "summary space.twig --query '//planet[moon]/name' -o paths.html",
  ]);
}
