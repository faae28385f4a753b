/** `twigdb shell`: gathers lines into entries and runs them. With a pipe for input it runs them as a script. */
import { createInterface, type Interface } from 'node:readline/promises';
import { pushAll } from '../../basics/arrays.js';
import { counted } from '../../basics/counted.js';
import { TwigError, type Database } from '../../index.js';
import type { ResourceFlags } from '../flags.js';
import { isClosedPipe } from '../output.js';
import { describeError, note } from '../terminal/messages.js';
import type { FileGuard } from './destination.js';
import { appendHistory, HISTORY_SIZE, readHistory } from './history.js';
import { DOT_COMMANDS, Session } from './session.js';

const PROMPT = 'twigdb> ';
const TAKE_A_QUERY = /^\s*\.(explain|table)\s+\S/;
const CONTINUATION = '   ...> ';

export function runShell(db: Database, signal: AbortSignal, resources: ResourceFlags, guard: FileGuard): Promise<void> {
  return new Shell(db, signal, resources, guard).run();
}

class Shell {
  readonly #db: Database;
  readonly #signal: AbortSignal;
  readonly #interactive = process.stdin.isTTY === true;
  readonly #session: Session;
  /** Complete entries, newest first, and readline's own list, which it also adds single lines to. */
  readonly #entries = this.#interactive ? readHistory() : [];
  readonly #history = [...this.#entries];
  readonly #terminal: Interface;
  /** The lines so far of an unfinished query. */
  #pending: string[] = [];
  #running: AbortController | undefined;
  #closed = false;

  constructor(db: Database, signal: AbortSignal, { memoryBudget, threads }: ResourceFlags, guard: FileGuard) {
    this.#db = db;
    this.#signal = signal;
    this.#session = new Session(db, { memoryBudget, threads }, guard);
    this.#terminal = createInterface({
      input: process.stdin,
      output: this.#interactive ? process.stdout : undefined,
      completer: (line) => this.#complete(line),
      history: this.#history,
      historySize: HISTORY_SIZE,
      signal,
    });
    this.#terminal.on('SIGINT', () => this.#cancel());
    this.#terminal.on('close', () => (this.#closed = true));
    // A query of several lines is one entry, so entries are added when they are complete, not line by line.
    this.#terminal.on('history', (history) => {
      history.length = 0;
      pushAll(history, this.#entries);
    });
    signal.addEventListener('abort', () => this.#running?.abort());
  }

  async run(): Promise<void> {
    const lines = this.#terminal[Symbol.asyncIterator]();
    try {
      if (this.#interactive) {
        note(
          `${counted((await this.#db.documents()).length, 'document')}. Type a query, or .help. Tab completes a step or a function.`,
        );
      }
      this.#prompt();
      for await (const typed of lines) {
        const line = await this.#withDot(typed);
        if (this.#signal.aborted || /^\s*\.(quit|exit)[\s;]*$/.test(line)) return;
        await this.#accept(line);
        this.#prompt();
      }
      if (this.#interactive) note('');
      else await this.#accept('');
    } finally {
      this.#terminal.close();
    }
  }

  /** `help`, `exit` and `quit` are paths too, and stay so if a root element has that name. */
  async #withDot(line: string): Promise<string> {
    const word = /^\s*(help|exit|quit)(?:\(\))?[\s;]*$/.exec(line)?.[1];
    if (word === undefined || this.#pending.length > 0) return line;
    return (await this.#db.query(`exists(/${word})`).text()) === 'true' ? line : `.${word}`;
  }

  #prompt(): void {
    if (!this.#interactive || this.#closed) return;
    this.#terminal.setPrompt(this.#pending.length > 0 ? CONTINUATION : PROMPT);
    this.#terminal.prompt(true);
  }

  async #accept(line: string): Promise<void> {
    const blank = line.trim() === '';
    if (blank && this.#pending.length === 0) return;
    if (!blank) this.#pending.push(line.replace(/\\$/, ''));
    if (line.endsWith('\\')) return;
    const entry = this.#pending.join('\n');
    const command = /^\s*(\.[a-z][a-z0-9-]*)\s*(.*)$/s.exec(entry);
    const running = (this.#running = new AbortController());
    const { signal } = running;
    try {
      if (command) await this.#session.command(command[1], command[2].trim(), signal);
      else await this.#session.query(entry, signal);
    } catch (error) {
      if (!blank && (!command || TAKE_A_QUERY.test(entry)) && error instanceof TwigError && error.incomplete) return;
      if (isClosedPipe(error)) throw error;
      process.stderr.write(signal.aborted ? '\nStopped.\n' : describeError(error));
      if (!this.#interactive) process.exitCode ??= 1;
    } finally {
      this.#running = undefined;
      // A query may still be at work for a pager that was left.
      running.abort();
    }
    this.#pending = [];
    if (this.#interactive) this.#remember(entry.replace(/\n\s*/g, ' '));
  }

  #remember(entry: string): void {
    appendHistory(entry);
    if (this.#entries[0] === entry) return;
    this.#entries.unshift(entry);
    this.#history.unshift(entry);
  }

  #cancel(): void {
    if (this.#running) return this.#running.abort();
    if (this.#terminal.line === '' && this.#pending.length === 0) note('\n(.quit or Ctrl-D leaves)');
    this.#pending = [];
    this.#terminal.write(null, { ctrl: true, name: 'e' });
    this.#terminal.write(null, { ctrl: true, name: 'u' });
    this.#prompt();
  }

  async #complete(line: string): Promise<[completions: string[], replaced: string]> {
    if (this.#pending.length === 0 && /^\.[a-z0-9-]*$/.test(line)) {
      return [DOT_COMMANDS.map(([usage]) => usage.split(' ')[0]).filter((name) => name.startsWith(line)), line];
    }
    const text = [...this.#pending, line].join('\n').replace(/^\.(explain|summary|stats|table)\s/, '');
    if (/^\.[a-z]/.test(text)) return [[], line];
    const { from, steps, functions = [] } = await this.#db.complete(text);
    return [[...steps.map(({ step }) => step), ...functions.map((name) => `${name}(`)], text.slice(from)];
  }
}
