/** The function items that a query makes of its own functions, and calling any function item for one row. */
import { TwigError } from '../../../errors.js';
import { Execution } from '../../../vectors/execution.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import { returning, XFunction, type Callable, type Calling } from '../../../xquery/model/function.js';
import type { Sequence } from '../../../xquery/model/item.js';
import { ANY_SEQUENCE } from '../../../xquery/model/sequence-type.js';
import { convertArgument, startCall } from '../../../xquery/operators/dynamic-calls.js';
import { callWithKey } from '../../../xquery/operators/lookup.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { depthOfCall } from '../control/user-call.js';
import type { FunctionOperator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import { Row } from '../rows/row.js';
import { NOTHING, sequenceOfValue, valueOfSequence, type Value } from '../rows/value.js';
import type { Run } from '../run.js';

/** What the closures from one place in the plan share. */
export interface ClosureCode {
  readonly run: Run;
  readonly plan: PhysicalOf<'closure'>;
  readonly callee: () => FunctionOperator;
}

export class Closure extends XFunction {
  constructor(
    readonly code: ClosureCode,
    readonly captured: readonly Value[],
  ) {
    super(code.plan.name, code.plan.signature);
  }

  /** For a built-in function that calls it in the midst of its work, and so cannot pause. */
  start(args: readonly Sequence[]): Calling {
    const { run, plan } = this.code;
    if (run.isClosed) throw ofAnotherQuery(this);
    const { at, machine } = run;
    const { nativeCalls } = machine;
    let result: Value = NOTHING;
    const start = (): Outcome => callItem({ run, at: plan.at, depth: 0, tail: false }, this, args.map(valueOfSequence));
    const execution = new Execution(
      (function* (): Task {
        result = yield* machine.drive(start);
      })(),
    );
    while (!execution.step());
    [run.at, machine.nativeCalls] = [at, nativeCalls];
    return returning(sequenceOfValue(run.snapshot, result));
  }
}

function ofAnotherQuery({ label }: Closure): TwigError {
  return new TwigError(
    'UNSUPPORTED',
    `The function ${label} belongs to another query. Pass its text in a module instead.`,
  );
}

/** Where a call is made. */
export interface CallSite {
  readonly run: Run;
  readonly at: number;
  /** The calls that are under way. */
  readonly depth: number;
  readonly tail: boolean;
}

/** The target has a parameter for each argument. */
export function callItem(site: CallSite, target: Callable, args: readonly Value[]): Outcome {
  const { run } = site;
  const { machine } = run;
  if (!(target instanceof XFunction)) {
    run.at = site.at;
    return valueOfSequence(callWithKey(target, sequenceOfValue(run.snapshot, args[0])));
  }
  const pauses = run.clock.charge(0);
  if (pauses || machine.nativeCalls >= thresholds.nativeCalls)
    return machine.defer(() => enter(site, target, args), pauses);
  machine.nativeCalls++;
  const value = enter(site, target, args);
  machine.nativeCalls--;
  return value;
}

function enter(site: CallSite, target: XFunction, args: readonly Value[]): Outcome {
  const { run, at } = site;
  const { snapshot } = run;
  run.at = at;
  if (!(target instanceof Closure)) {
    return makeCalls(site, startCall({ target, args: args.map((arg) => sequenceOfValue(snapshot, arg)) }));
  }
  if (target.code.run !== run) throw ofAnotherQuery(target);
  const { name, slots, body } = target.code.callee();
  const row = new Row(slots, site.tail ? site.depth : depthOfCall(run, site.depth, name, at), run.top, 0);
  const { parameters } = target.signature;
  for (let i = 0; i < args.length; i++) {
    const isAsItIs = parameters[i] === ANY_SEQUENCE;
    row.values[i] = isAsItIs
      ? args[i]
      : valueOfSequence(convertArgument(target, sequenceOfValue(snapshot, args[i]), i));
  }
  for (let i = 0; i < target.captured.length; i++) row.values[args.length + i] = target.captured[i];
  return body.value(row);
}

/** Runs a computation to its end, and makes the calls that it asks for. None of those is a tail call. */
export function makeCalls(caller: CallSite, calling: Calling): Outcome {
  const site = caller.tail ? { ...caller, tail: false } : caller;
  return resume(NOTHING, site, calling);
}

/** `result` is that of the last call. */
function resume(result: Outcome, site: CallSite, calling: Calling): Outcome {
  const { run } = site;
  while (result !== null) {
    run.at = site.at;
    const step = calling.next(sequenceOfValue(run.snapshot, result));
    if (step.done) return valueOfSequence(step.value);
    result = callItem(site, step.value.target, step.value.args.map(valueOfSequence));
  }
  return run.machine.later(null, resume, site, calling);
}
