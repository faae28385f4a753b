/**
 * The canonical translation of expressions. A path is a chain of d-joins with one duplicate elimination at its end,
 * each predicate has a position counter and the context size, and `a ! b` is a loop.
 */
import { TwigError } from '../../../errors.js';
import { FALSE, TRUE } from '../../../xquery/model/item.js';
import type { Comparison } from '../../../xquery/operators/compare.js';
import type { Expr, ExprOf, GeneralOperator, NodeOperator } from '../../../xquery/syntax/ast.js';
import type { QueryModule } from '../../../xquery/syntax/module.js';
import {
  constant,
  converted,
  countOf,
  exists,
  filtered,
  flwor,
  forClause,
  letClause,
  not,
  variable,
} from '../build.js';
import type { Facts } from '../facts.js';
import { NO_VARIABLE, type ComparisonRules, type Focus, type Plan, type Predicate } from '../plan.js';
import { FOCUS_NAMES, type Variables } from '../variables.js';
import { BOOLEANS, NODES, TEXTS } from '../yields.js';
import { translateConstructor } from './constructors.js';
import { translateControl } from './control.js';
import { translateFunctionItem } from './function-items.js';
import { failure, translateScalar } from './scalars.js';
import type { LiftedFunctions, Translator } from './translator.js';

/** What stands for the context item, its position, its size and its document. */
export interface FocusPlans {
  item(at: number): Plan;
  position(at: number): Plan;
  size(at: number): Plan;
  root(at: number): Plan;
}

export function absentFocus(reason: string): FocusPlans {
  const fail = (at: number): Plan =>
    failure(() => new TwigError('XPDY0002', `There is no context item: ${reason}.`), at);
  return { item: fail, position: fail, size: fail, root: fail };
}

export const NO_FOCUS_IN_FUNCTION = 'a function has none, so pass the node as an argument, or use collection()';

const COMPARISONS: Record<GeneralOperator | NodeOperator, Comparison> = {
  '=': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  is: 'eq',
  '<<': 'lt',
  '>>': 'gt',
};

export class ExpressionTranslator implements Translator {
  constructor(
    readonly module: QueryModule,
    readonly variables: Variables,
    readonly facts: Facts,
    readonly lifted: LiftedFunctions,
    /** The slot of each variable of the prolog. */
    private readonly slots: ReadonlyMap<number, number>,
    private readonly focus: FocusPlans,
  ) {}

