/** A shell's settings, and what it does with one complete entry: a query or a dot command. */
import { counted } from '../../basics/counted.js';
import { OUTPUT_FORMATS, TABLE_FORMATS } from '../../basics/formats.js';
import type { OptionMention } from '../../basics/hints.js';
import { TwigError, type Database, type OutputFormat, type QueryOptions } from '../../index.js';
import { declaredOutput, formatOver } from '../printing/declared-output.js';
import { chooseFormat, writeOutput, type Target } from '../output.js';
import { printResult } from '../printing/print-result.js';
import { printTable } from '../printing/print-table.js';
import { chosenPager, display, isTerminal, type View } from '../terminal/display.js';
import { formatDuration } from '../terminal/figures.js';
import { nameAsFlag, paint, wantsColour } from '../terminal/messages.js';
import { Destination, type FileGuard } from './destination.js';

export const DOT_COMMANDS: readonly (readonly [usage: string, meaning: string])[] = [
  ['.summary [PATH]', 'show the structure'],
  ['.stats [PATH]', 'show the types, ranges and commonest values'],
  ['.list', 'list the documents'],
  ['.table QUERY', 'show a row for each item'],
  ['.explain QUERY', 'run a query and show its plan'],
  ['.doc [NAME]', 'start from one document, or from all'],
  ['.format FORMAT', OUTPUT_FORMATS.join(', ')],
  ['.limit N', 'show at most N items, or all for 0'],
  ['.indent on|off', 'indent XML and JSON'],
  ['.pager on|off', 'page long output, or print it all'],
  ['.output [FILE]', 'write results to a file, or show them again'],
  ['.once FILE', 'write the next result to a file'],
  ['.ignore-ns on|off', 'match names by their local part'],
  ['.xpath1 on|off', 'use the rules of XPath 1.0'],
  ['.help', 'show this, as does help'],
  ['.quit', 'leave, as do exit and Ctrl-D'],
];

const KEYS = `Tab completes a step or a function. An unfinished query goes on in the next line, as does a line that ends in \\.
An empty line ends it. Ctrl-C stops a query, or drops what is typed.\n`;

function choice<Value extends string>(command: string, given: string, values: readonly Value[]): Value {
  const value = values.find((candidate) => candidate === given);
  if (value === undefined) throw new TwigError('INVALID_ARGUMENT', `${command} takes one of: ${values.join(', ')}.`);
  return value;
}

function nameInShell(mention: OptionMention): string {
  return mention.option === 'ignoreNamespaces' ? '.ignore-ns on' : `twigdb table ${nameAsFlag(mention)}`;
}

export class Session {
  readonly #destination: Destination;
  readonly #db: Database;
  /** Until they are set, a query's own declarations decide. */
  #format: OutputFormat | undefined;
  #indent: boolean | undefined;
  #options: QueryOptions;

  constructor(db: Database, options: QueryOptions, guard: FileGuard) {
    this.#db = db;
    this.#options = options;
    this.#destination = new Destination(guard);
    display.howToSeeAll = '.pager on pages it, .limit 0 prints it all, and .once FILE saves the next result.';
  }

  query(text: string, signal: AbortSignal): Promise<void> {
    const options = { ...this.#options, signal };
    return this.#timed('item', async (target) => {
      const declared = await declaredOutput(this.#db, text, options);
      const format =
        this.#format ?? (target.file === undefined ? undefined : formatOver(declared, { output: target.file }));
      return printResult(this.#db, text, options, {
        ...target,
        format,
        indent: this.#indent,
        declared,
        nameOption: nameInShell,
      });
    });
  }

  #table(rows: string, signal: AbortSignal): Promise<void> {
    if (rows === '') throw new TwigError('INVALID_ARGUMENT', '.table takes a query for the rows, such as //item.');
    return this.#timed('row', (target) => {
      const format = target.file === undefined ? 'box' : chooseFormat({ output: target.file }, TABLE_FORMATS);
      if (format === 'parquet' && target.append) {
        throw new TwigError('INVALID_ARGUMENT', 'A Parquet file holds one table. Name another with .output.');
      }
      return printTable(this.#db, rows, { ...this.#options, signal }, { ...target, format, nameOption: nameInShell });
    });
  }

  /** `print` says how many it has found. */
  async #timed(noun: string, print: (target: Target) => Promise<string>): Promise<void> {
    const started = performance.now();
    const found = await this.#destination.receive(print);
    const { limit } = this.#options;
    const cut = limit !== undefined && found === counted(limit, noun) ? ' (the limit; .limit 0 lifts it)' : '';
    process.stderr.write(`${paint('faint', `${found}${cut} in ${formatDuration(performance.now() - started)}`)}\n`);
  }

  #print(view: View, render: (color: boolean) => Promise<Buffer | string>): Promise<void> {
    return this.#destination.receive(async ({ file, append }) =>
      writeOutput([await render(isTerminal(file) && wantsColour(process.stdout))], file, { ...view, append }),
    );
  }

  async command(name: string, argument: string, signal: AbortSignal): Promise<void> {
    const db = this.#db;
    const isOn = (): boolean => choice(name, argument, ['on', 'off']) === 'on';
    switch (name) {
      case '.help':
        return writeOutput([...DOT_COMMANDS.map(([usage, meaning]) => `${usage.padEnd(20)}${meaning}\n`), KEYS]);
      case '.summary':
      case '.stats': {
        const options = { path: argument || undefined, stats: name === '.stats', signal };
        return this.#print({ syntax: 'painted' }, (color) => db.renderSummary({ ...options, color }));
      }
      case '.list':
        return this.#print({ cut: true }, async () =>
          (await db.documents()).map((document) => `${document}\n`).join(''),
        );
      case '.table':
        return this.#table(argument, signal);
      case '.explain':
        return this.#print({}, () =>
          db.renderPlan(argument, { ...this.#options, limit: undefined, analyze: true, signal }),
        );
      case '.output':
        return this.#destination.choose(argument, false);
      case '.once':
        if (argument === '') throw new TwigError('INVALID_ARGUMENT', '.once takes a file, such as moons.csv.');
        return this.#destination.choose(argument, true);
      case '.pager':
        display.pager = isOn();
        return;
      case '.doc':
        if (argument) await db.query('()', { document: argument }).text();
        return this.#set({ document: argument || undefined });
      case '.limit':
        if (!/^\d{1,15}$/.test(argument)) throw new TwigError('INVALID_ARGUMENT', '.limit takes a whole number.');
        if (Number(argument) === 0 && chosenPager() === undefined) display.pager = false;
        return this.#set({ limit: Number(argument) || undefined });
      case '.ignore-ns':
        return this.#set({ ignoreNamespaces: isOn() });
      case '.xpath1':
        return this.#set({ xpath1: isOn() });
      case '.format':
        this.#format = choice(name, argument, OUTPUT_FORMATS);
        return;
      case '.indent':
        this.#indent = isOn();
        return;
      default:
        throw new TwigError('INVALID_ARGUMENT', `There is no command ${name}. Type .help for the list.`);
    }
  }

  #set(change: QueryOptions): void {
    this.#options = { ...this.#options, ...change };
  }
}
