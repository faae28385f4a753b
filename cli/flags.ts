/** The groups of flags that several commands share, and their translation into the library's options. */
import path from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { type Database, type Item, type LoadOptions, type OpenOptions, type QueryOptions } from '../index.js';

export type Pair = readonly [name: string, value: string];

export type InputFlags = Omit<LoadOptions, 'onProgress' | 'signal'>;

export interface MemoryFlags {
  readonly memoryBudget?: number;
}

export interface QueryFlags extends MemoryFlags {
  readonly file?: string;
  readonly doc?: string;
  readonly var?: Pair[];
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

export function wholeNumber(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least}${most < Infinity ? ` to ${most}` : ''}.`);
  };
}

export function seconds(text: string): number {
  if (text.trim() !== '' && Number(text) >= 0) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds, such as 2.5.');
}

/** In bytes. A kilobyte has 1,024, as in the messages about a budget. */
function size(text: string): number {
  const [, amount, prefix] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])(?:i?b)?|b)?$/i.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError('Give a size, such as 200MB or 2GB.');
  return Math.floor(Number(amount) * 1024 ** (prefix ? 1 + 'kmgt'.indexOf(prefix.toLowerCase()) : 0));
}

export function collectPairs(text: string, earlier: Pair[] = []): Pair[] {
  const equals = text.indexOf('=');
  if (equals < 0) throw new InvalidArgumentError('Give a name, then =, then the value.');
  return [...earlier, [text.slice(0, equals), text.slice(equals + 1)]];
}

export function addOutputFlags(command: Command, formats: readonly string[]): Command {
  return command
    .addOption(new Option('--format <format>', `output format, by default ${formats[0]}`).choices(formats))
    .option('-o, --output <file>', 'write to a file, whose extension picks the format');
}

/** For the commands that take a SOURCE. */
export function addSourceFlags(command: Command): Command {
  const meaning = 'the memory for XML before it moves to a temporary file, and for a sort or join; such as 2GB';
  command.optionsGroup('Options:').option('--memory-budget <size>', meaning, size);
  return addInputFlags(command, 'When SOURCE is XML:');
}

export function addInputFlags(command: Command, heading: string): Command {
  return command
    .optionsGroup(heading)
    .option('--name <name>', 'name the document, if there is only one')
    .option(
      '--include <glob>',
      'files to take from a folder, instead of *.xml and *.xml.gz (repeatable)',
      (glob: string, earlier: string[] = []) => [...earlier, glob.replaceAll(path.sep, '/')],
    )
    .option('--skip-bad', 'load the good files and list the others')
    .option('--threads <n>', 'threads that parse', wholeNumber(1))
    .addOption(new Option('--parser <name>', 'force the fast path or sax').choices(['auto', 'fast', 'sax']))
    .option('--repair', 'mend the common defects of exports, and report them')
    .option('--encoding <name>', 'the encoding, if the file declares none or the wrong one')
    .option('--dtd <file>', 'use this DTD')
    .option('--entity-root <dir>', "read DTDs and entities from this folder too, not only the input's")
    .option('--strip-whitespace', 'drop text that is only indentation');
}

/** The flags of `addInputFlags`, out of all that a command was given. */
export function inputOptions(flags: InputFlags): LoadOptions {
  const { name, include, replace, skipBad, threads, parser } = flags;
  const { repair, encoding, dtd, entityRoot, stripWhitespace } = flags;
  return { name, include, replace, skipBad, threads, parser, repair, encoding, dtd, entityRoot, stripWhitespace };
}

export function addLockFlag(command: Command): Command {
  return command.option('--lock-timeout <seconds>', 'how long to wait for another writer, by default 10', seconds);
}

export function openOptions({ lockTimeout }: LockFlags): OpenOptions {
  return { lockTimeout: lockTimeout && lockTimeout * 1000 };
}

export function addContextFlags(command: Command): Command {
  return command
    .option('--doc <name>', 'start from this document instead of all')
    .option('--var <name=value>', 'bind a variable (repeatable)', collectPairs)
    .option('--ns <prefix=uri>', 'bind a namespace prefix (repeatable)', collectPairs)
    .option('--ignore-ns', 'match names by their local part')
    .option('--xpath1', 'use the rules of XPath 1.0');
}

export function addQueryFlags(command: Command): Command {
  return addContextFlags(
    command.option('-f, --file <file>', 'read the query from a file, or from - for standard input'),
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

export async function queryOptions(db: Database, flags: QueryFlags, signal: AbortSignal): Promise<QueryOptions> {
  // Untyped, like a value in a document: it is text beside text and a number beside a number.
  const variables: [string, Item[]][] = [];
  for (const [name, value] of flags.var ?? []) {
    const untyped = db.query('xs:untypedAtomic($value)', { document: null, variables: { value } });
    variables.push([name.replace(/^\$/, ''), await untyped.items()]);
  }
  return {
    document: flags.doc,
    variables: Object.fromEntries(variables),
    namespaces: Object.fromEntries(flags.ns ?? []),
    ignoreNamespaces: flags.ignoreNs,
    xpath1: flags.xpath1,
    optimize: flags.optimize,
    disable: flags.disable,
    limit: flags.limit,
    memoryBudget: flags.memoryBudget,
    timeout: flags.timeout === undefined ? undefined : flags.timeout * 1000,
    signal,
    breakOnSigint: true,
  };
}
