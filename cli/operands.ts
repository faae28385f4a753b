/** The operands of the commands that take sources and then a query. */
import { existsSync } from 'node:fs';
import { isAddress } from '../basics/addresses.js';
import { readQueryFile } from '../basics/query-file.js';
import { isXmlFileName } from '../basics/xml-file-name.js';
import { TwigError } from '../index.js';
import { expandGlobs } from './files/globs.js';
import { isStore } from './files/places.js';
import type { QueryFlags } from './flags.js';
import { warn } from './terminal/messages.js';
import { commandLine } from './terminal/quoting.js';

export interface Operands {
  readonly sources: string[];
  readonly text: string;
}

/** The query is the last operand, unless `-f` names a file. */
export function splitOperands(operands: string[], { file }: QueryFlags): Operands {
  const last = operands[operands.length - 1];
  if (file === undefined) {
    if (operands.length < 2) {
      throw wrongUsage('The query is missing. Give it after the source, in quotes ("//title"), or with -f FILE.');
    }
    refuseSwapped(operands[0], last);
    if (isXmlFileName(last) && !/^\/|[\s()]/.test(last) && existsSync(last)) {
      warn(`The last argument is the query, so the file ${last} is not read. Give a query after it.`);
    }
    return { sources: operands.slice(0, -1), text: last };
  }
  if (operands.length > 1 && last !== '-' && !namesInput(last)) {
    throw wrongUsage(`Give the query as an argument or with -f, not both. There is no file ${last}.`);
  }
  if (file === '-' && operands.includes('-'))
    throw wrongUsage('Standard input can hold the XML or the query, not both.');
  return { sources: operands, text: readQuery(file) };
}

/** The query comes first in `grep`, `jq` and `xmllint`. */
function refuseSwapped(first: string, last: string): void {
  const isSource = (operand: string): boolean => operand === '-' || namesInput(operand);
  if (isSource(first) || isXmlFileName(first) || first.endsWith('.twig')) return;
  // These name folders and files too, but as the last argument they are queries.
  if (/^[.*/]+$/.test(last) || !isSource(last)) return;
  // A root that is meant as the source stays one.
  if (existsSync(first) && !isXmlFileName(last) && !isStore(last)) return;

  const args = process.argv.slice(2);
  const moved = args.toSpliced(args.indexOf(first, 1), 1);
  const query = commandLine(moved.toSpliced(moved.lastIndexOf(last) + 1, 0, first));
  throw new TwigError('STORE_NOT_FOUND', `There is no store or XML at ${first}.`, {
    hints: [{ message: 'The source comes first, and the query last.', query }],
  });
}

/** Whether the operand names files. `/` and `//*` do, as a folder and a glob, but are far likelier to be queries. */
export function namesInput(operand: string): boolean {
  return isAddress(operand) || (!/^\/(\/|\*?$)/.test(operand) && existsSync(expandGlobs([operand])[0]));
}

export function readQuery(file: string): string {
  return readQueryFile(
    file,
    (how, cause) => new TwigError('INPUT_UNREADABLE', `Cannot read the query ${how}`, { file, cause }),
  );
}

function wrongUsage(message: string): TwigError {
  return new TwigError('INVALID_ARGUMENT', message);
}
