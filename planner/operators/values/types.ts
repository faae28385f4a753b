/** Casts, tests and checks of types, and the expressions that are any other function of their operands. */
import { allRowsHave, trim, withVector } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { numberVector, stringVector } from '../../../vectors/reshape.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import {
  allowsLength,
  matchesItemType,
  matchesType,
  type SequenceType,
} from '../../../xquery/casting/sequence-type.js';
import { booleanResult } from '../../../xquery/functions/arguments.js';
import { FALSE, TRUE, type Sequence } from '../../../xquery/model/item.js';
import { XS_BOOLEAN, XS_DOUBLE, XS_INTEGER, XS_STRING, type AtomicType } from '../../../xquery/types/atomic-type.js';
import { tryParseSafeInteger } from '../../../xquery/types/values/integer.js';
import { castSequence, checkSequence } from '../../algebra/semantics.js';
import { PathSet } from '../../algebra/summary-axes.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Row } from '../rows/row.js';
import { Items, type Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { areTextual, atomizeColumn, numbersOf, numberSyntax } from './atomize.js';
import { admitCopies } from './copies.js';
import { doublesOf } from './folds.js';
import { StrictOperator } from './strict.js';

export class ScalarOperator extends StrictOperator<PhysicalOf<'scalar'>> {
  readonly #context = this.run.contextAt(this.plan.at);

  protected onSequences(args: Sequence[]): Sequence {
    return this.plan.apply(args, this.#context);
  }

  protected override onColumns(frame: Frame, columns: readonly Column[]): Column {
    if (this.plan.constructs) admitCopies(this.run, frame, columns);
    return super.onColumns(frame, columns);
  }
}

export class CastOperator extends StrictOperator<PhysicalOf<'cast'>> {
  protected onSequences([value]: Sequence[]): Sequence {
    return castSequence(value, this.plan);
  }

  protected override onColumns(frame: Frame, [input]: readonly Column[]): Column {
    const { run } = this;
    const { type, optional } = this.plan;
    if (!run.kernels) return super.onColumns(frame, [input]);
    const trimmed = trim(input, frame);
    const column = type === XS_DOUBLE && trimmed.vector.kind === 'nodes' ? trimmed : atomizeColumn(run, frame, trimmed);
    if (
      (type === XS_DOUBLE || type === XS_INTEGER) &&
      areTextual(column.vector) &&
      allRowsHave(column, optional ? 0 : 1, 1)
    ) {
      const numbers = numbersOf(run, column.vector, type === XS_DOUBLE ? numberSyntax(false) : tryParseSafeInteger);
      if (numbers) return withVector(column, numberVector(type === XS_DOUBLE ? 'doubles' : 'integers', numbers));
    }
    return super.onColumns(frame, [column]);
  }
}

export class InstanceOfOperator extends StrictOperator<PhysicalOf<'instance-of'>> {
  protected onSequences([value]: Sequence[]): Sequence {
    return booleanResult(this.plan.types.some((type) => matchesType(value, type)));
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    const value = values[0];
    if (value instanceof Items) return super.onValues(values, row);
    for (const { item } of this.plan.types) if (item !== null && matchesItemType(value, item)) return TRUE;
    return FALSE;
  }
}

const TYPE_OF_KIND: Partial<Record<Vector['kind'], AtomicType>> = {
  integers: XS_INTEGER,
  doubles: XS_DOUBLE,
  strings: XS_STRING,
  booleans: XS_BOOLEAN,
};

/** Whether the representation and the summary show that the column matches. */
function surelyMatches({ summary }: Run, column: Column, type: SequenceType): boolean {
  const { item } = type;
  const { vector } = column;
  if (!item || !allRowsHave(column, allowsLength(type, 0) ? 0 : 1, allowsLength(type, 2) ? Infinity : 1)) return false;
  if (item.kind === 'atomic') return item.type === TYPE_OF_KIND[vector.kind];
  if (item.kind !== 'node' || vector.kind !== 'nodes' || item.test.documentElement) return item.kind === 'item';
  const matching = new PathSet(summary, summary.pathsMatching(item.test));
  return vector.paths.every((path) => matching.has(path));
}

/** Does the part of an argument's conversion that is cheaper for a whole column: atomizing nodes, and reading doubles. */
export function preconverted(run: Run, frame: Frame, column: Column, type: SequenceType): Column {
  const { item } = type;
  if (!run.kernels || item?.kind !== 'atomic' || (column.vector.kind !== 'nodes' && column.vector.kind !== 'untyped'))
    return column;
  // With too many nodes, the library's error should see that they are nodes.
  if (!allowsLength(type, 2) && !allRowsHave(column, 0, 1)) return column;
  if (item.type === XS_DOUBLE && column.dense && !run.module.xpath1) {
    const numbers = doublesOf(run, column.vector);
    if (numbers) return withVector(column, numberVector('doubles', numbers));
  }
  const atomized = atomizeColumn(run, frame, column);
  const { vector } = atomized;
  return item.type === XS_STRING && vector.kind === 'untyped'
    ? withVector(atomized, stringVector('strings', vector.values))
    : atomized;
}

export class CheckOperator extends StrictOperator<PhysicalOf<'check'>> {
  protected onSequences([value]: Sequence[]): Sequence {
    return checkSequence(value, this.plan);
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    const value = values[0];
    const { item } = this.plan.type;
    return !(value instanceof Items) && item !== null && matchesItemType(value, item)
      ? value
      : super.onValues(values, row);
  }

  protected override onColumns(frame: Frame, [input]: readonly Column[]): Column {
    const { run } = this;
    const { type, converts } = this.plan;
    const column = converts ? preconverted(run, frame, trim(input, frame), type) : trim(input, frame);
    return run.kernels && surelyMatches(run, column, type) ? column : super.onColumns(frame, [column]);
  }
}
