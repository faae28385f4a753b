/** A shell's settings, and what it does with one complete entry: a query or a dot command. */
import { counted } from '../../basics/counted.js';
import { OUTPUT_FORMATS } from '../../basics/formats.js';
import { TwigError, type Database, type OutputFormat, type QueryOptions } from '../../index.js';
import { declaredOutput } from '../declared-output.js';
import { writeOutput } from '../output.js';
import { printResult } from '../print-result.js';
import { formatDuration } from '../terminal/figures.js';
import { paint, wantsColour } from '../terminal/messages.js';

export const DOT_COMMANDS: readonly (readonly [usage: string, meaning: string])[] = [
  ['.summary [PATH]', 'show the structure'],
  ['.list', 'list the documents'],
  ['.explain QUERY', 'run a query and show its plan'],
  ['.doc [NAME]', 'start from one document, or from all'],
  ['.format FORMAT', OUTPUT_FORMATS.join(', ')],
  ['.limit N', 'show at most N items, or all for 0'],
  ['.indent on|off', 'indent XML and JSON'],
  ['.ignore-ns on|off', 'match names by their local part'],
  ['.xpath1 on|off', 'use the rules of XPath 1.0'],
  ['.help', 'show this'],
  ['.quit', 'leave, as does Ctrl-D'],
];

const KEYS = `Tab completes a step. An unfinished query goes on in the next line, as does a line that ends in \\.
An empty line ends it. Ctrl-C stops a query, or drops what is typed.\n`;

function choice<Value extends string>(command: string, given: string, values: readonly Value[]): Value {
  const value = values.find((candidate) => candidate === given);
  if (value === undefined) throw new TwigError('INVALID_ARGUMENT', `${command} takes one of: ${values.join(', ')}.`);
  return value;
}

export class Session {
  readonly #db: Database;
  /** Until they are set, a query's own declarations decide. */
  #format: OutputFormat | undefined;
  #indent: boolean | undefined;
  #options: QueryOptions;

  constructor(db: Database, options: QueryOptions) {
    this.#db = db;
    this.#options = options;
  }

  async query(text: string, signal: AbortSignal): Promise<void> {
    const started = performance.now();
    const options = { ...this.#options, signal };
    const output = {
      format: this.#format,
      indent: this.#indent,
      declared: await declaredOutput(this.#db, text, options),
    };
    const count = await printResult(this.#db, text, options, output);
    const cut = count === this.#options.limit ? ' (the limit; .limit 0 lifts it)' : '';
    const timing = `${counted(count, 'item')}${cut} in ${formatDuration(performance.now() - started)}`;
    process.stderr.write(`${paint('faint', timing)}\n`);
  }

  async command(name: string, argument: string, signal: AbortSignal): Promise<void> {
    const db = this.#db;
    const isOn = (): boolean => choice(name, argument, ['on', 'off']) === 'on';
    switch (name) {
      case '.help':
        return writeOutput([...DOT_COMMANDS.map(([usage, meaning]) => `${usage.padEnd(20)}${meaning}\n`), KEYS]);
      case '.summary':
        return writeOutput([
          await db.renderSummary({ path: argument || undefined, color: wantsColour(process.stdout) }),
        ]);
      case '.list':
        return writeOutput([(await db.documents()).map((document) => `${document}\n`).join('')]);
      case '.explain':
        return writeOutput([
          await db.renderPlan(argument, { ...this.#options, limit: undefined, analyze: true, signal }),
        ]);
      case '.doc':
        if (argument) await db.query('()', { document: argument }).text();
        return this.#set({ document: argument || undefined });
      case '.limit':
        if (!/^\d{1,15}$/.test(argument)) throw new TwigError('INVALID_ARGUMENT', '.limit takes a whole number.');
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
