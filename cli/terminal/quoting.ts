/** The shells of Windows change arguments in ways that give a wrong answer and no error. This finds their traces. */
import type { Hint } from '../../index.js';

const SINGLE_QUOTES =
  'cmd passes single quotes on, so a query in them is only a string, and it splits at spaces. ' +
  `Use double quotes outside and single quotes inside: "//moon[name = 'Io']".`;

const GIT_BASH =
  'Git Bash takes an argument that starts with / for a file: //moon arrives as /moon, and /system/planet as ' +
  'C:/Program Files/Git/system/planet. Put MSYS_NO_PATHCONV=1 before the command, or the query in parentheses.';

/** The text as one argument, for a command line that is offered to be typed. */
export function shellWord(text: string): string {
  if (/^[\w./:=@+,-]+$/.test(text)) return text;
  if (process.platform === 'win32')
    return text.includes('$') ? `'${text.replaceAll("'", "''")}'` : `"${text.replaceAll('"', "'")}"`;
  if (!text.includes("'")) return `'${text}'`;
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", String.raw`'\''`)}'` : `"${text}"`;
}

export function commandLine(args: readonly string[]): string {
  return ['twigdb', ...args.map(shellWord)].join(' ');
}

/** If one or more arguments in a row are wrapped in single quotes, with none between. */
export function singleQuoteHints(args: readonly string[]): Hint[] {
  // `--column "kind='moon'"` is meant that way, so a quote counts only at the start of an argument.
  return /(^|\0)'[^']*'(\0|$)/.test(args.join('\0')) ? [{ message: SINGLE_QUOTES }] : [];
}

/** If a query looks like what Git Bash makes of a path. */
export function gitBashHints(queries: readonly (string | undefined)[], env: NodeJS.ProcessEnv): Hint[] {
  const rewrites = env.MSYSTEM !== undefined && env.MSYS_NO_PATHCONV === undefined && env.MSYS2_ARG_CONV_EXCL !== '*';
  const isSuspect = (query = ''): boolean => /^(\/[^/]+$|[A-Za-z]:\/)/.test(query);
  return rewrites && queries.some(isSuspect) ? [{ message: GIT_BASH }] : [];
}
