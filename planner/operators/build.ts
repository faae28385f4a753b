/** Builds the operators of a physical plan, one for each node. */
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Task } from '../../vectors/task.js';
import type { Physical, PhysicalPredicate, PhysicalProgram, Selector, SetPlan } from '../physical/plan.js';
import { AggregateOperator } from './aggregates/aggregates.js';
import { DistinctOperator } from './aggregates/distinct.js';
import { AttributeOperator } from './constructors/attribute.js';
import { ElementOperator } from './constructors/element.js';
import { IfOperator } from './control/branches.js';
import { ConnectiveOperator, CountOperator, ExistsOperator, NotOperator, TruthOperator } from './control/conditions.js';
import { TryOperator } from './control/try-catch.js';
import { UserCallOperator } from './control/user-call.js';
import type { Assignment } from './crew.js';
import { ExchangeOperator } from './exchange/exchange-operator.js';
import { PartRunner } from './exchange/part-runner.js';
import { DynamicCallOperator, HigherOrderCallOperator } from './functions/dynamic-call.js';
import { FoldOperator } from './functions/fold.js';
import { ClosureOperator, PartialOperator } from './functions/function-items.js';
import { measured } from './measure.js';
import type {
  Builder,
  FunctionOperator,
  Operator,
  PredicateOperator,
  PrologVariable,
  SelectorOperator,
  SetOperator,
} from './operator.js';
import { CombineOperator, DocumentOrderOperator, RequireNodesOperator, RootOperator } from './paths/document-order.js';
import { FilterOperator } from './paths/filter.js';
import { ItemTestOperator, PositionOperator, SearchOperator } from './paths/predicates.js';
import { StepOperator } from './paths/step.js';
import { LimitReached, Printer } from './printer.js';
import { Slots } from './rows/row.js';
import type { Run } from './run.js';
import { createSelector } from './sets/selectors.js';
import { createSetOperator, MergeOperator } from './sets/set-operators.js';
import { JoinOperator } from './sharing/join.js';
import { MemoOperator } from './sharing/memo.js';
import { FlworOperator } from './tuples/flwor.js';
import { ArithmeticsOperator } from './values/arithmetic.js';
import { CallOperator } from './values/calls.js';
import { CompareOperator } from './values/compare.js';
import { ConstantOperator, GlobalOperator, VariableOperator } from './values/leaves.js';
import { RangeOperator } from './values/range.js';
import { SequenceOperator } from './values/sequence.js';
import { CastOperator, CheckOperator, InstanceOfOperator, ScalarOperator } from './values/types.js';

interface Shared {
  readonly program: PhysicalProgram;
  readonly output: Printer;
  readonly functions: FunctionOperator[];
  readonly variables: PrologVariable[];
}

/** Runs the program into the sink, up to `limit` items. */
export function* runProgram(program: PhysicalProgram, run: Run, sink: ResultSink, limit: number): Task {
  if (limit === 0) return;
  const printer = new Printer(run, sink, limit);
  try {
    if (program.usesPlane) run.snapshot.usePlane();
    yield* newBuilder(program, run, printer, sink)
      .build(program.body)
      .stream(run.top, (items) => printer.write(items));
  } catch (error) {
    if (!(error instanceof LimitReached)) throw run.withQueryPlace(error);
  } finally {
    run.close();
  }
}

/** For running parts of one exchange. `sink` is of the kind that they print to. Null if the plan has no such exchange. */
export function partRunnerFor(
  program: PhysicalProgram,
  run: Run,
  sink: ResultSink,
  assignment: Assignment,
): PartRunner | null {
  const plan = program.exchanges.get(assignment.exchange);
  if (plan?.cut?.at !== assignment.at) return null;
  if (program.usesPlane) run.snapshot.usePlane();
  const printer = new Printer(run, sink, Infinity);
  const builder = newBuilder(program, run, printer, sink);
  const { produce } = plan.kind === 'exchange' ? new ExchangeOperator(plan, builder) : new FlworOperator(plan, builder);
  return new PartRunner(run, plan.cut, assignment, produce, printer);
}

function newBuilder(program: PhysicalProgram, run: Run, output: Printer, sink: ResultSink): Builder {
  return new OperatorBuilder(run, sink.markup ? output : null, { program, output, functions: [], variables: [] });
}

class OperatorBuilder implements Builder {
  readonly slots = new Slots();

  constructor(
    readonly run: Run,
    readonly printer: Printer | null,
    private readonly shared: Shared,
  ) {}

  get output(): Printer {
    return this.shared.output;
  }

