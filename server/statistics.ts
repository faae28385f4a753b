/** What the values of one path are like: the summary's statistics, and for numbers and dates a histogram. */
import { TwigError, type Database, type PathStats, type QueryOptions } from '../index.js';
import { allPaths } from './branches.js';
import type { Bin, StatsAnswer } from './protocol.js';

const MOST_BINS = 24;
/** The commonest values show this many in full. */
const FEW_VALUES = 5;
const DAY = 86_400_000;

/** The path is written as the summary prints it, or as a query, which tells apart namesakes in different namespaces. */
export async function statisticsOf(db: Database, written: string, limits: QueryOptions): Promise<StatsAnswer> {
  const all = await allPaths(db);
  const found = all.find(({ query }) => query === written) ?? all.find(({ path }) => path === written);
  if (!found) throw new TwigError('NOT_FOUND', `The store has no path ${written}.`);
  const { path, query, count, cardinality } = found;
  const { signal, timeout } = limits;
  const { paths } = await db.summary({ path, depth: 0, stats: true, signal, timeout });
  const place = all.filter((each) => each.path === path).indexOf(found);
  const { stats } = paths.filter((each) => each.path === path)[place] ?? {};
  const histogram = stats && stats.distinct > FEW_VALUES ? await histogramOf(db, query, stats, limits) : undefined;
  return { path, count, cardinality, stats, histogram };
}

async function histogramOf(
  db: Database,
  query: string,
  stats: PathStats,
  limits: QueryOptions,
): Promise<Bin[] | undefined> {
  const countBy = async <Key>(key: string, variables = {}): Promise<[Key, number][]> => {
    const groups = `for $v in ${query}[normalize-space()] group by $key := ${key} return [$key, count($v)]`;
    return (await db.query(groups, { ...limits, variables }).values()) as [Key, number][];
  };
  if (stats.type === 'date' || stats.type === 'dateTime') {
    const dayOf = (date: unknown): number => Date.parse(String(date).trim().slice(0, 10)) / DAY;
    const [first, last] = [dayOf(stats.min), dayOf(stats.max)];
    const width = Math.ceil((last - first + 1) / MOST_BINS);
    const days = await countBy<string>('substring(normalize-space($v), 1, 10)');
    const dateOf = (day: number): string => new Date(day * DAY).toISOString().slice(0, 10);
    const counts = days.map(([day, nodes]) => [Math.floor((dayOf(day) - first) / width), nodes] as const);
    return binsOf(counts, (bin) => dateOf(first + bin * width));
  }
  if (typeof stats.min !== 'number' || typeof stats.max !== 'number') return undefined;
  const width = Math.max(roundWidth((stats.max - stats.min) / MOST_BINS), stats.type === 'integer' ? 1 : 0);
  // Decimals divide exactly, so a value on an edge is in the bin that starts there.
  const counts = await countBy<number>('floor(xs:decimal($v) div xs:decimal($width))', { width: plain(width) });
  return binsOf(counts, (bin) => plain(bin * width));
}

/** The next of 1, 2, 5, 10, 20 and so on, at any scale. */
function roundWidth(least: number): number {
  const unit = 10 ** Math.floor(Math.log10(least));
  return unit * ([1, 2, 5].find((factor) => factor * unit >= least) ?? 10);
}

/** With no exponent, and without the noise of binary fractions. */
function plain(number: number): string {
  return number.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 15 });
}

/** All bins from the first that is counted to the last. `edge` gives where a bin starts. */
function binsOf(counts: readonly (readonly [bin: number, nodes: number])[], edge: (bin: number) => string): Bin[] {
  const nodesIn = new Map<number, number>();
  for (const [bin, nodes] of counts) nodesIn.set(bin, (nodesIn.get(bin) ?? 0) + nodes);
  const used = [...nodesIn.keys()].sort((a, b) => a - b);
  return Array.from({ length: used.at(-1)! - used[0] + 1 }, (_, at) => {
    const bin = used[0] + at;
    return { from: edge(bin), before: edge(bin + 1), count: nodesIn.get(bin) ?? 0 };
  });
}
