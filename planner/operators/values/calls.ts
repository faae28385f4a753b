/** Calls of built-in functions. What has no faster way for a batch is applied row by row. */
import type { Frame } from '../../../vectors/frame.js';
import { mapRows } from '../../../vectors/map-rows.js';
import type { Column } from '../../../vectors/vector.js';
import type { FunctionDefinition } from '../../../xquery/functions/definition.js';
import type { Sequence } from '../../../xquery/model/item.js';
import { XNode } from '../../../xquery/model/node.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Row } from '../rows/row.js';
import { valueOfSequence, type Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { columnFunctionOf } from './column-functions.js';
import { kernelOf, kernelOnColumns, kernelOnValues } from './kernel-calls.js';
import { StrictOperator } from './strict.js';
import { preconverted } from './types.js';

export class CallOperator extends StrictOperator<PhysicalOf<'call'>> {
  readonly #context = this.run.contextAt(this.plan.at);
  readonly #onColumns = this.run.kernels ? columnFunctionOf(this.plan.definition) : null;

  readonly #kernel = kernelOf(this.run, this.plan.definition);

  /** Whether its one parameter takes any node as it is. */
  readonly #takesNode = takesAnyNode(this.plan.definition);

  protected override onValues(values: readonly Value[], row: Row): Value {
    if (this.#takesNode && values[0] instanceof XNode)
      return valueOfSequence(this.plan.definition.call([[values[0]]], this.#context));
    return (this.#kernel && kernelOnValues(this.#kernel, values)) ?? super.onValues(values, row);
  }

  protected onSequences(args: Sequence[]): Sequence {
    const { definition } = this.plan;
    for (let i = 0; i < args.length; i++) args[i] = definition.convertArgument(args[i], i);
    return definition.call(args, this.#context);
  }

  protected override onColumns(frame: Frame, columns: readonly Column[]): Column {
    const { run } = this;
    const fast =
      this.#onColumns?.(run, frame, columns) ?? (this.#kernel && kernelOnColumns(run, frame, this.#kernel, columns));
    return fast ?? callForEachRow(run, frame, this.plan.definition, columns);
  }
}

function takesAnyNode({ parameters }: FunctionDefinition): boolean {
  const item = parameters.length === 1 ? parameters[0].item : null;
  return item?.kind === 'node' && item.test.kind === null;
}

export function callForEachRow(
  run: Run,
  frame: Frame,
  definition: FunctionDefinition,
  args: readonly Column[],
): Column {
  const prepared = args.map((column, i) => preconverted(run, frame, column, definition.parameters[i]));
  // An argument that rows share is converted once.
  const given: Sequence[] = [];
  const context = run.contextAt(run.at);
  const convertedArgs: Sequence[] = [];
  return mapRows(frame, prepared, (row) => {
    for (let i = 0; i < row.length; i++) {
      if (row[i] !== given[i]) convertedArgs[i] = definition.convertArgument((given[i] = row[i]), i);
      row[i] = convertedArgs[i];
    }
    return definition.call(row, context);
  });
}