  declaredFunction(index: number): FunctionOperator {
    const { program, functions } = this.shared;
    if (functions[index]) return functions[index];
    const { name, parameters, body } = program.functions[index];
    const builder = new OperatorBuilder(this.run, this.printer, this.shared);
    const ids = parameters.map((parameter) => parameter.variable);
    // The parameters take the first slots.
    for (const id of ids) builder.slots.of(id);
    return (functions[index] = { name, parameters: ids, slots: builder.slots, body: builder.build(body!) });
  }

  declaredVariable(slot: number): PrologVariable {
    const { name, value } = this.shared.program.globals[slot];
    return (this.shared.variables[slot] ??= {
      name,
      operator: new OperatorBuilder(this.run, null, this.shared).build(value),
    });
  }

  #measured<Built extends object>(plan: object, built: Built): Built {
    const activity = this.run.activityOf(plan);
    return activity ? measured(built, activity, this.run.machine) : built;
  }

  build(plan: Physical): Operator {
    return this.#measured(plan, this.#operator(plan));
  }

  buildSet(plan: SetPlan): SetOperator {
    return this.#measured(plan, createSetOperator(plan, this));
  }

  buildSelector(plan: Selector): SelectorOperator {
    return this.#measured(plan, createSelector(plan, this));
  }

  buildPredicate(plan: PhysicalPredicate): PredicateOperator {
    if (plan.kind === 'condition') return this.#measured(plan, new ItemTestOperator(plan, this));
    return this.#measured(
      plan,
      plan.kind === 'search' ? new SearchOperator(plan, this) : new PositionOperator(plan, this),
    );
  }

  #operator(plan: Physical): Operator {
    switch (plan.kind) {
      case 'constant':
        return new ConstantOperator(plan, this);
      case 'variable':
        return new VariableOperator(plan, this);
      case 'global':
        return new GlobalOperator(plan, this);
      case 'sequence':
        return new SequenceOperator(plan, this);
      case 'range':
        return new RangeOperator(plan, this);
      case 'root':
        return new RootOperator(plan, this, [plan.input]);
      case 'require-nodes':
        return new RequireNodesOperator(plan, this, [plan.input]);
      case 'document-order':
        return new DocumentOrderOperator(plan, this, [plan.input]);
      case 'combine':
        return new CombineOperator(plan, this, plan.operands);
      case 'connective':
        return new ConnectiveOperator(plan, this);
      case 'not':
        return new NotOperator(plan, this);
      case 'exists':
        return new ExistsOperator(plan, this);
      case 'truth':
        return new TruthOperator(plan, this, [plan.value, plan.position]);
      case 'count':
        return new CountOperator(plan, this);
      case 'compare':
        return new CompareOperator(plan, this, [plan.left, plan.right]);
      case 'arithmetic':
        return new ArithmeticsOperator(plan, this, [plan.left, plan.right]);
      case 'call':
        if (plan.definition.calling) return new HigherOrderCallOperator(plan, this, plan.args);
        return new CallOperator(plan, this, plan.args);
      case 'closure':
        return new ClosureOperator(plan, this, plan.captured);
      case 'fold':
        return new FoldOperator(plan, this);
      case 'partial':
        return new PartialOperator(plan, this, [plan.target, ...plan.fixed]);
      case 'dynamic-call':
        return new DynamicCallOperator(plan, this, [plan.target, ...plan.args]);
      case 'aggregate':
        if (plan.definition.name === 'fn:distinct-values') return new DistinctOperator(plan, this);
        return new AggregateOperator(plan, this, [plan.input]);
      case 'exchange':
        return new ExchangeOperator(plan, this);
      case 'scalar':
        return new ScalarOperator(plan, this, plan.args);
      case 'cast':
        return new CastOperator(plan, this, [plan.operand]);
      case 'instance-of':
        return new InstanceOfOperator(plan, this, [plan.operand]);
      case 'check':
        return new CheckOperator(plan, this, [plan.operand]);
      case 'if':
        return new IfOperator(plan, this);
      case 'try':
        return new TryOperator(plan, this);
      case 'element':
        return new ElementOperator(plan, this);
      case 'attribute':
        return new AttributeOperator(plan, this);
      case 'memo':
        return new MemoOperator(plan, this);
      case 'merge':
        return new MergeOperator(plan, this);
      case 'step':
        return new StepOperator(plan, this);
      case 'filter':
        return new FilterOperator(plan, this);
      case 'flwor':
        return new FlworOperator(plan, this);
      case 'user-call':
        return new UserCallOperator(plan, this);
      case 'join':
        return new JoinOperator(plan, this);
    }
  }
}
