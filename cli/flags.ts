/** The groups of flags that several commands share. */
import path from 'node:path';
import { Option, type Command } from 'commander';
import { MIXED_FORMATS } from '../basics/formats.js';
import type { LoadOptions } from '../index.js';
import { collectPairs, collectTexts, seconds, size, wholeNumber, type Pair } from './flag-values.js';

export type InputFlags = Omit<LoadOptions, 'onProgress' | 'signal'>;

export interface ResourceFlags {
  readonly queue?: string;
  readonly threads?: number;
  readonly memoryBudget?: number;
}

export interface QueryFlags extends ResourceFlags {
  readonly file?: string;
  readonly doc?: string;
  readonly var?: Pair[];
  readonly resource?: string[];
  readonly ns?: Pair[];
  readonly ignoreNs?: boolean;
  readonly xpath1?: boolean;
  readonly limit?: number;
  readonly timeout?: number;
  readonly optimize?: boolean;
  readonly disable?: string[];
}

export interface LockFlags {
  readonly lockTimeout?: number;
}

export function addOutputFlags(command: Command, formats: readonly string[]): Command {
  return command
    .addOption(new Option('--format <format>', `output format, by default ${formats[0]}`).choices(formats))
    .option('-o, --output <file>', 'write to a file, whose extension picks the format');
}

/** For the commands that take a SOURCE. */
export function addSourceFlags(command: Command): Command {
  const meaning = 'the memory for XML, and for sorts and joins, before they move to temporary files; such as 2GB';
  command
    .optionsGroup('Options:')
    .option('--memory-budget <size>', meaning, size)
    .option('--threads <n>', 'the most threads that parse XML, or scan a large store', wholeNumber(1));
  return addInputFlags(command, 'When SOURCE is XML:');
}

export function addInputFlags(command: Command, heading: string): Command {
  return command
    .optionsGroup(heading)
    .option('--name <name>', 'name the document, if there is only one')
    .option(
      '--include <glob>',
      'files to take from a folder or an archive, instead of *.xml (repeatable)',
      (glob: string, earlier: string[] = []) => [...earlier, glob.replaceAll(path.sep, '/')],
    )
    .option('--skip-bad', 'load the good files and list the others')

    .addOption(new Option('--parser <name>', 'force the fast path or sax').choices(['auto', 'fast', 'sax']))
    .option('--repair', 'mend the common defects of exports, and report them')
    .option('--encoding <name>', 'the encoding, if the file declares none or the wrong one')
    .option('--dtd <file>', 'use this DTD')
    .option('--entity-root <dir>', "read DTDs and entities from this folder too, not only the input's")
    .option('--xinclude', 'replace each xi:include by the file that it names')
    .option('--strip-whitespace', 'drop text that is only indentation');
}

export function addQueueFlag(command: Command): Command {
  return command.option('--queue <url>', 'for a store in S3: have the workers of this queue do the work');
}

export function addLockFlag(command: Command): Command {
  return command.option('--lock-timeout <seconds>', 'how long to wait for another writer, by default 10', seconds);
}

export function addNamespaceFlags(command: Command): Command {
  return command
    .option('--ns <prefix=uri>', 'bind a namespace prefix (repeatable)', collectPairs)
    .option('--ignore-ns', 'match names by their local part');
}

export function addContextFlags(command: Command): Command {
  command
    .option('--doc <name>', 'start from this document instead of all')
    .option('--var <name=value>', 'bind a variable (repeatable)', collectPairs)
    .option('--resource <[name=]file>', 'let unparsed-text() and json-doc() read this file (repeatable)', collectTexts);
  return addNamespaceFlags(command).option('--xpath1', 'use the rules of XPath 1.0');
}

export function addJsonFlags(command: Command): Command {
  return command
    .option('--types', 'in JSON, numbers and booleans where all values of a path are such, and null for xsi:nil')
    .addOption(
      new Option('--mixed <as>', 'give mixed content as one string: its text, or its markup').choices(MIXED_FORMATS),
    );
}

export function addQueryFlags(command: Command): Command {
  return addContextFlags(
    addQueueFlag(command).option('-f, --file <file>', 'read the query from a file, or from - for standard input'),
  )
    .option('--limit <n>', 'stop after this many items', wholeNumber(0))
    .option('--timeout <seconds>', 'fail if the query takes longer', seconds)
    .option('--no-optimize', 'run the plan without rewrites')
    .option(
      '--disable <names>',
      'switch off these rewrites, separated by commas',
      (names: string, earlier: string[] = []) => [...earlier, ...names.split(',')],
    );
}
