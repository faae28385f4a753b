/** `try`. A batch in which some row fails runs again row by row, where a caught error costs little. */
import type { TwigError } from '../../../errors.js';
import { counting, ints } from '../../../basics/typed-arrays.js';
import { mergeBranches, type Branch } from '../../../vectors/column-builder.js';
import { constantColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { vectorOf } from '../../../vectors/items.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { QName } from '../../../xml/handler.js';
import { RaisedError } from '../../../xquery/functions/context.js';
import { EMPTY, xsInteger, xsQName, xsString, type Sequence } from '../../../xquery/model/item.js';
import { asLimitError } from '../../../xquery/model/limits.js';
import type { ErrorField } from '../../../xquery/syntax/ast.js';
import { ERROR_NAMESPACE } from '../../../xquery/syntax/namespaces.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { valueOfSequence } from '../rows/value.js';
import { evaluateRows } from './row-by-row.js';

export class TryOperator extends Operator<PhysicalOf<'try'>> {
  readonly #body = this.builder.build(this.plan.body);
  readonly #handlers = this.plan.catches.map(({ result }) => this.builder.build(result));

  *evaluate(frame: Frame): Task<Column> {
    const { run } = this;
    try {
      return yield* this.#body.evaluate(frame);
    } catch (thrown) {
      const error = asLimitError(thrown);
      if (!run.isCatchable(error)) throw error;
      if (frame.rows === 1) return yield* this.#handle(frame, error);
    }
    run.noteFallback(this.plan, 'some rows failed, so each ran alone');
    if (run.switches.has('single-rows'))
      return yield* evaluateRows(frame, run, this.builder.slots, (row) => this.value(row));
    const branches: Branch[] = [];
    for (let row = 0; row < frame.rows; row++)
      branches.push({ rows: counting(row, row + 1), column: yield* this.evaluate(frame.row(row)) });
    return mergeBranches(frame, branches);
  }

  #handle(frame: Frame, error: TwigError): Task<Column> {
    const inner = frame.extend(ints(1));
    const handler = this.#handlerFor(error, (id, value) =>
      inner.bind(id, constantColumn(vectorOf(this.run.snapshot, value), 1)),
    );
    return handler.evaluate(inner);
  }

  override value(row: Row): Outcome {
    const { machine } = this.run;
    const { nativeCalls } = machine;
    try {
      return this.#body.value(row) ?? this.#guard(row);
    } catch (error) {
      machine.nativeCalls = nativeCalls;
      return this.#recover(error, row);
    }
  }

  #guard(row: Row): null {
    return this.run.machine.guard((error) => this.#recover(error, row));
  }

  #recover(thrown: unknown, row: Row): Outcome {
    const error = asLimitError(thrown);
    if (!this.run.isCatchable(error)) throw error;
    return this.#handlerFor(
      error,
      (id, value) => (row.values[this.builder.slots.of(id)] = valueOfSequence(value)),
    ).value(row);
  }

  /** Binds the variables of the clause that catches the error. Throws it on if none does. */
  #handlerFor(error: TwigError, bind: (variable: number, value: Sequence) => void): Operator {
    const { uri, local } = codeOf(error).value as QName;
    const index = this.plan.catches.findIndex(({ tests }) =>
      tests.some((test) => (test.uri ?? uri) === uri && (test.local ?? local) === local),
    );
    if (index < 0) throw error;
    for (const { field, binding } of this.plan.catches[index].variables) bind(binding.id, this.#field(error, field));
    return this.#handlers[index];
  }

  #field(error: TwigError, field: ErrorField): Sequence {
    switch (field) {
      case 'code':
        return [codeOf(error)];
      case 'description':
        return [xsString(error.message)];
      case 'value':
        return (error.cause instanceof RaisedError && error.cause.value) || EMPTY;
      case 'line-number':
      case 'column-number': {
        const { line = 0, column = 0 } = this.run.withQueryPlace(error) as TwigError;
        return [xsInteger(field === 'line-number' ? line : column)];
      }
      case 'module':
      case 'additional':
        return EMPTY;
    }
  }
}

function codeOf({ code, cause }: TwigError): Atomic {
  return (cause instanceof RaisedError && cause.code) || xsQName({ uri: ERROR_NAMESPACE, local: code, prefix: 'err' });
}