  #within(focus: FocusPlans): Translator {
    return new ExpressionTranslator(this.module, this.variables, this.facts, this.lifted, this.slots, focus);
  }

  translateWithoutFocus(expr: Expr): Plan {
    return this.#within(absentFocus(NO_FOCUS_IN_FUNCTION)).translate(expr);
  }

  translateCondition(expr: Expr): Plan {
    return this.#asCondition(this.translate(expr));
  }

  /** Where only the truth of a value counts, nodes are tested for existence. */
  #asCondition(plan: Plan): Plan {
    return this.facts.yieldsOnly(plan, NODES) ? exists(plan) : plan;
  }

  #all(exprs: readonly Expr[]): Plan[] {
    return exprs.map((expr) => this.translate(expr));
  }

  translate(expr: Expr): Plan {
    const at = expr.offset;
    switch (expr.kind) {
      case 'literal':
        return constant([expr.value], at);
      case 'sequence':
        return expr.items.length === 0 ? constant([], at) : { kind: 'sequence', at, items: this.#all(expr.items) };
      case 'variable': {
        const slot = this.slots.get(expr.id);
        if (slot !== undefined) return { kind: 'global', at, slot };
        this.variables.names.set(expr.id, expr.name.local);
        return variable(expr.id, at);
      }
      case 'context':
        return this.focus.item(at);
      case 'position':
        return this.focus.position(at);
      case 'last':
        return this.focus.size(at);
      case 'root':
        return this.focus.root(at);
      case 'path':
        return this.#path(expr);
      case 'filter':
        return filtered(this.translate(expr.base), this.#predicates(expr.predicates));
      case 'simple-map':
        return this.#forEach(this.translate(expr.left), expr.right);
      case 'and':
      case 'or': {
        const operands = expr.operands.map((operand) => this.translateCondition(operand));
        return { kind: 'connective', at, operator: expr.kind, operands };
      }
      case 'union':
        return { kind: 'combine', at, operator: 'union', operands: this.#all(expr.operands) };
      case 'intersect':
      case 'except':
        return { kind: 'combine', at, operator: expr.kind, operands: this.#all([expr.left, expr.right]) };
      case 'range':
        return { kind: 'range', at, from: this.translate(expr.left), to: this.translate(expr.right) };
      case 'arithmetic': {
        const [left, right] = this.#all([expr.left, expr.right]);
        return { kind: 'arithmetic', at, operator: expr.operator, left, right };
      }
      case 'value-comparison':
        return this.#comparison(expr, expr.operator, 'value');
      case 'general-comparison':
        return this.#comparison(expr, COMPARISONS[expr.operator], this.module.xpath1 ? 'xpath1' : 'general');
      case 'node-comparison':
        return this.#comparison(expr, COMPARISONS[expr.operator], 'node');
      case 'instance-of':
        return { kind: 'instance-of', at, operand: this.translate(expr.operand), types: [expr.type] };
      case 'treat': {
        const check = { type: expr.type, converts: false, code: 'XPDY0050', role: 'The operand of "treat as"' };
        return { kind: 'check', at, operand: this.translate(expr.operand), ...check };
      }

      case 'call':
        return this.#call(expr);
      case 'user-call':
        return this.#userCall(expr);
      case 'if':
      case 'flwor':
      case 'some':
      case 'every':
      case 'switch':
      case 'typeswitch':
      case 'try':
        return translateControl(expr, this);
      case 'document':
      case 'element':
      case 'attribute':
      case 'text':
      case 'comment':
      case 'processing-instruction':
      case 'namespace':
        return translateConstructor(expr, this);
      case 'unary':
      case 'cast':
      case 'castable':
      case 'map':
      case 'square-array':
      case 'curly-array':
      case 'lookup':
        return translateScalar(expr, this);
      case 'inline-function':
      case 'function-reference':
      case 'function-lookup':
      case 'dynamic-call':
        return translateFunctionItem(expr, this);
    }
  }

  #comparison(expr: { offset: number; left: Expr; right: Expr }, operator: Comparison, rules: ComparisonRules): Plan {
    const [left, right] = this.#all([expr.left, expr.right]);
    return { kind: 'compare', at: expr.offset, operator, rules, left, right };
  }

  #path({ start, steps, offset }: ExprOf<'path'>): Plan {
    const ordered = (input: Plan): Plan =>
      input.kind === 'step' ? { kind: 'document-order', at: offset, input, mixed: false } : input;
    let plan = this.translate(start);
    let implicit = start.kind === 'context' && start.implicit;
    for (const step of steps) {
      const at = step.offset;
      if (step.kind === 'step') {
        const { axis, test } = step;
        const predicates = this.#predicates(step.predicates);
        plan = { kind: 'step', at, input: plan, axis, test, predicates, order: 'any', paths: null, implicit };
      } else {
        const contexts = ordered(plan);
        const areNodes = this.facts.yieldsOnly(contexts, NODES);
        plan = this.#forEach(areNodes ? contexts : { kind: 'require-nodes', at, input: contexts }, step);
        if (this.facts.yields(plan) & NODES) plan = { kind: 'document-order', at, input: plan, mixed: true };
      }
      implicit = false;
    }
    return ordered(plan);
  }

  #focused(expr: Expr): { focus: Focus; body: Plan } {
    const [item, position, size] = FOCUS_NAMES.map((name) => this.variables.create(name));
    const inner = this.#within({
      item: (at) => variable(item, at),
      position: (at) => variable(position, at),
      size: (at) => variable(size, at),
      root: (at) => ({ kind: 'root', at, input: variable(item, at) }),
    });
    return { focus: { item, position, size }, body: inner.translate(expr) };
  }

  /** `source ! expr` as `for $item at $position in source return expr`. */
  #forEach(source: Plan, expr: Expr): Plan {
    const { focus, body } = this.#focused(expr);
    const { free } = this.facts;
    const position = free.uses(body, focus.position) ? focus.position : NO_VARIABLE;
    if (!free.uses(body, focus.size)) return flwor([forClause(focus.item, source, position)], body);
    const id = this.variables.create();
    const all = variable(id, source.at);
    return flwor(
      [letClause(id, source), letClause(focus.size, countOf(all)), forClause(focus.item, all, position)],
      body,
    );
  }

  #predicates(exprs: readonly Expr[]): Predicate[] {
    return exprs.map((expr) => {
      const at = expr.offset;
      const { focus, body: value } = this.#focused(expr);
      const body: Plan = this.facts.yieldsOnly(value, NODES | BOOLEANS | TEXTS)
        ? this.#asCondition(value)
        : { kind: 'truth', at: value.at, value, position: variable(focus.position, at) };
      return { kind: 'condition', at, focus, body };
    });
  }

  #call({ definition, args: written, offset: at }: ExprOf<'call'>): Plan {
    const args = this.#all(written);
    const [first] = args;
    switch (definition.name) {
      case 'fn:true':
        return constant([TRUE], at);
      case 'fn:false':
        return constant([FALSE], at);
      case 'fn:not':
        return not(this.#asCondition(first));
      case 'fn:boolean':
        return not(not(this.#asCondition(first)));
      case 'fn:exists':
        return exists(first);
      case 'fn:empty':
        return not(exists(first));
      case 'fn:count':
        if (!this.module.xpath1 || this.facts.yieldsOnly(first, NODES)) return countOf(first);
        break;
      case 'fn:collection':
        if (args.length === 0) return { kind: 'documents', at };
    }
    return { kind: 'call', at, definition, args };
  }

  #userCall({ index, args: written, offset: at }: ExprOf<'user-call'>): Plan {
    const { parameters, name } = this.module.functions[index];
    const args = this.#all(written).map((arg, i) =>
      converted(arg, parameters[i].type, `Argument ${i + 1} of ${name.local}()`, arg.at),
    );
    return { kind: 'user-call', at, index, args, printed: false };
  }
}
