/** What each variable of a program is bound to. */
import type { SequenceType } from '../../xquery/casting/sequence-type.js';
import { XS_INTEGER } from '../../xquery/types/atomic-type.js';
import { builtIn } from './build.js';
import type { Clause, Plan, Predicate, Program } from './plan.js';
import { mapOperands, mapProgram } from './traverse.js';
import { boundByClause, boundByPredicate } from './variables.js';

/** `each`: one item of the plan at a time. `whole`: all of it. `some`: any number of its items, as in a group. */
export type Source =
  | Readonly<{ kind: 'each' | 'whole' | 'some'; plan: Plan }>
  /** A parameter, a position or a size. */
  | Readonly<{ kind: 'typed'; type: SequenceType }>;

const COUNTER: Source = { kind: 'typed', type: { item: { kind: 'atomic', type: XS_INTEGER }, occurrence: '' } };

/** Adds the program's variables to `sources`. */
export function collectSources(program: Program, sources: Map<number, Source>): void {
  const inPredicate = (predicate: Predicate, plan: Plan): void => {
    for (const id of boundByPredicate(predicate)) sources.set(id, COUNTER);
    if (predicate.kind === 'condition') sources.set(predicate.focus.item, { kind: 'each', plan });
  };
  const inClause = (clause: Clause): void => {
    if (clause.kind === 'for') {
      sources.set(clause.variable, { kind: clause.allowingEmpty ? 'some' : 'each', plan: clause.source });
      sources.set(clause.position, COUNTER);
    } else if (clause.kind === 'let') sources.set(clause.variable, { kind: 'whole', plan: clause.value });
    else if (clause.kind === 'number') sources.set(clause.variable, COUNTER);
    else if (clause.kind === 'window') {
      for (const id of boundByClause(clause)) sources.set(id, { kind: 'some', plan: clause.source });
      for (const [item, position] of [clause.start.variables, clause.end?.variables ?? clause.start.variables]) {
        sources.set(item, { kind: 'each', plan: clause.source });
        sources.set(position, COUNTER);
      }
    } else if (clause.kind === 'group-by') {
      for (const { variable: id, value, fold } of clause.collected) {
        // A fold changes the type of its values, unless they are counts.
        if (!fold || value.kind === 'count') sources.set(id, { kind: 'some', plan: value });
      }
      for (const { variable: id, value } of clause.keys) {
        sources.set(id, { kind: 'some', plan: builtIn('data', [value], value.at) });
      }
    }
  };
  const visit = (plan: Plan): Plan => {
    if (plan.kind === 'flwor') plan.clauses.forEach(inClause);
    else if (plan.kind === 'filter') inPredicate(plan.predicate, plan.input);
    else if (plan.kind === 'step') for (const predicate of plan.predicates) inPredicate(predicate, plan);
    else if (plan.kind === 'fold') {
      sources.set(plan.item, { kind: 'each', plan: plan.source });
      for (const part of plan.parts) sources.set(part.variable, { kind: 'whole', plan: part.value });
    } else if (plan.kind === 'join') {
      sources.set(plan.item, { kind: 'each', plan: plan.source });
      for (const condition of plan.rest) inPredicate(condition, plan.source);
    }
    return mapOperands(plan, visit);
  };
  mapProgram(program, visit);
  for (const { parameters, body } of program.functions) {
    for (const { variable: id, type } of parameters) if (type && body) sources.set(id, { kind: 'typed', type });
  }
}
