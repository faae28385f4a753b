/** General, value and node comparisons. */
import { bytes } from '../../../basics/typed-arrays.js';
import { allRowsHave, booleanColumn, keepMarked, nonEmptyRows, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { positionsOf } from '../../../vectors/items.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import { booleanResult } from '../../../xquery/functions/arguments.js';
import { EMPTY, xsBoolean, type Sequence } from '../../../xquery/model/item.js';
import { compareGeneral, compareValues, holds, type Comparison } from '../../../xquery/operators/compare.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { compareSequences, mirrored } from '../../algebra/semantics.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Row } from '../rows/row.js';
import type { Value } from '../rows/value.js';
import { atomizeColumn } from './atomize.js';
import { Comparand } from './comparand.js';
import { commonDomain, DOUBLES, STRINGS, type Comparable, type Domain } from './domains.js';
import { StrictOperator } from './strict.js';

export function numbersHold(operator: Comparison, a: number, b: number): boolean {
  switch (operator) {
    case 'eq':
      return a === b;
    case 'ne':
      return a !== b;
    case 'lt':
      return a < b;
    case 'le':
      return a <= b;
    case 'gt':
      return a > b;
    case 'ge':
      return a >= b;
  }
}

export class CompareOperator extends StrictOperator<PhysicalOf<'compare'>> {
  readonly #left = new Comparand();
  readonly #right = new Comparand();

  protected onSequences([left, right]: Sequence[]): Sequence {
    const truth = compareSequences(this.plan, left, right, this.run.context);
    return truth === null ? EMPTY : booleanResult(truth);
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    const { operator, rules } = this.plan;
    const a = values[0];
    const b = values[1];
    if (a instanceof Atomic && b instanceof Atomic && (rules === 'general' || rules === 'value')) {
      if (a.type === b.type && typeof a.value === 'number' && typeof b.value === 'number') {
        return xsBoolean(numbersHold(operator, a.value, b.value));
      }
      return xsBoolean((rules === 'general' ? compareGeneral : compareValues)(operator, a, b, this.run.context));
    }
    return super.onValues(values, row);
  }

  protected override onColumns(frame: Frame, [leftInput, rightInput]: readonly Column[]): Column {
    const { run, plan } = this;
    const left = trim(leftInput, frame);
    const right = trim(rightInput, frame);
    const isExistential = plan.rules === 'general' || plan.rules === 'xpath1';
    const truths =
      isExistential || (allRowsHave(left, 0, 1) && allRowsHave(right, 0, 1)) ? this.#inDomain(left, right) : null;
    if (!truths) {
      const atomizes = plan.rules === 'general';
      return super.onColumns(
        frame,
        [left, right].map((column) => (atomizes ? atomizeColumn(run, frame, column) : column)),
      );
    }
    if (isExistential || (allRowsHave(left, 1, 1) && allRowsHave(right, 1, 1))) return booleanColumn(truths);
    const others = nonEmptyRows(right);
    return keepMarked(
      booleanColumn(truths),
      nonEmptyRows(left).map((has, row) => has & others[row]),
    );
  }

  /** Null unless all values compare in one way. */
  #inDomain(left: Column, right: Column): Uint8Array | null {
    const { run, plan } = this;
    const { snapshot } = run;
    if (plan.rules === 'node') {
      if (left.vector.kind !== 'nodes' || right.vector.kind !== 'nodes') return null;
      return comparePairs(
        plan.operator,
        DOUBLES,
        left,
        positionsOf(snapshot, left.vector),
        right,
        positionsOf(snapshot, right.vector),
      );
    }
    const domain = commonDomain(run, plan, left.vector, right.vector);
    const a = domain && this.#left.convert(run, left.vector, domain);
    const b = a && this.#right.convert(run, right.vector, domain);
    if (!b) return null;
    if (allRowsHave(left, 0, thresholds.longRow) && allRowsHave(right, 0, thresholds.longRow)) {
      return comparePairs(plan.operator, domain, left, a, right, b);
    }
    return this.#compareLongRows(domain, left, a, right, b);
  }

  /** The longer row of each pair is asked through its digest. */
  #compareLongRows(
    domain: Domain,
    left: Column,
    a: ArrayLike<Comparable>,
    right: Column,
    b: ArrayLike<Comparable>,
  ): Uint8Array {
    const { operator } = this.plan;
    const out = bytes(left.rows);
    for (let row = 0; row < out.length; row++) {
      const swaps = left.ends[row] - left.starts[row] > right.ends[row] - right.starts[row];
      const [short, values, long, comparand] = swaps ? [right, b, left, this.#left] : [left, a, right, this.#right];
      const digest = comparand.digest(long.starts[row], long.ends[row]);
      for (let i = short.starts[row]; i < short.ends[row] && out[row] === 0; i++) {
        if (digest.someHolds(values[i], swaps ? mirrored(operator) : operator)) out[row] = 1;
      }
    }
    return out;
  }
}

function comparePairs(
  operator: Comparison,
  domain: Domain,
  left: Column,
  a: ArrayLike<Comparable>,
  right: Column,
  b: ArrayLike<Comparable>,
): Uint8Array {
  if (a instanceof Float64Array) return compareNumbers(operator, left, a, right, b as Float64Array);
  const out = bytes(left.rows);
  const byIdentity = domain === STRINGS && (operator === 'eq' || operator === 'ne');
  const equal = operator === 'eq';
  for (let row = 0; row < out.length; row++) {
    for (let i = left.starts[row]; i < left.ends[row] && out[row] === 0; i++) {
      for (let j = right.starts[row]; j < right.ends[row] && out[row] === 0; j++) {
        if (byIdentity ? (a[i] === b[j]) === equal : holds(operator, domain.compare(a[i], b[j]))) out[row] = 1;
      }
    }
  }
  return out;
}

function compareNumbers(
  operator: Comparison,
  left: Column,
  a: Float64Array,
  right: Column,
  b: Float64Array,
): Uint8Array {
  const out = bytes(left.rows);
  const less = Number(numbersHold(operator, 0, 1));
  const equal = Number(numbersHold(operator, 0, 0));
  const greater = Number(numbersHold(operator, 1, 0));
  const unordered = Number(operator === 'ne');
  const { starts, ends } = left;
  const { starts: otherStarts, ends: otherEnds } = right;
  for (let row = 0; row < out.length; row++) {
    let truth = 0;
    for (let i = starts[row]; i < ends[row] && truth === 0; i++) {
      for (let j = otherStarts[row]; j < otherEnds[row] && truth === 0; j++) {
        truth = a[i] < b[j] ? less : a[i] > b[j] ? greater : a[i] === b[j] ? equal : unordered;
      }
    }
    out[row] = truth;
  }
  return out;
}
