/**
 * Runs a query over the summary in place of the data: the value of an expression is the set of paths that its nodes can
 * be on. A step that leads from some paths to none is a fault. The run goes on as if it were repaired, to find the next.
 */
import type { AxisStep, Clause, Expr } from '../../xquery/syntax/ast.js';
import { childrenOf, operandsOfClause } from '../../xquery/syntax/children.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Summary } from '../summary.js';
import { passing, pathsOnAxis, union, type Paths } from './reach.js';
import { findRepairs, quoting, type FailedStep, type Repair } from './repairs.js';

export interface Fault extends FailedStep {
  readonly repair: Repair | undefined;
}

/** Null where the summary cannot say: for atomic values, constructed nodes, and after a fault with no repair. */
type Value = Paths | null;

const DOCUMENTS: Paths = [0];
const GIVE_DOCUMENTS = new Set(['fn:doc', 'fn:collection']);
/** These return some of their first argument. */
const SELECT = new Set(
  'data head tail reverse subsequence remove unordered innermost outermost zero-or-one one-or-more exactly-one'
    .split(' ')
    .map((name) => `fn:${name}`),
);
/** A path that cannot exist makes these true, so it is no reason for an empty result. */
const NEGATE = new Set(['fn:not', 'fn:empty']);
const EQUALITY = new Set(['=', '!=', 'eq', 'ne']);

export interface Findings {
  /** In the order of evaluation. */
  readonly faults: readonly Fault[];
  /** The offsets of each 0 that is used as a position. */
  readonly zeros: readonly number[];
  /** Each `order by`, with the paths of its keys. */
  readonly sorts: readonly { readonly offset: number; readonly keys: readonly Value[] }[];
}

export function checkPaths(summary: Summary, module: QueryModule): Findings {
  const checker = new PathChecker(summary, module);
  const focus = module.contextItem ? null : DOCUMENTS;
  for (const { binding, external, value } of module.variables) {
    if (value && !external) checker.variables.set(binding.id, checker.evaluate(value, focus));
  }
  checker.evaluate(module.body, focus);
  for (const { body } of module.functions) checker.evaluate(body, null);
  // A hint rewrites the query, which cannot mend a library.
  const isOwn = (offset: number): boolean => offset < module.text.length;
  return {
    faults: checker.faults.filter(({ step }) => isOwn(step.offset)),
    zeros: checker.zeros.filter(isOwn),
    sorts: checker.sorts.filter(({ offset }) => isOwn(offset)),
  };
}

class PathChecker {
  readonly faults: Fault[] = [];
  readonly zeros: number[] = [];
  readonly sorts: Findings['sorts'][number][] = [];
  /** Lone names that something is said to equal, and that may be text without its quotes. */
  readonly #compared = new Set<AxisStep>();
  readonly variables = new Map<number, Value>();
  readonly #summary: Summary;
  readonly #module: QueryModule;

  constructor(summary: Summary, module: QueryModule) {
    this.#summary = summary;
    this.#module = module;
  }

  evaluate(expr: Expr | AxisStep, focus: Value): Value {
    switch (expr.kind) {
      case 'context':
        return focus;
      case 'root':
        return focus && DOCUMENTS;
      case 'variable':
        return this.variables.get(expr.id) ?? null;
      case 'path':
        return this.#path(expr, focus);
      case 'filter':
        return this.#filter(this.evaluate(expr.base, focus), expr.predicates);
      case 'simple-map':
        return this.evaluate(expr.right, this.evaluate(expr.left, focus));
      case 'flwor':
        for (const clause of expr.clauses) this.#clause(clause, focus);
        return this.evaluate(expr.result, focus);
      case 'some':
      case 'every':
        this.variables.set(expr.binding.id, this.evaluate(expr.source, focus));
        this.evaluate(expr.condition, focus);
        return null;
      case 'inline-function':
        this.evaluate(expr.body, null);
        return null;
      case 'general-comparison':
      case 'value-comparison': {
        const word = EQUALITY.has(expr.operator) && comparedWord(expr.left, expr.right);
        if (word) this.#compared.add(word);
        break;
      }
      case 'call':
        if (NEGATE.has(expr.definition.name)) return null;
    }
    const operands = childrenOf(expr).map((child) => this.evaluate(child, focus));
    return resultOf(expr, operands);
  }

