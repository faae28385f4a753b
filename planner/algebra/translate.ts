/**
 * The canonical translation, from the syntax tree to the algebra. A path is a chain of d-joins with one duplicate
 * elimination at its end, and each predicate has a position counter and the context size.
 */
import { TwigError } from '../../errors.js';
import { FALSE, TRUE, type Item, type Sequence } from '../../xquery/model/item.js';
import type { Comparison } from '../../xquery/operators/compare.js';
import type { Expr, ExprOf, GeneralOperator } from '../../xquery/syntax/ast.js';
import type { GlobalVariable, QueryModule } from '../../xquery/syntax/module.js';
import { BOOLEANS, Facts, NODES, TEXTS } from './facts.js';
import { constant, exists, operator, variable, type Plan, type Program, type Variables } from './plan.js';
import { translateConstructor } from './translate-constructors.js';
import { checked, translateControl } from './translate-control.js';
import { failure, translateScalar, type ScalarExpr } from './translate-scalars.js';

/** What stands for the context item, its position and its size. */
export interface Focus {
  item(at: number): Plan;
  position(at: number): Plan;
  size(at: number): Plan;
  root(at: number): Plan;
}

export interface Translator {
  readonly module: QueryModule;
  readonly variables: Variables;
  translate(expr: Expr): Plan;
}

export interface Environment {
  readonly variables: ReadonlyMap<string, Sequence>;
  /** The context item, all stored documents, or nothing. */
  readonly context: Item | 'documents' | null;
}

const COMPARISONS: Record<GeneralOperator, Comparison> = {
  '=': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
};
const NOTHING_KNOWN = new Facts(null);

function absentFocus(reason: string): Focus {
  const fail = (at: number): Plan =>
    failure(() => new TwigError('XPDY0002', `There is no context item: ${reason}.`), at);
  return { item: fail, position: fail, size: fail, root: fail };
}

function outerFocus(item: Plan): Focus {
  const one = (at: number): Plan => operator('count', at, [constant([TRUE], at)]);
  const root = (at: number): Plan => (item.kind === 'documents' ? item : operator('root', at, [item]));
  return { item: () => item, position: one, size: one, root };
}

export function translate(module: QueryModule, environment: Environment, variables: Variables): Program {
  const slots = new Map(module.variables.map(({ binding }, slot) => [binding.id, slot]));
  const within = (focus: Focus): Translator => new ExpressionTranslator(module, variables, slots, focus);
  const noContext = absentFocus('name a document, or start from doc() or collection()');
  const { context } = environment;
  const declared = module.contextItem;
  let item = context === null ? null : context === 'documents' ? operator('documents', 0, []) : constant([context], 0);
  const globals: Program['globals'][number][] = [];
  const contextSlot: Plan = { kind: 'global', at: 0, inputs: [], slot: module.variables.length };
  if (declared?.value && (!declared.external || item === null))
    item = within(outerFocus(contextSlot)).translate(declared.value);
  else if (declared && !declared.external) item = null;
  const outer = within(item ? outerFocus(declared ? contextSlot : item) : noContext);

  for (const global of module.variables) {
    globals.push({
      name: global.binding.name.local,
      value: checked(globalValue(global, environment, outer), global.binding),
    });
  }
  if (declared && item) {
    const type = declared.type ?? { item: { kind: 'item' }, occurrence: '' };
    globals.push({
      name: '.',
      value: {
        kind: 'check',
        at: 0,
        inputs: [item],
        type,
        converts: false,
        code: 'XPTY0004',
        role: 'The context item',
      },
    });
  }
  const inFunction = within(absentFocus('a function has none, so pass the node as an argument, or use collection()'));
  const functions = module.functions.map(({ name, parameters, returns, body, offset }) => {
    const label = `${name.prefix || 'local'}:${name.local}`;
    for (const parameter of parameters) variables.names.set(parameter.id, parameter.name.local);
    const plan = inFunction.translate(body);
    const role = `The result of ${label}()`;
    const typed: Plan = returns
      ? { kind: 'check', at: offset, inputs: [plan], type: returns, converts: true, code: 'XPTY0004', role }
      : plan;
    return { name: label, parameters: parameters.map(({ id }) => id), body: typed };
  });
  return { body: outer.translate(module.body), globals, functions };
}

function globalValue(
  { binding, key, external, value }: GlobalVariable,
  environment: Environment,
  translator: Translator,
): Plan {
  const given = external ? environment.variables.get(key) : undefined;
  if (given) {
    const plan = constant(given, binding.offset);
    const role = `The value of $${key}`;
    return binding.type
      ? { kind: 'check', at: plan.at, inputs: [plan], type: binding.type, converts: true, code: 'XPTY0004', role }
      : plan;
  }
  if (value) return translator.translate(value);
  return failure(
    () => new TwigError('XPDY0002', `The external variable $${key} has no value. Give it one with --var.`),
    binding.offset,
  );
}

class ExpressionTranslator implements Translator {
  constructor(
    readonly module: QueryModule,
    readonly variables: Variables,
    private readonly slots: ReadonlyMap<number, number>,
    private readonly focus: Focus,
  ) {}

