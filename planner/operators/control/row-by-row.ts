/** From a batch into plain rows. */
import { ints } from '../../../basics/typed-arrays.js';
import { denseColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { vectorOf } from '../../../vectors/items.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { Item } from '../../../xquery/model/item.js';
import type { Outcome } from '../rows/machine.js';
import { Row, type Slots } from '../rows/row.js';
import { columnOfValue, itemOfValue, lengthOf, NOTHING, type Value } from '../rows/value.js';
import type { Run } from '../run.js';

/** Runs `work` on each row of the frame in turn, and gathers the values. */
export function* evaluateRows(frame: Frame, run: Run, slots: Slots, work: (row: Row) => Outcome): Task<Column> {
  const { machine, clock } = run;
  const values: Value[] = [];
  const proceed = (last: Outcome): Outcome => {
    for (; values.push(last!) < frame.rows;) {
      if (clock.charge(0)) return machine.defer(next, true);
      last = work(Row.inFrame(slots, frame, values.length));
      if (last === null) return machine.later(null, proceed, null, null);
    }
    return NOTHING;
  };
  const next = (): Outcome => {
    const value = work(Row.inFrame(slots, frame, values.length));
    return value === null ? machine.later(null, proceed, null, null) : proceed(value);
  };
  yield machine.drive(next);
  return columnOfValues(frame, values);
}

/** There is a value for each row of the frame. */
export function columnOfValues(frame: Frame, values: readonly Value[]): Column {
  const { snapshot } = frame.workspace;
  if (frame.rows === 1) return columnOfValue(snapshot, values[0]);
  const items: Item[] = [];
  const offsets = ints(frame.rows + 1);
  values.forEach((value, row) => {
    frame.admit((offsets[row + 1] = items.length + lengthOf(value)));
    for (let i = 0; items.length < offsets[row + 1]; i++) items.push(itemOfValue(snapshot, value, i));
  });
  return denseColumn(vectorOf(snapshot, items), offsets);
}
