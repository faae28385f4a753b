/** What a shell or the parser of flags would make of a query, and what is done about it. */
import type { Command } from 'commander';
import type { Pair } from './flag-values.js';
import { showHints } from './terminal/messages.js';
import { gitBashHints, singleQuoteHints } from './terminal/quoting.js';

const TAKES_A_QUERY = ['query', 'explain', 'table', 'update'];
/** No flag has anything but a letter after its dashes, nor a bracket after its name. */
const NEGATION = /^-+(?:[^a-zA-Z-]|[\w:-]+\()/;

/** Moves a query that begins with a minus sign, and would be taken for a flag, behind `--`. It is the last operand, so the order of the operands stays. */
export function protectQuery(program: Command, args: readonly string[]): readonly string[] {
  if (!TAKES_A_QUERY.includes(args[0]) || args.includes('--')) return args;
  const { options } = program.commands.find((command) => command.name() === args[0])!;
  const takesValue = (arg: string): boolean =>
    options.some(({ long, short, required }) => required && (arg === long || arg === short));
  const at = args.findIndex((arg, index) => NEGATION.test(arg) && !takesValue(args[index - 1]));
  return at < 0 ? args : [...args.toSpliced(at, 1), '--', args[at]];
}

/** For Windows. The hints come first, as the command may well succeed with what it was given. */
export function hintAtQuoting(program: Command, args: readonly string[]): void {
  showHints(singleQuoteHints(args));
  program.hook('preAction', (_, command) => {
    const flags = command.opts<{ file?: string; path?: string; query?: string; column?: Pair[] }>();
    const queries = [flags.path, flags.query, ...(flags.column ?? []).map(([, expression]) => expression)];
    if (TAKES_A_QUERY.includes(command.name()) && flags.file === undefined) queries.push(command.args.slice(1).at(-1));
    showHints(gitBashHints(queries, process.env));
  });
}
