/** `twigdb query` and `twigdb explain`. */
import { warn } from 'node:console';
import type { Command } from 'commander';
import { OUTPUT_FORMATS, PLAN_FORMATS } from '../../basics/formats.js';
import type { JsonOptions, OutputFormat, PlanFormat } from '../../index.js';
import { declaredOutput, formatOver } from '../printing/declared-output.js';
import { addExamples } from '../examples.js';
import {
  addSourceFlags,
  addOutputFlags,
  addQueryFlags,
  type InputFlags,
  type QueryFlags,
  addJsonFlags,
} from '../flags.js';
import { onlyQuery, queryOptions } from '../library-options.js';
import { splitOperands } from '../operands.js';
import { chooseFormat, writeOutput, type OutputFlags } from '../output.js';
import { printResult } from '../printing/print-result.js';
import { withSource } from '../source.js';
import { syntaxOf } from '../terminal/display.js';
import { warnOfNumbersAsText } from '../variable-warnings.js';

type Flags<Format> = InputFlags &
  QueryFlags &
  OutputFlags<Format> &
  JsonOptions & { indent?: boolean; analyze?: boolean; withAncestors?: boolean };

export function defineQuery(program: Command): void {
  const command = program
    .command('query')
    .description('run XPath or XQuery')
    .usage('[options] <source...> [query]')
    .argument('<source...>')
    .action((operands: string[], flags: Flags<OutputFormat>) => {
      const { sources, text } = splitOperands(operands, flags);
      warnOfNumbersAsText(text, flags);
      const { indent, types, mixed, withAncestors } = flags;
      // A load for one query keeps ancestors without their attributes.
      const loading = withAncestors ? { readsOnce: true } : { onlyFor: onlyQuery(text, flags) };

      return withSource(sources, { ...flags, ...loading }, async (db, signal) => {
        const options = { ...(await queryOptions(db, flags, signal)), withAncestors };
        const declared = await declaredOutput(db, text, options);
        const format = formatOver(declared, flags);
        if ((types || mixed) && !format?.startsWith('json'))
          warn('--types and --mixed are for JSON. Add --format json.');
        await printResult(db, text, options, { format, indent, types, mixed, file: flags.output, declared });
      });
    });
  addOutputFlags(addQueryFlags(command), OUTPUT_FORMATS)
    .option('--indent', 'indent XML and JSON, as on a terminal')
    .option('--no-indent', 'do not indent, even on a terminal')
    .option('--with-ancestors', 'print each document cut down to the matches and their ancestors');
  addExamples(addSourceFlags(addJsonFlags(command)), [
    "query space.twig '//planet[count(moon) > 2]/name' --format text",
    "query space.twig '//planet[@id = $id]/moon' --var id=mars -o moons.json",
    "query 'recipes/l*.xml' planets.xml 'count(//*)'",
    "query recipes/ '//recipe/title' --ignore-ns",
  ]);
}

export function defineExplain(program: Command): void {
  const command = program
    .command('explain')
    .description('show the plan of a query, and what it reads')
    .usage('[options] <source...> [query]')
    .argument('<source...>')
    .option('--analyze', 'run the query, and add its time and the paths and blocks that it read')
    .action((operands: string[], flags: Flags<PlanFormat>) => {
      const { sources, text } = splitOperands(operands, flags);
      const format = chooseFormat(flags, PLAN_FORMATS);
      return withSource(sources, flags, async (db, signal) => {
        const options = { ...(await queryOptions(db, flags, signal)), analyze: flags.analyze, format };
        await writeOutput([await db.renderPlan(text, options)], flags.output, { syntax: syntaxOf(format) });
      });
    });
  addOutputFlags(addQueryFlags(command), PLAN_FORMATS).option(
    '--indent',
    'accepted as in query; plans are always indented',
  );
  addExamples(addSourceFlags(command), [
    "explain space.twig '//planet[atmosphere]/name' --analyze",
    "explain space.twig '//moon[radius > 2000]' -o plan.svg",
  ]);
}
