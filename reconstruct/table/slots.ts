/**
 * Values keep their place in a cell, so that the columns under one repeating element line up. The cell has a slot for
 * each occurrence of that element, which is null where the value is missing. What repeats again is a list in its slot.
 *
 *     <h><d>Oak</d></h> <h><d>Elm</d><q>bark</q><q>leaf</q></h>     h/d: [Oak, Elm]     h/q: [[], [bark, leaf]]
 */
import type { Item } from '../../xquery/model/item.js';
import type { XNode } from '../../xquery/model/node.js';

/** A node gives its string value. Other items stay as they are, so that JSON can keep their types. */
export type CellValue = string | Exclude<Item, XNode>;
export type Slot = CellValue | null | Slot[];
export type Cell = readonly Slot[];

/** Where some nodes start, in document order, by any numbering that grows in that order. */
export type Places = readonly number[];

/**
 * `levels` has the places of each repeating element, outermost first. Each of those elements, and each value, lies in
 * an element of the level before, so it belongs to the last one that does not start after it.
 */
export function intoSlots(values: Cell, valuePlaces: Places, levels: readonly Places[]): Slot[] {
  const taken = levels.map(() => 0);
  let valuesTaken = 0;
  const slotsBefore = (end: number, level: number): Slot[] => {
    const places = levels[level];
    const slots: Slot[] = [];
    while (taken[level] < places.length && places[taken[level]] < end) {
      const slotEnd = Math.min(places[++taken[level]] ?? end, end);
      if (level + 1 < levels.length) slots.push(slotsBefore(slotEnd, level + 1));
      else if (valuesTaken < values.length && valuePlaces[valuesTaken] < slotEnd) slots.push(values[valuesTaken++]);
      else slots.push(null);
    }
    return slots;
  };
  return slotsBefore(Infinity, 0);
}

/** What a cell is in JSON: an array if its column repeats or it has several values, else its value or null. */
export function cellAsSlot(cell: Cell, repeats: boolean): Slot {
  return repeats || cell.length > 1 ? [...cell] : (cell[0] ?? null);
}
