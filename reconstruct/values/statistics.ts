/**
 * The statistics of the values on a path, in bounded memory. One pass counts each value exactly while they are few.
 * Past that it keeps only those that may be frequent (Misra and Gries), and a second pass counts these exactly and
 * estimates how many are distinct.
 */
import { detached } from '../../basics/detached.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { ValueStats } from '../../summary/views/stats.js';
import type { Task } from '../../vectors/task.js';
import { ELEMENT, TEXT } from '../../xml/node-kind.js';
import { compareCodepoints } from '../../xquery/operators/collation.js';
import { DistinctEstimate } from './distinct-estimate.js';
import { PathValues } from './path-values.js';
import { isNumeric, typedJson, unscaled, type ValueType } from './value-type.js';

const TOP_VALUES = 5;
const MOST_COUNTED_VALUES = 100_000;
const MOST_COUNTED_CHARACTERS = 20_000_000;
const LONGEST_SHOWN = 200;

class Counts {
  readonly byValue = new Map<string, number>();
  isComplete = true;
  #characters = 0;

  add(value: string, nodes: number): void {
    const count = this.byValue.get(value);
    if (count !== undefined) return void this.byValue.set(value, count + nodes);
    if (this.byValue.size === MOST_COUNTED_VALUES || this.#characters > MOST_COUNTED_CHARACTERS) this.#dropRareHalf();
    this.byValue.set(detached(value), nodes);
    this.#characters += value.length;
  }

  #dropRareHalf(): void {
    const median = Float64Array.from(this.byValue.values()).sort()[this.byValue.size >> 1];
    this.isComplete = false;
    for (const [value, count] of this.byValue) {
      if (count > median) this.byValue.set(value, count - median);
      else if (this.byValue.delete(value)) this.#characters -= value.length;
    }
  }
}

/** The statistics of each of the paths that has values. An element without child elements has those of its text. */
export function* findStatistics(snapshot: Snapshot, paths: Iterable<number>): Task<Map<number, ValueStats>> {
  const values = new PathValues(snapshot);
  const { kind, parent, count, holders } = snapshot.summary;
  const found = new Map<number, ValueStats>();
  for (const path of paths) {
    const hasValues =
      kind[path] === ELEMENT
        ? values.content(path) === 'text'
        : kind[path] !== TEXT || values.content(parent[path]) !== 'elements';
    if (!hasValues) continue;
    const ofElement = kind[path] === TEXT && count[path] === holders[path] ? found.get(parent[path]) : undefined;
    const stats = ofElement ? { ...ofElement, empty: 0 } : yield* statisticsOf(values, path);
    if (stats) found.set(path, stats);
  }
  return found;
}

function* statisticsOf(values: PathValues, path: number): Task<ValueStats | null> {
  const type = yield* values.type(path);
  if (type.name === null) return null;
  const compare = orderOf(type);
  const counts = new Counts();
  let [empty, min, max] = [0, '', ''];
  yield* values.visit(path, (value, nodes) => {
    if (value === '') {
      empty += nodes;
      return true;
    }
    if (min === '' || compare(value, min) < 0) min = value;
    if (max === '' || compare(value, max) > 0) max = value;
    counts.add(value, nodes);
    return true;
  });
  const { byValue, isComplete } = counts;
  const distinct = isComplete ? byValue.size : yield* recount(values, path, byValue);
  const shown = (value: string): string | number | boolean => JSON.parse(typedJson(shortened(value), type));
  const top = [...byValue].sort(([a, nodesOfA], [b, nodesOfB]) => nodesOfB - nodesOfA || compare(a, b));
  return {
    type: type.name as ValueStats['type'],
    distinct,
    estimated: !isComplete,
    empty,
    min: shown(min),
    max: shown(max),
    top: top.slice(0, TOP_VALUES).map(([value, count]) => ({ value: shown(value), count })),
  };
}

/** Makes the counts of the candidates exact, and returns the estimate of distinct values. */
function* recount(values: PathValues, path: number, candidates: Map<string, number>): Task<number> {
  const estimate = new DistinctEstimate();
  let total = 0;
  for (const value of candidates.keys()) candidates.set(value, 0);
  yield* values.visit(path, (value, nodes) => {
    if (value === '') return true;
    const count = candidates.get(value);
    if (count !== undefined) candidates.set(value, count + nodes);
    estimate.add(value);
    total += nodes;
    return true;
  });
  return Math.min(estimate.count, total);
}

function orderOf(type: ValueType): (a: string, b: string) => number {
  if (isNumeric(type)) {
    return (a, b) => Number(a) - Number(b) || Number(unscaled(a, type.scale) - unscaled(b, type.scale));
  }
  if (type.name !== 'dateTime') return compareCodepoints;
  const local = (time: string): string => time.replace(/Z|\+.*/, '');
  return (a, b) => compareCodepoints(local(a), local(b));
}

function shortened(value: string): string {
  return value.length <= LONGEST_SHOWN ? value : `${value.slice(0, LONGEST_SHOWN).toWellFormed()}…`;
}
