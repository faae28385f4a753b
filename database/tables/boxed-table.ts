/** A table in the format `box`. Alignment needs the widths first, and yet no more than a batch of rows is held. */
import { Box, cellText, type TextRow } from '../../reconstruct/table/box.js';
import type { TableLayout } from '../../reconstruct/table/layout.js';
import { cellSpeller } from '../../reconstruct/table/lines.js';
import { RowReader } from '../../reconstruct/table/row-reader.js';
import type { Tally } from '../../reconstruct/tally.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import type { Query, Reading } from '../reading/reading.js';

export interface BoxOptions {
  readonly width?: number;
  readonly separator?: string;
  readonly xpath1?: boolean;
}

const ROWS_MEASURED_AT_ONCE = 2000;
/** Far more than fills a column, even of characters that are made of several. */
const CHARACTERS_PER_COLUMN = 16;

/** With a width, rows are measured as they come, so that the first appear soon. Without one, all are measured first. */
export async function* boxedTable(
  reading: Reading,
  prepare: () => Query,
  layout: TableLayout,
  { width = Infinity, separator = '|', xpath1 = false }: BoxOptions,
  tally: Tally,
): AsyncGenerator<Buffer[]> {
  const spell = cellSpeller(separator, xpath1);
  const batches = (): AsyncIterable<TextRow[]> => {
    const reader = new RowReader(reading.snapshot, layout);
    const waiting: TextRow[] = [];
    function* write(rows: Vector): Task {
      for (const cells of reader.all(rows)) {
        waiting.push(cells.map((cell) => cellText(spell(cell)).slice(0, width * CHARACTERS_PER_COLUMN)));
        if (waiting.length % ROWS_MEASURED_AT_ONCE === 0) yield;
      }
    }
    return reading.run(prepare(), { write }, () => waiting.splice(0));
  };

  const box = new Box(
    layout.columns.map(({ name }) => name),
    width,
  );
  if (width === Infinity) for await (const rows of batches()) box.measure(rows);

  let held: TextRow[] = [];
  const draw = (): string => {
    if (width !== Infinity) box.measure(held);
    tally.items += held.length;
    return box.draw(held.splice(0));
  };
  for await (const rows of batches()) {
    held = held.concat(rows);
    if (held.length >= ROWS_MEASURED_AT_ONCE) yield [Buffer.from(draw())];
  }
  yield [Buffer.from(draw() + box.end())];
}
