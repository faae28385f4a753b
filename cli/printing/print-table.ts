/** Prints a table: on a terminal as a box that fits, unless another format is asked for. */
import type { Readable } from 'node:stream';
import { counted } from '../../basics/counted.js';
import type { OptionNamer } from '../../basics/hints.js';
import type { Database, Table, TableOptions, TableOutputOptions } from '../../index.js';
import { writeOutput, type Target } from '../output.js';
import { countItems, describeTotal } from '../screen/totals.js';
import { isTerminal, linesShown, screenSize, syntaxOf } from '../terminal/display.js';
import { noteCut, showHints, warnOfFormulaGuard } from '../terminal/messages.js';
import { withProgress } from '../terminal/progress.js';

/** The rules, the header and the notes of a box. */
const FRAME_LINES = 6;
const NARROWEST_BOX = 10;

/** Returns how many rows there are, in words. */
export async function printTable(
  db: Database,
  rows: string,
  options: TableOptions,
  { file, append, nameOption, ...output }: TableOutputOptions & Target & { readonly nameOption?: OptionNamer },
): Promise<string> {
  const fitsScreen = output.format === 'box' && isTerminal(file);
  const width = output.width ?? (fitsScreen ? Math.max(screenSize().columns, NARROWEST_BOX) : undefined);
  // A box is cut by its rows, so that it is closed, and its columns suit the rows that are shown.
  const room = fitsScreen && options.limit === undefined ? linesShown() - FRAME_LINES : Infinity;
  const limit = room === Infinity ? options.limit : room;

  let table!: Table;
  let stream!: Readable;
  let all: string | undefined;
  const lines = withProgress(file, (onQueryProgress) => {
    table = db.table(rows, { ...options, limit, onQueryProgress });
    return (stream = table.stream({ ...output, width }));
  });
  const total = async (isRead: boolean): Promise<string> =>
    (all = describeTotal(isRead ? table.rowsRead : await countItems(db, rows, options), table.rowsRead, 'row'));
  const cut = !fitsScreen && options.limit === undefined;
  await writeOutput(lines, file, { syntax: syntaxOf(output.format), cut, total, append });

  if (table.rowsRead === room && (await total(false)) !== counted(room, 'row')) noteCut(`Cut after ${room} of ${all}.`);
  warnOfFormulaGuard(table.cellsGuarded);
  showHints(await table.hints(), nameOption);
  return all ?? describeTotal(stream.readableEnded ? table.rowsRead : null, table.rowsRead, 'row');
}