  #all(exprs: readonly Expr[]): Plan[] {
    return exprs.map((expr) => this.translate(expr));
  }

  translate(expr: Expr): Plan {
    const at = expr.offset;
    const { xpath1 } = this.module;
    switch (expr.kind) {
      case 'literal':
        return constant([expr.value], at);
      case 'sequence':
        return expr.items.length === 0 ? constant([], at) : operator('sequence', at, this.#all(expr.items));
      case 'variable': {
        const slot = this.slots.get(expr.id);
        if (slot !== undefined) return { kind: 'global', at, inputs: [], slot };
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
        return expr.predicates.reduce(
          (input, each) => operator('filter', each.offset, [input, this.#predicate(each)]),
          this.translate(expr.base),
        );
      case 'simple-map':
        return { kind: 'map', at, inputs: [this.translate(expr.left), this.#focused(expr.right)], path: false };
      case 'and':
      case 'or':
        return operator(expr.kind, at, this.#all(expr.operands).map(condition));
      case 'union':
        return operator('union', at, this.#all(expr.operands));
      case 'intersect':
      case 'except':
      case 'range':
        return operator(expr.kind, at, this.#all([expr.left, expr.right]));
      case 'arithmetic':
        return { kind: 'arithmetic', at, inputs: this.#all([expr.left, expr.right]), operator: expr.operator, xpath1 };
      case 'value-comparison':
        return {
          kind: 'compare',
          at,
          inputs: this.#all([expr.left, expr.right]),
          operator: expr.operator,
          rules: 'value',
        };
      case 'general-comparison': {
        const rules = xpath1 ? 'xpath1' : 'general';
        return {
          kind: 'compare',
          at,
          inputs: this.#all([expr.left, expr.right]),
          operator: COMPARISONS[expr.operator],
          rules,
        };
      }
      case 'treat':
        return {
          kind: 'check',
          at,
          inputs: [this.translate(expr.operand)],
          type: expr.type,
          converts: false,
          code: 'XPDY0050',
          role: 'The operand of "treat as"',
        };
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
        return translateControl(expr, this, condition);
      case 'document':
      case 'element':
      case 'attribute':
      case 'text':
      case 'comment':
      case 'processing-instruction':
      case 'namespace':
        return translateConstructor(expr, this);
      default:
        return translateScalar(expr as ScalarExpr, this);
    }
  }

  #path({ start, steps, offset }: ExprOf<'path'>): Plan {
    const ordered = (input: Plan): Plan =>
      input.kind === 'step' ? operator('document-order', offset, [input]) : input;
    let plan = this.translate(start);
    let implicit = start.kind === 'context' && start.implicit;
    for (const step of steps) {
      if (step.kind === 'step') {
        const inputs = [plan, ...step.predicates.map((each) => this.#predicate(each))];
        plan = {
          kind: 'step',
          at: step.offset,
          inputs,
          axis: step.axis,
          test: step.test,
          order: 'any',
          paths: null,
          implicit,
        };
      } else plan = { kind: 'map', at: step.offset, inputs: [ordered(plan), this.#focused(step)], path: true };
      implicit = false;
    }
    return ordered(plan);
  }

  #focused(expr: Expr, finish: (body: Plan, position: Plan) => Plan = (body) => body): Plan {
    const [item, position, size] = [this.variables.create(), this.variables.create(), this.variables.create()];
    const inner = new ExpressionTranslator(this.module, this.variables, this.slots, {
      item: (at) => variable(item, at),
      position: (at) => variable(position, at),
      size: (at) => variable(size, at),
      root: (at) => operator('root', at, [variable(item, at)]),
    });
    return {
      kind: 'focus',
      at: expr.offset,
      inputs: [finish(inner.translate(expr), variable(position, expr.offset))],
      item,
      position,
      size,
    };
  }

  #predicate(expr: Expr): Plan {
    return this.#focused(expr, (body, position) =>
      NOTHING_KNOWN.yieldsOnly(body, NODES | BOOLEANS | TEXTS)
        ? condition(body)
        : operator('truth', body.at, [body, position]),
    );
  }

  #call({ definition, args, offset: at }: ExprOf<'call'>): Plan {
    const inputs = this.#all(args);
    const [first] = inputs;
    switch (definition.name) {
      case 'fn:true':
        return constant([TRUE], at);
      case 'fn:false':
        return constant([FALSE], at);
      case 'fn:not':
        return operator('not', at, [condition(first)]);
      case 'fn:boolean':
        return NOTHING_KNOWN.yieldsOnly(first, NODES) ? exists(first, at) : operator('and', at, inputs);
      case 'fn:exists':
        return exists(first, at);
      case 'fn:empty':
        return operator('not', at, [exists(first, at)]);
      case 'fn:count':
        if (this.module.xpath1 && !NOTHING_KNOWN.yieldsOnly(first, NODES)) break;
        return operator('count', at, inputs);
      case 'fn:collection':
        if (inputs.length === 0) return operator('documents', at, []);
    }
    return { kind: 'call', at, inputs, definition };
  }

  #userCall({ index, args, offset }: ExprOf<'user-call'>): Plan {
    const { parameters, name } = this.module.functions[index];
    const inputs = this.#all(args).map((input, i): Plan => {
      const { type } = parameters[i];
      const role = `Argument ${i + 1} of ${name.local}()`;
      return type
        ? { kind: 'check', at: input.at, inputs: [input], type, converts: true, code: 'XPTY0004', role }
        : input;
    });
    return { kind: 'user-call', at: offset, inputs, index };
  }
}

/** Where only the truth of a value counts, nodes are tested for existence. */
function condition(plan: Plan): Plan {
  return NOTHING_KNOWN.yieldsOnly(plan, NODES) ? exists(plan, plan.at) : plan;
}
