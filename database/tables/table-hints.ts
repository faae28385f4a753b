/** Why a table or one of its columns is empty, and what would make it more useful. */
import { pushAll } from '../../basics/arrays.js';
import { hintOf, wordingOf } from '../../basics/hints.js';
import { suggestPivot } from '../../reconstruct/table/key-value-pairs.js';
import type { TableLayout } from '../../reconstruct/table/layout.js';
import { findHints } from '../inspect/guidance.js';
import type { Reading } from '../reading/reading.js';
import type { QueryOptions } from '../types/query.js';
import type { Hint } from '../types/structure.js';
import { prologOf, TableQuery } from './table-query.js';

/** Whether the expressions name the field. The step's own text is what `.` and `text()` read. */
function isUsed(label: string, step: string, expressions: string): boolean {
  const name = label.replace(/\/#text$/, '').replace(/^.*[/:]/, '');
  return expressions.includes(name) || (step.includes(name) && /\.|text\(\)/.test(expressions));
}

export async function findTableHints(
  reading: Reading,
  table: TableQuery,
  options: QueryOptions,
  layout: TableLayout | null,
): Promise<Hint[]> {
  const hints = await findHints(reading, table.rows, options);
  if (hints.some(({ evenIfFound }) => !evenIfFound)) return hints;

  const start = table.fromEachRow(prologOf((text) => reading.prepare(text), table.rows));
  const hintsOn = async (subject: string, expression: string): Promise<Hint[]> =>
    (await findHints(reading, `${start}(${expression})`, options))
      .filter(({ evenIfFound }) => !evenIfFound)
      .map((hint) => {
        const corrected = hint.query?.startsWith(start) ? hint.query.slice(start.length + 1, -1) : undefined;
        return hintOf([`${subject}: `, ...wordingOf(hint)], corrected);
      });

  for (const [name, expression] of table.named) pushAll(hints, await hintsOn(`In the column ${name}`, expression));
  for (const [at, { step, key, value }] of table.pivots.entries()) {
    const ofKey = await hintsOn('In the pivot', `${step}/${key}`);
    const faults = ofKey.length > 0 ? ofKey : await hintsOn('In the pivot', `${step}/${value}`);
    // A corrected path is no pivot that could be tried.
    pushAll(
      hints,
      faults.map((hint) => hintOf(wordingOf(hint))),
    );
    const unused = (layout?.replaced[at] ?? []).filter((label) => !isUsed(label, step, `${key} ${value}`));
    if (unused.length > 0 && faults.length === 0)
      hints.push(
        hintOf([`The pivot leaves out ${unused.slice(0, 5).join(', ')}${unused.length > 5 ? ' and more' : ''}.`]),
      );
  }

  const pivot = layout && table.pivots.length === 0 && suggestPivot(layout);
  if (!pivot) return hints;
  const pairs = 'These rows hold pairs of a key and a value. ';
  return [...hints, hintOf([pairs, { option: 'pivot', value: pivot }, ' gives each key a column.'])];
}
