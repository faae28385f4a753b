/** Calls of built-in and declared functions. What has no batch kernel is applied row by row. */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import type { FunctionDefinition } from '../../../xquery/functions/definition.js';
import type { Item, Sequence } from '../../../xquery/model/item.js';
import { XS_DOUBLE, XS_INTEGER, XS_STRING } from '../../../xquery/types/atomic-type.js';
import { convert, describeMismatch } from '../../../xquery/types/convert.js';
import { allowsLength, describeType, matchesType, type SequenceType } from '../../../xquery/types/sequence-type.js';
import type { PlanOf } from '../../algebra/plan.js';
import { ints } from '../../batches/arrays.js';
import { allRowsHave, commonRows, denseColumn, trim, withVector } from '../../batches/column.js';
import { Frame } from '../../batches/frame.js';
import { RowReader, vectorOf } from '../../batches/items.js';
import { numberVector, stringVector } from '../../batches/vectors.js';
import { admitCopies } from '../copies.js';
import { evaluate, evaluateAll } from '../evaluate.js';
import { distinctStream, FOLDS, foldStream } from './aggregates.js';
import { areUntyped, atomizeColumn, numbersOf, numberSyntax } from './atomize.js';
import { batchKernel } from './kernels.js';
import { isSearch, search } from './search.js';

const DEEPEST_RECURSION = 50_000;

/** Applies a function to each row. It gets a new array of arguments each time. */
export function mapRows(frame: Frame, columns: readonly Column[], apply: (args: Sequence[]) => Sequence): Column {
  const { snapshot } = frame.run;
  const readers = columns.map((column) => new RowReader(snapshot, column));
  const items: Item[] = [];
  const rows = columns.length > 0 ? commonRows(columns) : frame.rows;
  const offsets = ints(rows + 1);
  for (let row = 0; row < rows; row++) {
    const args = new Array<Sequence>(readers.length);
    for (let i = 0; i < args.length; i++) args[i] = readers[i].at(row);
    const result = apply(args);
    frame.admit(items.length + result.length);
    for (let i = 0; i < result.length; i++) items.push(result[i]);
    offsets[row + 1] = items.length;
  }
  return denseColumn(vectorOf(snapshot, items), offsets);
}

/** Does the part of an argument's conversion that is cheaper for a whole column: atomizing stored nodes. */
function preconverted(frame: Frame, column: Column, type: SequenceType): Column {
  const { item } = type;
  if (
    !frame.run.kernels ||
    item?.kind !== 'atomic' ||
    (column.vector.kind !== 'nodes' && column.vector.kind !== 'untyped')
  )
    return column;
  // With too many nodes, the library's error should see that they are nodes.
  if (!allowsLength(type, 2) && !allRowsHave(column, 0, 1)) return column;
  const atomized = atomizeColumn(frame, column);
  const { vector } = atomized;
  return item.type === XS_STRING && vector.kind === 'untyped'
    ? withVector(atomized, stringVector('strings', vector.values))
    : atomized;
}

export function* callBuiltIn(plan: PlanOf<'call'>, frame: Frame): Task<Column> {
  const { run } = frame;
  const { definition, inputs } = plan;
  if (run.kernels && frame.rows === 1 && inputs.length === 1 && !run.module.xpath1) {
    if (FOLDS.has(definition.name)) return yield* foldStream(plan, frame);
    if (definition.name === 'fn:distinct-values') return yield* distinctStream(plan, frame);
  }
  if (run.kernels && isSearch(plan)) return yield* search(plan, frame);
  return applyBuiltIn(frame, definition, yield* evaluateAll(inputs, frame));
}

export function applyBuiltIn(frame: Frame, definition: FunctionDefinition, args: readonly Column[]): Column {
  const { run } = frame;
  const fast = run.kernels ? batchKernel(frame, definition.name, args) : null;
  if (fast) return fast;
  const prepared = args.map((column, i) => preconverted(frame, column, definition.parameters[i]));
  // An argument that rows share is converted once.
  const given: Sequence[] = [];
  const converted: Sequence[] = [];
  return mapRows(frame, prepared, (row) => {
    for (let i = 0; i < row.length; i++) {
      if (row[i] !== given[i]) converted[i] = definition.convertArgument((given[i] = row[i]), i);
      row[i] = converted[i];
    }
    return definition.call(row, run.context);
  });
}

export function* callUserFunction({ index, inputs }: PlanOf<'user-call'>, frame: Frame): Task<Column> {
  const { run } = frame;
  const { name, parameters, body } = run.program.functions[index];
  const args = yield* evaluateAll(inputs, frame);
  const inner = new Frame(run, frame.rows, frame.batch, run.top);
  parameters.forEach((parameter, i) => inner.bind(parameter, args[i]));
  if (run.callDepth >= DEEPEST_RECURSION) {
    throw new TwigError(
      'XPDY0130',
      `Calls of ${name}() are nested more than ${DEEPEST_RECURSION} deep. Does its recursion end?`,
    );
  }
  run.callDepth++;
  try {
    return (yield evaluate(body, inner)) as Column;
  } finally {
    run.callDepth--;
  }
}

export function applyScalar(
  frame: Frame,
  { apply, castsTo, constructs }: PlanOf<'scalar'>,
  args: readonly Column[],
): Column {
  const { run } = frame;
  if (constructs) admitCopies(frame, args);
  if (!castsTo || !run.kernels) return mapRows(frame, args, (row) => apply(row, run.context));
  const column = trim(args[0], frame);
  const wantsNumbers =
    (castsTo === XS_DOUBLE || castsTo === XS_INTEGER) && column.single && areUntyped(run, column.vector);
  const atomized = wantsNumbers && castsTo === XS_DOUBLE ? column : atomizeColumn(frame, column);
  const numbers = wantsNumbers
    ? numbersOf(run, atomized.vector, castsTo === XS_DOUBLE ? numberSyntax(false) : smallInteger)
    : null;
  if (numbers) return withVector(column, numberVector(castsTo === XS_DOUBLE ? 'doubles' : 'integers', numbers));
  return mapRows(frame, [atomized], (row) => apply(row, run.context));
}

function smallInteger(text: string): number | undefined {
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** Whether the representation alone shows that the column matches. */
function surelyMatches(column: Column, type: SequenceType): boolean {
  const { item } = type;
  const { kind } = column.vector;
  if (!item || !allRowsHave(column, allowsLength(type, 0) ? 0 : 1, allowsLength(type, 2) ? Infinity : 1)) return false;
  if (item.kind === 'node') return kind === 'nodes' && item.test.kind === null;
  if (item.kind !== 'atomic') return item.kind === 'item';
  return (
    item.type ===
    (kind === 'integers' ? XS_INTEGER : kind === 'doubles' ? XS_DOUBLE : kind === 'strings' ? XS_STRING : null)
  );
}

export function checkType(frame: Frame, { type, converts, code, role }: PlanOf<'check'>, column: Column): Column {
  if (frame.run.kernels && surelyMatches(column, type)) return column;
  if (converts) return mapRows(frame, [preconverted(frame, column, type)], ([value]) => convert(value, type, role));
  const reader = new RowReader(frame.run.snapshot, column);
  for (let row = 0; row < column.rows; row++) {
    const value = reader.at(row);
    if (!matchesType(value, type))
      throw new TwigError(code, `${role} must be ${describeType(type)}, but it is ${describeMismatch(value, type)}.`);
  }
  return column;
}
