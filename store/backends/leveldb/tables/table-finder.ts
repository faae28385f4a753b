/** Finds the tables that may hold an object, without a look at all of them. */
import { lowerBound } from '../../../../basics/search.js';
import type { TableFile } from './manifest.js';

export class TableFinder {
  /** In order of their first object. */
  readonly #tables: readonly TableFile[];
  /** For each, the last object of it and of all before it. */
  readonly #reach: number[] = [];

  constructor(tables: readonly TableFile[]) {
    this.#tables = tables.toSorted((a, b) => a.first - b.first);
    for (const { last } of this.#tables) this.#reach.push(Math.max(last, this.#reach.at(-1) ?? 0));
  }

  tablesOf(object: number): TableFile[] {
    const tables = this.#tables;
    const found: TableFile[] = [];
    for (let index = lowerBound(this.#reach, object); tables[index]?.first <= object; index++) {
      if (object <= tables[index].last) found.push(tables[index]);
    }
    return found;
  }
}
