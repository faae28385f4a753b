/** How the everyday queries' times grow from xmark-0.1 to xmark-1, which is ten times its size. */
import type { Timing } from '../probes/queries.js';
import { geometricMean } from '../statistics.js';
import { isError } from './comparison.js';
import { factor, figure, isMeasured, ratio, table } from './format.js';
import { atMost, type Findings } from './targets.js';

export const MOST_GROWTH = 20;

export interface Growth {
  readonly id: string;
  readonly small: Timing;
  /** Absent if the query failed on the small document. */
  readonly large?: Timing;
  /** When it is stopped on the large document. */
  readonly limitMs: number;
}

/** A query that failed or was stopped counts as growing too much. One whose output grows as much is excused. */
export function growthReport(growths: readonly Growth[]): Findings {
  const what = `Queries that grow over ${MOST_GROWTH}× while their output does not`;
  if (growths.length === 0) return { blocks: [], targets: [atMost(what, undefined, 0, '')] };
  const finished = growths.map(timeGrowth).filter(isMeasured);
  const steep = growths.filter((growth) => !(timeGrowth(growth) <= MOST_GROWTH));
  const unexcused = steep.filter(({ small, large }) => !(ratio(large?.bytes, small.bytes) > MOST_GROWTH));
  const sentence =
    `From \`xmark-0.1\` to \`xmark-1\`, ${finished.length} of ${growths.length} queries finish on both, ` +
    `and their times grow ${figure(geometricMean(finished), '×')} in the geometric mean.`;
  return {
    blocks: steep.length > 0 ? [sentence, steepTable(steep)] : [sentence],
    targets: [atMost(what, unexcused.length, 0, '')],
  };
}

/** NaN unless the query finished on both documents. */
function timeGrowth({ small, large }: Growth): number {
  return ratio(large?.ms, small.ms);
}

function steepTable(steep: readonly Growth[]): string {
  const cell = (timing: Timing | undefined): string =>
    isError(timing) ? 'error' : (timing?.failure ?? figure(timing?.ms));
  const rows = steep.map(({ id, small, large, limitMs }) => {
    const times =
      large?.failure === 'timeout'
        ? [`> ${figure(limitMs)}`, `> ${factor(limitMs, small.ms)}`]
        : [cell(large), factor(large?.ms, small.ms)];
    return [id, cell(small), ...times, factor(large?.bytes, small.bytes)];
  });
  const head = [`Queries that grow over ${MOST_GROWTH}× or do not finish`, 'xmark-0.1, ms', 'xmark-1, ms'];
  return table([...head, 'Growth', 'Growth of the output'], rows);
}
