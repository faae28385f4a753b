/**
 * `let $f := function($x) { … } return $f(1)` → a call of that body by name, which `inline-functions` can then replace.
 * A function is known through variables, coercion and partial application. One that is picked at run time is not.
 */
import type { QName } from '../../../xml/handler.js';
import { resultRole } from '../../../xquery/casting/convert.js';
import { isItemSubtype, isSubtype } from '../../../xquery/casting/subtypes.js';
import { ANY_SEQUENCE, type FunctionType, type SequenceType } from '../../../xquery/model/sequence-type.js';
import { argumentRole, fillPlaces } from '../../../xquery/operators/dynamic-calls.js';
import { converted, flwor, letClause, variable } from '../../algebra/build.js';
import type { Clause, Plan, PlanOf, Program } from '../../algebra/plan.js';
import { mapClause, mapOperands, mapProgram } from '../../algebra/traverse.js';
import { FreeVariables, substitute, Variables } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';

/** A function item that is known before the query runs. Making it has no effect, so it need not be made. */
interface KnownFunction {
  readonly name: QName | null;
  readonly signature: FunctionType;
  /** Besides the arguments, the plan repeats only variables and constants. */
  call(args: readonly Plan[], at: number): Plan;
}

/** A plan as `let … return value`. */
interface Opened {
  readonly lets: readonly Clause[];
  readonly value: Plan;
}

export function directCalls({ program, variables }: Pick<Scope, 'program' | 'variables'>): Program {
  const calls = new DirectCalls(program, variables);
  return mapProgram(program, (plan) => calls.visit(plan));
}

function convertedTo(operand: Plan, type: SequenceType, role: string): Plan {
  return converted(operand, isSubtype(ANY_SEQUENCE, type) ? null : type, role, operand.at);
}

/** Whether the plan is as cheap to repeat as a variable, and has the same value everywhere. */
function isFixed(plan: Plan): boolean {
  return plan.kind === 'constant' || plan.kind === 'global' || (plan.kind === 'check' && isFixed(plan.operand));
}

class DirectCalls {
  readonly #ofVariables = new Map<number, KnownFunction>();
  readonly #ofGlobals = new Map<number, KnownFunction | null>();
  readonly #free = new FreeVariables();

  constructor(
    private readonly program: Program,
    private readonly variables: Variables,
  ) {}

  visit(plan: Plan): Plan {
    if (plan.kind === 'flwor') return this.#flwor(plan);
    const mapped = mapOperands(plan, (operand) => this.visit(operand));
    if (mapped.kind !== 'dynamic-call') return mapped;
    const { lets, value } = this.#opened(mapped.target);
    const known = this.#known(value);
    if (known?.signature.parameters.length !== mapped.args.length) return mapped;
    return this.#withoutUnusedFunctions(lets, known.call(mapped.args, mapped.at));
  }

