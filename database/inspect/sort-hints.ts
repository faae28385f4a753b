/** Notices an `order by` that sorts numbers as text. */
import type { Hint } from '../../basics/hints.js';
import { PathValues } from '../../reconstruct/values/path-values.js';
import { isNumeric, TypeFinder } from '../../reconstruct/values/value-type.js';
import { findSortKeys } from '../../summary/guidance/sort-keys.js';
import type { Paths } from '../../summary/guidance/reach.js';
import { ELEMENT } from '../../xml/node-kind.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Reading } from '../reading/reading.js';

/** Only the first block or so of a few paths is read. */
const VALUES_SAMPLED = 1000;
const PATHS_SAMPLED = 8;

export async function findSortHints(reading: Reading, module: QueryModule): Promise<Hint[]> {
  let query = module.text;
  let message: string | undefined;
  const keys = findSortKeys(reading.snapshot.summary, module).sort((a, b) => b.start - a.start);
  for (const { paths, start, end } of keys) {
    const pair = misorderedPair(await sampleNumbers(reading, paths));
    if (!pair) continue;
    const key = query.slice(start, end);
    query = `${query.slice(0, start)}number(${key})${query.slice(end)}`;
    message = `order by sorts ${key} as text, where "${pair[0]}" comes before "${pair[1]}". number() sorts it by value.`;
  }
  return message === undefined ? [] : [{ message, query, evenIfFound: true }];
}

/** None if any value is not a number. */
async function sampleNumbers(reading: Reading, paths: Paths): Promise<string[]> {
  const values = new PathValues(reading.snapshot);
  const finder = new TypeFinder();
  const sample: string[] = [];
  for (const path of paths.slice(0, PATHS_SAMPLED)) {
    if (values.childPath(path, ELEMENT) >= 0) return [];
    const enough = sample.length + VALUES_SAMPLED;
    await reading.perform(
      values.visit(path, (value) => finder.add(value.trim()) && sample.push(value.trim()) < enough),
    );
  }
  return isNumeric(finder.type) ? sample.filter((value) => value !== '') : [];
}

/** Numbers of one width, such as years, have none. */
function misorderedPair(numbers: string[]): [string, string] | null {
  numbers.sort();
  const at = numbers.findIndex((number, index) => index > 0 && Number(numbers[index - 1]) > Number(number));
  return at < 0 ? null : [numbers[at - 1], numbers[at]];
}
