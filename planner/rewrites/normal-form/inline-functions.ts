/**
 * `local:f($a)` → `let $parameter := $a return …` for a function that is not recursive, so that its paths and joins
 * are planned together with those of its caller.
 */
import { flwor, letClause } from '../../algebra/build.js';
import { CallGraph, functionsUsedIn } from '../../algebra/call-graph.js';
import type { Plan, Program } from '../../algebra/plan.js';
import { bottomUp, mapOperands, mapProgram, visiting } from '../../algebra/traverse.js';
import { withNewVariables } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';

/** In operators. The second keeps functions that call each other many times from multiplying. */
const LARGEST_INLINED = 400;
const MOST_ADDED = 4000;

function sizeOf(plan: Plan): number {
  let size = 1;
  mapOperands(
    plan,
    visiting((operand) => (size += sizeOf(operand))),
  );
  return size;
}

export function inlineFunctions({ program, variables }: Pick<Scope, 'program' | 'variables'>): Program {
  if (program.functions.length === 0) return program;
  const graph = new CallGraph(program);
  const expanded = new Map<number, Plan>();
  let added = 0;

  const bodyOf = (index: number): Plan => {
    if (!expanded.has(index)) expanded.set(index, bottomUp(program.functions[index].body!, inline));
    return expanded.get(index)!;
  };

  const inline = (plan: Plan): Plan => {
    if (plan.kind !== 'user-call' || graph.isRecursive(plan.index)) return plan;
    const body = bodyOf(plan.index);
    const size = sizeOf(body);
    if (size > LARGEST_INLINED || (added += size) > MOST_ADDED) return plan;
    const { parameters } = program.functions[plan.index];
    const bindings = parameters.map((parameter, i) => letClause(parameter.variable, plan.args[i]));
    return withNewVariables(flwor(bindings, body), variables);
  };

  const inlined = mapProgram(program, (plan, owner) => (owner < 0 ? bottomUp(plan, inline) : bodyOf(owner)));
  return inlined === program ? program : withoutUncalledFunctions(inlined);
}

function withoutUncalledFunctions(program: Program): Program {
  const used = [program.body, ...program.globals.map(({ value }) => value)].flatMap(functionsUsedIn);
  const called = new CallGraph(program, functionsUsedIn).reachedFrom(used);
  const functions = program.functions.map((each, index) => (called.has(index) ? each : { ...each, body: null }));
  return { ...program, functions };
}
