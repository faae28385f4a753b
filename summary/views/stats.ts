/** The statistics of a path's values, as the views are given them. */
import { withCommas } from '../../basics/counted.js';
import { abridge } from '../wording.js';

type Value = string | number | boolean;

export interface ValueStats {
  readonly type: 'integer' | 'decimal' | 'boolean' | 'date' | 'dateTime' | 'string';
  readonly distinct: number;
  /** Whether `distinct` is an estimate. */
  readonly estimated: boolean;
  /** The nodes with no value, which count in no other figure. */
  readonly empty: number;
  readonly min: Value;
  readonly max: Value;
  readonly top: readonly { readonly value: Value; readonly count: number }[];
}

const VALUE_LENGTH = 20;
const TOP_IN_LINE = 3;

/** Such as `integer, 12 distinct, 1 to 95; commonest 2 (×7), 1 (×3)`. */
export function statsLine({ type, distinct, estimated, empty, min, max, top }: ValueStats): string {
  const shown = (value: Value): string =>
    type === 'string' ? `"${abridge((value as string).replace(/^\s|\s$/g, '␣'), VALUE_LENGTH)}"` : String(value);
  const parts = [type, `${estimated ? 'about ' : ''}${withCommas(distinct)} distinct`];
  if (empty > 0) parts.push(`${withCommas(empty)} empty`);
  parts.push(distinct === 1 ? shown(min) : `${shown(min)} to ${shown(max)}`);
  const repeated = distinct === 1 ? [] : top.slice(0, TOP_IN_LINE).filter(({ count }) => count > 1);
  const commonest = repeated.map(({ value, count }) => `${shown(value)} (×${withCommas(count)})`).join(', ');
  return parts.join(', ') + (commonest && `; commonest ${commonest}`);
}