  #clause(clause: Clause, focus: Value): void {
    const operands = operandsOfClause(clause).map((operand) => this.evaluate(operand, focus));
    const [value] = operands;
    if (clause.kind === 'order-by') this.sorts.push({ offset: clause.offset, keys: operands });
    if (clause.kind === 'for' || clause.kind === 'let' || clause.kind === 'window')
      this.variables.set(clause.binding.id, value);
    if (clause.kind !== 'group-by') return;
    for (const { from, to } of [...clause.keys, ...clause.rebound])
      this.variables.set(to.id, this.variables.get(from) ?? null);
  }

  #filter(value: Value, predicates: readonly Expr[]): Value {
    for (const predicate of predicates) {
      const position = positionIn(predicate);
      if (position.kind === 'literal' && /^0(?![\d.eE])/.test(this.#module.text.substr(position.offset, 2))) {
        this.zeros.push(position.offset);
      }
      this.evaluate(predicate, value);
    }
    return value;
  }

  #path({ start, steps }: Extract<Expr, { kind: 'path' }>, focus: Value): Value {
    let value = this.evaluate(start, focus);
    let previous = value;
    steps.forEach((step, index) => {
      const from = value;
      if (step.kind !== 'step') value = this.evaluate(step, from);
      else if (!from?.length || step.axis === 'namespace') value = null;
      else value = this.#step(step, from, isDoubleSlash(steps[index - 1]) ? previous : null, steps.slice(index + 1));
      if (step.kind === 'step') this.#filter(value, step.predicates);
      previous = from;
    });
    return value;
  }

  #step(step: AxisStep, from: Paths, beforeDoubleSlash: Value, rest: readonly (AxisStep | Expr)[]): Value {
    const reached = pathsOnAxis(this.#summary, from, step.axis);
    const paths = passing(this.#summary, reached, step.test);
    if (paths.length > 0) return paths;
    const anyDepth = beforeDoubleSlash !== null || step.axis === 'descendant';
    const failure = { step, context: beforeDoubleSlash ?? from, anyDepth, reached };
    const repairs = step.offset >= this.#module.text.length ? [] : findRepairs(this.#summary, this.#module, failure);
    const likeliest: Repair | undefined =
      repairs.find((candidate) => this.#leadsOn(candidate.paths, rest)) ?? repairs[0];
    const repair = (this.#compared.has(step) && quoting(this.#summary, this.#module, step, likeliest)) || likeliest;
    this.faults.push({ ...failure, repair });
    return repair?.paths ?? null;
  }

  #leadsOn(paths: Paths, steps: readonly (AxisStep | Expr)[]): boolean {
    for (const step of steps) {
      if (step.kind !== 'step') break;
      paths = passing(this.#summary, pathsOnAxis(this.#summary, paths, step.axis), { ...step.test, uri: null });
    }
    return paths.length > 0;
  }
}

/** What a predicate gives as the position: itself, or the right side of `position() =`. */
function positionIn(predicate: Expr): Expr {
  const compares = predicate.kind === 'general-comparison' || predicate.kind === 'value-comparison';
  const isEqual = compares && (predicate.operator === '=' || predicate.operator === 'eq');
  return isEqual && predicate.left.kind === 'position' ? predicate.right : predicate;
}

/** The right operand, if it is one bare step and the left one is no constant. */
function comparedWord(left: Expr, right: Expr): AxisStep | null {
  if (left.kind === 'literal' || right.kind !== 'path' || right.steps.length > 1) return null;
  const [step] = right.steps;
  const isBare = right.start.kind === 'context' && right.start.implicit && step.kind === 'step';
  return isBare && step.predicates.length === 0 ? step : null;
}

function isDoubleSlash(step: AxisStep | Expr | undefined): boolean {
  return step?.kind === 'step' && step.axis === 'descendant-or-self' && step.test.kind === null;
}

function resultOf(expr: Expr | AxisStep, operands: readonly Value[]): Value {
  const either = (values: readonly Value[]): Value =>
    values.every((value) => value !== null) ? union(values.flat()) : null;
  switch (expr.kind) {
    case 'sequence':
    case 'union':
      return either(operands);
    case 'if':
      return either(operands.slice(1));
    case 'intersect':
    case 'except':
    case 'treat':
      return operands[0];
    case 'call':
      if (GIVE_DOCUMENTS.has(expr.definition.name)) return DOCUMENTS;
      return SELECT.has(expr.definition.name) ? operands[0] : null;
    default:
      return null;
  }
}
