/**
 * `<r>{//a}</r>` → printed as it is evaluated, with no tree. The same goes for the constructors of a function whose
 * every call is printed. Not for a constructor that the query goes on to look into.
 */
import { copiesPlainly } from '../../xquery/syntax/module.js';
import { callsIn, closuresOf } from '../algebra/call-graph.js';
import type { Plan, Program } from '../algebra/plan.js';
import { mapList, mapProgram, mapResults, visiting } from '../algebra/traverse.js';
import type { Scope } from './scope.js';

export function xmlize({ program, module, effects }: Scope): Program {
  if (!copiesPlainly(module)) return program;
  const printedFunctions = new Set<number>();
  program.functions.forEach(({ body }, index) => body && effects.isVolatile(body) && printedFunctions.add(index));

  for (const index of closuresOf(program)) printedFunctions.delete(index);
  const printed = (plan: Plan): Plan => {
    if (plan.kind === 'element') return { ...plan, content: mapList(plan.content, printed), printed: true };
    if (plan.kind === 'user-call') return printedFunctions.has(plan.index) ? { ...plan, printed: true } : plan;
    return mapResults(plan, printed);
  };

  // A function with a call that is not printed drops out. That may leave calls in its body that are not, either.
  for (;;) {
    const functions = mapList(program.functions, (each) =>
      printedFunctions.has(program.functions.indexOf(each)) ? { ...each, body: printed(each.body!) } : each,
    );
    const marked = { ...program, functions, body: printed(program.body) };
    const before = printedFunctions.size;
    if (before === 0) return marked.body === program.body ? program : marked;
    mapProgram(
      marked,
      visiting((plan) => callsIn(plan).forEach((call) => call.printed || printedFunctions.delete(call.index))),
    );
    if (printedFunctions.size === before) return marked;
  }
}