  #flwor(plan: PlanOf<'flwor'>): Plan {
    const clauses = plan.clauses.flatMap((written) => {
      const clause = mapClause(written, (operand: Plan) => this.visit(operand));
      if (clause.kind !== 'let') return [clause];
      const { lets, value } = this.#opened(clause.value);
      const known = this.#known(value);
      if (!known) return [clause];
      this.#ofVariables.set(clause.variable, known);
      return lets.length === 0 ? [clause] : [...lets, { ...clause, value }];
    });
    const result = this.visit(plan.result);
    const isSame = result === plan.result && clauses.every((clause, i) => clause === plan.clauses[i]);
    return isSame ? plan : this.#withoutUnusedFunctions(clauses, result);
  }

  #withoutUnusedFunctions(clauses: readonly Clause[], result: Plan): Plan {
    const kept: Clause[] = [];
    for (const clause of clauses.toReversed()) {
      const isFunction = clause.kind === 'let' && this.#ofVariables.has(clause.variable);
      if (!isFunction || this.#free.uses(flwor(kept.slice(), result), clause.variable)) kept.unshift(clause);
    }
    return flwor(kept, result);
  }

  /** Moves to the front what a function holds on to, so that it is in scope wherever the function is. */
  #opened(plan: Plan): Opened {
    if (plan.kind === 'flwor' && plan.clauses.every(({ kind }) => kind === 'let')) {
      const { lets, value } = this.#opened(plan.result);
      return { lets: [...plan.clauses, ...lets], value };
    }
    if (plan.kind === 'check') {
      const { lets, value } = this.#opened(plan.operand);
      return { lets, value: { ...plan, operand: value } };
    }
    if (plan.kind !== 'partial') return { lets: [], value: plan };
    const target = this.#opened(plan.target);
    const lets = target.lets.slice();
    const fixed = plan.fixed.map((argument) => {
      if (argument.kind === 'variable' || isFixed(argument)) return argument;
      const id = this.variables.create();
      lets.push(letClause(id, argument));
      return variable(id, argument.at);
    });
    return { lets, value: { ...plan, target: target.value, fixed } };
  }

  /** For the value of an opened plan. */
  #known(plan: Plan): KnownFunction | null {
    switch (plan.kind) {
      case 'variable':
        return this.#ofVariables.get(plan.id) ?? null;
      case 'global':
        return this.#ofGlobal(plan.slot);
      case 'closure':
        return this.#ofClosure(plan);
      case 'check':
        return checked(this.#known(plan.operand), plan);
      case 'partial':
        return partiallyApplied(this.#known(plan.target), plan);
      default:
        return null;
    }
  }

  #ofGlobal(slot: number): KnownFunction | null {
    if (this.#ofGlobals.has(slot)) return this.#ofGlobals.get(slot)!;
    // Variables of the prolog may refer to each other in a circle.
    this.#ofGlobals.set(slot, null);
    const opened = this.#opened(this.program.globals[slot].value);
    let { value } = opened;
    for (const clause of opened.lets.toReversed()) {
      if (clause.kind !== 'let' || !isFixed(clause.value)) return null;
      value = substitute(value, clause.variable, clause.value);
    }
    return this.#ofGlobals.set(slot, this.#known(value)).get(slot)!;
  }

  #ofClosure({ index, name, signature, captured }: PlanOf<'closure'>): KnownFunction {
    // A reference to a built-in function declares no types, since the call in its body converts.
    const { parameters } = this.program.functions[index];
    return {
      name,
      signature,
      call(given, at) {
        const args = given.map((arg, i) => converted(arg, parameters[i].type, argumentRole(name, i), at));
        return { kind: 'user-call', at, index, args: [...args, ...captured], printed: false };
      },
    };
  }
}

/** Null also if the check may fail. */
function checked(known: KnownFunction | null, { type, converts, role }: PlanOf<'check'>): KnownFunction | null {
  if (!known || !type.item) return null;
  const wanted = converts && type.item.kind === 'function' ? type.item.signature : undefined;
  if (!wanted) return isItemSubtype({ kind: 'function', signature: known.signature }, type.item) ? known : null;
  if (wanted.parameters.length !== known.signature.parameters.length) return null;
  return {
    name: known.name,
    signature: wanted,
    call(given, at) {
      const args = given.map((arg, i) => convertedTo(arg, wanted.parameters[i], argumentRole(known.name, i)));
      return convertedTo(known.call(args, at), wanted.returns, resultRole(role));
    },
  };
}

function partiallyApplied(known: KnownFunction | null, { isOpen, fixed }: PlanOf<'partial'>): KnownFunction | null {
  if (known?.signature.parameters.length !== isOpen.length) return null;
  const { parameters, returns } = known.signature;
  return {
    name: null,
    signature: { parameters: parameters.filter((_, i) => isOpen[i]), returns },
    call: (open, at) => known.call(fillPlaces(isOpen, fixed, open), at),
  };
}
